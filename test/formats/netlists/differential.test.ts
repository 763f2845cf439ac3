// Our reading of Verilog and BLIF against Icarus Verilog's and Yosys's, and the commands that messages suggest.
import { readFileSync } from "node:fs";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { describeCircuit } from "../../../src/circuit/describe.js";
import { builtInCell } from "../../../src/formats/netlists/cells/table.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { range } from "../../../src/support/collections.js";
import { Random } from "../../../src/support/random.js";
import { seeded } from "../../helpers/arbitraries.js";
import { assignments } from "../../helpers/brute-force.js";
import { portsOf, respond, signature } from "../../helpers/circuits.js";
import { installed, scratch } from "../../helpers/environment.js";

const { folder, path, write } = scratch();
const run = execa({ cwd: folder });
const read = (name) => parseCircuit(readFileSync(path(name)), { file: name });
const { seed } = seeded(1);

const PORTS = "input [2:0] a, input signed [3:0] b, input [0:1] c, input signed [1:0] d, input e";
const INPUT_BITS = "a[2] a[1] a[0] b[3] b[2] b[1] b[0] c[0] c[1] d[1] d[0] e".split(" ");
const LEAVES = "a b c d e b d b[2:1] c[1] b[1+:2] 2'b10 3'sb101 4'sd3 6'h2d -3'sd2".split(" ");
const UNSIZED = "0 1 5 -2 'hf 'sd3".split(" ");

function expression(random, depth, leaves = [...LEAVES, ...UNSIZED]) {
  if (depth === 0) return random.pick(leaves);
  const any = () => `(${expression(random, random.below(depth), leaves)})`;
  const sized = () => expression(random, random.below(depth), LEAVES);
  return random.pick([
    () => `${random.pick("~ ~ ~ ! & | ^ ~& ~| ~^".split(" "))}${any()}`,
    () => `${any()} ${random.pick("& | ^ ~^ == != && ||".split(" "))} ${any()}`,
    () => `${any()} ${random.pick("& | ^".split(" "))} ${any()} ${random.pick("& | ^ ==".split(" "))} ${any()}`,
    () => `${any()} ${random.pick(">> >>> << <<<".split(" "))} ${random.pick("1 2 a c d e".split(" "))}`,
    () => `${any()} ? ${any()} : ${any()}`,
    () => random.pick([`{${sized()}, ${sized()}}`, `{2{${sized()}}}`, `$signed(${sized()})`, `$unsigned(${sized()})`]),
  ])();
}

test.skipIf(!installed("iverilog"))("expressions of mixed widths and signs are as in Icarus Verilog", async () => {
  const random = new Random(seed, "expressions");
  const cases = range(0, 600).map((i) => ({
    name: `y${i}`,
    width: random.pick([1, 2, 3, 5, 8, 34]),
    text: expression(random, 4),
  }));
  // Every fifth goes through the ports of an instance, whose widths differ from those of their connections.
  const statement = ({ name, text }, i) =>
    i % 5 ? `assign ${name} = ${text};` : `${random.pick(["p", "s"])} u${i}(${random.pick(LEAVES)}, ${name});`;
  const design = `module p(input [2:0] i, output [2:0] o); assign o = i; endmodule
    module s(input signed [2:0] i, output signed [2:0] o); assign o = i; endmodule
    module m(${PORTS}, ${cases.map(({ name, width }) => `output [${width - 1}:0] ${name}`)});
    ${cases.map(statement).join("\n")} endmodule`;
  const vectors = range(0, 16).map(() => INPUT_BITS.map(() => random.below(2)));
  const show = `#1 $display("${"%b ".repeat(cases.length)}", ${cases.map(({ name }) => `u.${name}`)});`;
  write(
    "bench.v",
    `${design} module t; reg [11:0] v; m u(.a(v[11:9]), .b(v[8:5]), .c(v[4:3]), .d(v[2:1]), .e(v[0]));
    task show; ${show} endtask initial begin ${vectors.map((bits) => `v = 12'b${bits.join("")}; show;`).join("\n")} end endmodule`,
  );
  await run`iverilog -gstrict-expr-width -o bench.vvp bench.v`;
  const rows = (await run`vvp bench.vvp`).stdout.split("\n");
  const circuit = parseCircuit(design);
  vectors.forEach((bits, row) => {
    const ours = respond(circuit, Object.fromEntries(INPUT_BITS.map((name, i) => [name, bits[i]])));
    const theirs = rows[row].split(" ");
    const bitsOf = ({ name, width }) =>
      range(0, width)
        .map((i) => ours[`${name}[${width - 1 - i}]`])
        .join("");
    expect(cases.filter((each, i) => bitsOf(each) !== theirs[i])).toEqual([]);
  });
});

describe.skipIf(!installed("yosys"))("through Yosys", () => {
  test("seeded hierarchies simulate alike, flat or not, in BLIF and in Verilog", async () => {
    const random = new Random(seed, "hierarchies");
    const modules = range(0, 6).map((level) => {
      const part = (name) =>
        level === 0
          ? `assign ${name} = ${expression(random, 3)};`
          : `m${random.below(level)} u${name}(${["a", "b", "c", "d", "e"].map((port) => `.${port}(${random.pick(["a", "b", "c", "d", "{e, a}", "b[3:1]"])})`)}, .y(${name}));`;
      return `module m${level}(${PORTS}, output [3:0] y); wire [3:0] p; wire [5:0] q; ${part("p")} ${part("q")} assign y = p ^ q[5:2] ^ (${expression(random, 3)}); endmodule`;
    });
    write("tree.v", modules.join("\n"));
    const writes = (stem) =>
      `write_blif ${stem}.blif; write_blif -icells ${stem}-cells.blif; write_verilog ${stem}.v; write_verilog -noexpr ${stem}-cells.v`;
    await run`yosys -q -p ${`read_verilog tree.v; synth -noabc -top m5; ${writes("deep")}; flatten; opt_clean; ${writes("flat")}`}`;
    const original = parseCircuit(modules.join("\n"), { top: "m5" });
    for (const stem of ["deep", "flat", "deep-cells", "flat-cells"])
      for (const file of [`${stem}.blif`, `${stem}.v`])
        expect(signature(read(file), portsOf(original)), file).toEqual(signature(original));
  });

  test("every flip-flop cell has the next state of Yosys's own model, and of the always block that it writes", async () => {
    const types = [...(await run`yosys -p ${"help -cells"}`).stdout.matchAll(/\$_(S|AL)?DFF\w+/g)].map(
      ([type]) => type,
    );
    expect(types.length).toBeGreaterThan(100);
    const cells = types.map(
      (type, i) =>
        `\\${type} f${i}(${builtInCell(type).pins.map((pin) => `.${pin}(${pin === "Q" ? `q${i}` : pin})`)});`,
    );
    const text = `module m(input C, D, E, R, S, L, AD, output ${types.map((_, i) => `q${i}`)}); ${cells.join("\n")} endmodule`;
    write("cells.v", text);
    await run`yosys -q -p ${"read_verilog -icells cells.v; write_blif cells.blif; write_verilog always.v"}`;
    await run`yosys -q -p ${"read_verilog cells.v +/simcells.v; hierarchy -top m; proc; flatten; opt_clean -purge; write_verilog models.v"}`;
    const nextStates = (circuit) => {
      const byName = new Map(
        circuit.flipFlops.map(({ output, next }) => [circuit.netNames[output], circuit.netNames[next]]),
      );
      return signature(circuit, { inputs: portsOf(ours).inputs, outputs: types.map((_, i) => byName.get(`q${i}`)) });
    };
    const ours = parseCircuit(text);
    for (const file of ["cells.blif", "always.v", "models.v"])
      expect(nextStates(read(file)), file).toEqual(nextStates(ours));
  });
});

describe.skipIf(!installed("yosys"))("the command in a refusal makes a netlist that we read", () => {
  const design = (half, register = "always @(posedge c or posedge r) if (r) q <= 0; else if (b) q <= s;") => `
    module half(input a, b, output s, carry); ${half} endmodule
    module top(input c, r, a, b, output y, output ${register.startsWith("always") ? "reg" : ""} q); wire s; half u(.a(a), .b(q), .s(s), .carry()); assign y = ~s; ${register} endmodule`;
  const SUM = "assign {carry, s} = a + b;";
  const withReset = ({ r, a, b, q }) => (r ? 0 : b ? a ^ q : q);
  const refusalOf = (file) => {
    try {
      read(file);
    } catch (error) {
      return error.message;
    }
    throw new Error(`${file} was read`);
  };

  test.each([
    ["sum.v", design(SUM), withReset],
    [
      "sum.sv",
      design("always_comb {carry, s} = a + b;").replace("output s, carry", "output logic s, carry"),
      withReset,
    ],
    ["sum.json", "proc; write_json", withReset],
    ["coarse.blif", "hierarchy -top top; proc; write_blif", withReset],
  ])("%s", async (file, content, nextState) => {
    write("design.v", design(SUM));
    if (content.includes("write_")) await run`yosys -q -p ${`read_verilog design.v; ${content} ${file}`}`;
    else write(file, content);
    write("netlist.blif", "");
    await run`sh -c ${/yosys -p ".*"$/.exec(refusalOf(file))[0]}`;
    const circuit = read("netlist.blif");
    expect(describeCircuit(circuit).flipFlops).toBe(1);
    const [state, next] = [circuit.flipFlops[0].output, circuit.flipFlops[0].next].map((net) => circuit.netNames[net]);
    for (const { q, ...inputs } of assignments(["r", "a", "b", "q"]))
      expect(respond(circuit, { ...inputs, [state]: q })).toMatchObject({
        y: 1 ^ inputs.a ^ q,
        [next]: nextState({ q, ...inputs }),
      });
  });

  test.each(["$(touch x).v", 'a";b.v', "-o.v", "-", "a b.v"])("the name %s is kept out of it", (file) => {
    expect(() => parseCircuit(design(SUM), { file })).toThrow(
      /copy the file to design.v first\): yosys -p "read_verilog design.v; [\w ;.-]*"$/,
    );
  });
});
