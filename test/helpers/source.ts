// Random Verilog with mixed widths and signs, and its runs in Icarus Verilog. Nothing here is shared with src/.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";

const BINARY = "+ - * & | ^ ~^ << >> >>> < <= > == != && ||".split(" ");
const UNARY = ["-", "~", "!", "&", "|", "^", "$signed", "$unsigned"];

/** A module `top` with an output for each of some statements of every kind. */
export function randomSource(random) {
  const pick = (list) => list[random.below(list.length)];
  const type = () => `${pick(["", "signed "])}[${random.below(9)}:0]`;
  const number = () => pick([`${random.below(9)}`, `4'd${random.below(16)}`, `3'sd${random.below(4)}`, "-2", "P", "Q"]);
  const names = ["a", "b", "c", "d"];
  const expression = (depth = 2, from = names) => {
    const inner = () => expression(depth - 1, from);
    if (depth === 0) return random.below(4) ? pick(from) : number();
    return pick([
      () => `(${inner()} ${pick(BINARY)} ${inner()})`,
      () => `(${inner()} ${pick(BINARY)} ${inner()})`,
      () => `${pick(UNARY)}(${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `{${pick(from)}, {2{${pick(from)}}}}`,
      inner,
    ])();
  };
  const choice = (target, operator) => {
    const labels = random.sample(["3'd0", "3'd1, 3'd5", "2", "P", "-3'sd1"], 3);
    const item = (label) => `${label}: ${target} ${operator} ${expression(1)};`;
    const items = labels.map(item).toSpliced(random.below(4), 0, item("default"));
    return `case (${expression(1)}) ${items.join("\n")} endcase`;
  };
  const makers = [
    (y) => ["wire", `assign ${y} = ${expression(3)};`],
    (y) => ["wire", `assign ${y} = f(${expression()}, ${expression(1)}) + ${expression(1)};`],
    (y) => ["wire", `inner #(.K(${number()})) u${y} (.x(${expression()}), .z(${y}));`],
    (y) => ["reg", `always @* if (${expression()} + a[0]) ${y} = ${expression()}; else ${y} = ${expression()};`],
    (y) => ["reg", `always @* begin ${y} = b; ${choice(y, "=")} end`],
    (y) => [
      "reg",
      `always @* casez (w[2:0]) 3'b1?0: ${y} = a; 3'b?1?: ${y} = ${expression()}; default: ${y} = P; endcase`,
    ],
    (y) => [
      "reg",
      `integer i${y}; always @* begin ${y} = c; for (i${y} = 0; i${y} < 3; i${y} = i${y} + 1) if (w[i${y}]) ${y} = ${expression(1, [y, `i${y}`, "a"])}; end`,
    ],
    (y) => ["reg", `always @(posedge clk) if (rst) ${y} <= ${number()}; else ${choice(y, "<=")}`],
    (y) => [
      "reg",
      `always @(posedge clk or posedge rst) if (rst) ${y} <= ${number()}; else if (${expression(1)}) ${y} <= ${expression(2, [y, ...names])};`,
    ],
    (y) => [
      "wire",
      `reg ${type()} m${y} [0:3]; always @(posedge clk) m${y}[w[1:0]] <= ${expression()}; assign ${y} = m${y}[w[3:2]];`,
    ],
  ];
  const parts = [...makers, ...makers].map((make, i) => [`y${i}`, ...make(`y${i}`)]);
  return `module inner #(parameter K = 1) (input ${type()} x, output ${type()} z); assign z = ${expression(2, ["x", "K"]).replace(/[PQ]/g, "K").replaceAll("{K", "{x").replace("{2{K", "{2{x")}; endmodule
module top (input clk, rst, input [3:0] w, ${names.map((name) => `input ${pick(["", "signed "])}[${1 + random.below(8)}:0] ${name}`)},
${parts.map(([y, kind]) => `output ${kind} ${type()} ${y}`).join(",\n")});
parameter P = ${pick(["3", "-1", "3'd6", "4'sd3"])}; localparam ${type()} Q = P + ${random.below(5)};
function ${type()} f(input ${type()} x, input ${type()} z); if (x < z) f = ${expression(2, ["x", "z"])}; else f = x - Q; endfunction
${parts.map(([, , text]) => text).join("\n")}
endmodule
`;
}

/** `ports` are bit names, as `info` gives them. A row of 0, 1 and x for the outputs of each row of `rows`. */
export async function inIcarus(folder, files, top, { inputs, outputs }, rows, clock) {
  const nameOf = (bit) => bit.replace(/\[.*/, "");
  const declared = (bits, kind) =>
    [...new Set(bits.map(nameOf))].map((name) => {
      const own = bits.filter((bit) => nameOf(bit) === name).map((bit) => /\[(\d+)/.exec(bit)?.[1] ?? 0);
      return [name, `${kind} [${own[0]}:${own.at(-1)}] ${name};`];
    });
  const ports = [...declared(inputs, "reg"), ...declared(outputs, "wire")];
  const edge = clock ? `${clock} = 1; #3 ${clock} = 0; #3;` : "";
  const steps = rows.map(
    (row) => `{${inputs}} = ${row.length}'b${row.join("")}; #3 $display("%b", {${outputs}}); ${edge}`,
  );
  writeFileSync(
    join(folder, "bench.v"),
    `module bench; ${ports.map(([, text]) => text).join("\n")}
    ${top} dut (${ports.map(([name]) => `.${name}(${name})`)}); initial begin #1 ${steps.join("\n")} end endmodule`,
  );
  const run = execa({ cwd: folder });
  await run`iverilog -g2005 -gstrict-expr-width -s bench -o bench.vvp ${files} bench.v`;
  return (await run`vvp bench.vvp`).stdout.split("\n").map((line) => [...line]);
}
