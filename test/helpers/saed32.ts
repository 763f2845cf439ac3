/** A small Liberty library with the names and pins of the SAED32 cells that the b15 scan design uses. */
const STRENGTHS = ["X0", "X1", "X2", "X4", "X8", "X16", "X32"];

const pins = (inputs: string, outputs: Record<string, string>) =>
  [
    ...(inputs.match(/\w+/g) ?? []).map((pin) => `pin (${pin}) { direction : input; }`),
    ...Object.entries(outputs).map(([pin, logic]) => `pin (${pin}) { direction : output; function : "${logic}"; }`),
  ].join("\n    ");

const FAMILIES = {
  AND2: pins("A1 A2", { Y: "A1*A2" }),
  NAND2: pins("A1 A2", { Y: "(A1*A2)'" }),
  OR2: pins("A1 A2", { Y: "A1+A2" }),
  NOR2: pins("A1 A2", { Y: "(A1+A2)'" }),
  INV: pins("A", { Y: "A'" }),
  NBUFF: pins("A", { Y: "A" }),
  SDFFAR: `ff (IQ, IQN) { clocked_on : "CLK"; next_state : "(D*SE')+(SI*SE)"; clear : "RSTB'"; }
    ${pins("D SI SE CLK RSTB", { Q: "IQ", QN: "IQN" })}`,
};

const cell = (name: string, body: string) => `  cell (${name}_RVT) {\n    ${body}\n  }\n`;

export const SAED32 = `library (saed32) {\n${Object.entries(FAMILIES)
  .flatMap(([family, body]) => STRENGTHS.map((strength) => cell(family + strength, body)))
  .join("")}${cell("TIEH", pins("", { Y: "1" }))}}\n`;
