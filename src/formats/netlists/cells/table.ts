/** The cells that a netlist may use without defining them: Yosys's own, and the usual ones of FPGAs. */
import { range } from "../../../support/collections.js";

/** Functions are written over the pins, with `~ & | ^ ?:`, brackets, 0 and 1. */
export interface Cell {
  readonly name: string;
  /** In the order of connections by position. */
  readonly pins: readonly string[];
  /** Libraries disagree on the order of its pins. */
  readonly byName?: boolean;
  /** Each output's function, or the inputs of its look-up table, lowest first. For a flip-flop, its next state. */
  readonly outputs: Readonly<Record<string, string | readonly string[]>>;
  /** The parameter that holds the look-up table or the start value, if not INIT. */
  readonly parameter?: string;
  /** `set` and `reset` are the asynchronous ones, and are never true together. */
  readonly flipFlop?: {
    readonly clock?: string;
    readonly edge?: "rising" | "falling";
    readonly set?: string;
    readonly reset?: string;
  };
}

const YOSYS_GATES: Readonly<Record<string, string>> = {
  BUF: "A & A",
  NOT: "~A",
  AND: "A & B",
  NAND: "~(A & B)",
  OR: "A | B",
  NOR: "~(A | B)",
  XOR: "A ^ B",
  XNOR: "~(A ^ B)",
  ANDNOT: "A & ~B",
  ORNOT: "A | ~B",
  MUX: "S ? B : A",
  NMUX: "~(S ? B : A)",
  MUX4: "T ? (S ? D : C) : (S ? B : A)",
  AOI3: "~(A & B | C)",
  OAI3: "~((A | B) & C)",
  AOI4: "~(A & B | C & D)",
  OAI4: "~((A | B) & (C | D))",
};

/**
 * The family, what the letters of its suffix stand for, its inputs, its next state, and its asynchronous set and reset.
 * A letter gives a pin's polarity, or as V, the value that R resets to.
 */
const YOSYS_FLIP_FLOPS: readonly (readonly string[])[] = [
  ["DFF", "C", "D C", "D"],
  ["DFFE", "CE", "D C E", "E ? D : Q"],
  ["DFF", "CRV", "D C R", "R ? V : D", "R & V", "R & ~V"],
  ["DFFE", "CRVE", "D C R E", "R ? V : E ? D : Q", "R & V", "R & ~V"],
  ["SDFF", "CRV", "D C R", "R ? V : D"],
  ["SDFFE", "CRVE", "D C R E", "R ? V : E ? D : Q"],
  ["SDFFCE", "CRVE", "D C R E", "E ? (R ? V : D) : Q"],
  ["DFFSR", "CSR", "C S R D", "~R & (S | D)", "S & ~R", "R"],
  ["DFFSRE", "CSRE", "C S R E D", "~R & (S | (E ? D : Q))", "S & ~R", "R"],
  ["ALDFF", "CL", "D C L AD", "L ? AD : D", "L & AD", "L & ~AD"],
  ["ALDFFE", "CLE", "D C L AD E", "L ? AD : E ? D : Q", "L & AD", "L & ~AD"],
];

/** The names, the output, and its function. */
const XILINX_GATES = [
  ["BUF IBUF OBUF BUFG IBUFG BUFGP", "O", "I"],
  ["INV", "O", "~I"],
  ["VCC", "P", "1"],
  ["GND", "G", "0"],
  ["MUXF5 MUXF6 MUXF7 MUXF8 MUXF9", "O", "S ? I1 : I0"],
  ["MUXCY", "O", "S ? CI : DI"],
  ["XORCY", "O", "CI ^ LI"],
];

/** The name, the next state, and the asynchronous set and reset. */
const XILINX_FLIP_FLOPS: readonly (readonly [string, string, string?, string?])[] = [
  ["FD", "D"],
  ["FDE", "CE ? D : Q"],
  ["FDR", "~R & D"],
  ["FDS", "S | D"],
  ["FDC", "~CLR & D", undefined, "CLR"],
  ["FDP", "PRE | D", "PRE"],
  ["FDRE", "~R & (CE ? D : Q)"],
  ["FDSE", "S | (CE ? D : Q)"],
  ["FDCE", "~CLR & (CE ? D : Q)", undefined, "CLR"],
  ["FDPE", "PRE | (CE ? D : Q)", "PRE"],
];
/** The suffix of a flip-flop's name tells the clock's edge. */
const XILINX_EDGES = { "": "rising", _1: "falling" } as const;

const PIN = /[A-Z]\w*/g;
const pinsIn = (text: string): string[] => [...new Set(text.match(PIN))].sort();

function* yosysCells(): Generator<Cell> {
  for (const [name, Y] of Object.entries(YOSYS_GATES))
    yield { name: `$_${name}_`, pins: [...pinsIn(Y), "Y"], outputs: { Y } };
  yield { name: "$_FF_", pins: ["D", "Q"], outputs: { Q: "D" }, flipFlop: {} };
  for (const [family, letters, inputs, ...functions] of YOSYS_FLIP_FLOPS) {
    for (const choice of range(0, 2 ** letters.length)) {
      const suffix = Array.from(letters, (letter, i) => (letter === "V" ? "01" : "NP")[(choice >> i) & 1]).join("");
      const [Q, set, reset] = functions.map((text) =>
        text.replace(PIN, (pin) => {
          const given = suffix[letters.indexOf(pin)];
          return pin === "V" ? given : given === "N" ? `(~${pin})` : pin;
        }),
      );
      const edge = suffix[0] === "P" ? "rising" : "falling";
      yield {
        name: `$_${family}_${suffix}_`,
        pins: [...inputs.split(" "), "Q"],
        outputs: { Q },
        flipFlop: { clock: "C", edge, set, reset },
      };
    }
  }
}

function* fpgaCells(): Generator<Cell> {
  const inputs = (count: number): string[] => range(0, count).map((i) => `I${i}`);
  const table = (name: string, outputs: Record<string, string[]>): Cell => ({
    name,
    pins: [...Object.keys(outputs), ...Object.values(outputs)[0]],
    outputs,
  });
  for (const count of range(1, 7)) {
    yield table(`LUT${count}`, { O: inputs(count) });
    yield table(`LUT${count}_L`, { LO: inputs(count) });
    yield table(`LUT${count}_D`, { LO: inputs(count), O: inputs(count) });
  }
  yield { ...table("LUT6_2", { O6: inputs(6), O5: inputs(5) }), byName: true };
  yield { ...table("SB_LUT4", { O: inputs(4) }), parameter: "LUT_INIT" };
  for (const [names, output, text] of XILINX_GATES)
    for (const name of names.split(" "))
      yield { name, pins: [output, ...pinsIn(text)], outputs: { [output]: text }, byName: true };
  for (const [name, Q, set, reset] of XILINX_FLIP_FLOPS)
    for (const [suffix, edge] of Object.entries(XILINX_EDGES))
      yield {
        name: name + suffix,
        pins: pinsIn(`C Q ${Q}`),
        outputs: { Q },
        byName: true,
        flipFlop: { clock: "C", edge, set, reset },
      };
}

let cells: ReadonlyMap<string, Cell> | undefined;

export const builtInCell = (name: string): Cell | undefined => {
  cells ??= new Map([...yosysCells(), ...fpgaCells()].map((cell) => [cell.name, cell]));
  return cells.get(name);
};
