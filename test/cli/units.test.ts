import { describe, expect, test } from "vitest";
import { circdiag, circdiagJson, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const BOARD = ["circuits/ttl-adder.v", "observations/ttl-adder.csv", "--sites", "instances"];
const ADDER = ["adder4", "observations/adder4.csv"];
const first = async (args) => (await circdiagJson(args)).results[0];
const atoms = async (args) => (await circdiag(["encode", ...args, "--to", "circ"])).stdout.match(/(?<=^v \d+ ).*/gm);

test("every command speaks of packages", async () => {
  expect(await first(["diagnose", ...BOARD])).toMatchObject({ size: 1, diagnoses: [["U2"], ["U4"]] });
  expect((await first(["diagnose", ...BOARD.slice(0, 2)])).size).toBe(4);
  expect((await first(["diagnose", ...BOARD, "--healthy", "U4"])).diagnoses).toEqual([["U2"]]);
  const priors = write("priors.csv", "ttl7408,0.2\nU4,0.5");
  expect((await first(["suspects", ...BOARD, "--priors", priors])).suspects).toMatchObject([
    { gate: "U4", probability: 0.8 },
    { gate: "U2", probability: 0.2 },
  ]);
  expect((await circdiag(["explain", ...BOARD, "--diagnosis", "U2", "--format", "csv"])).stdout).toMatch(
    /,outputs,net\nttl-adder,true,true,U2,1,0,.*,g\[0\]\n/,
  );
  expect((await first(["next", ...BOARD])).probes[0]).toMatchObject({ net: "g[0]", bits: 1 });
  expect(await atoms(BOARD)).toEqual(["U1", "U2", "U3", "U4", "U5"]);
  const { stdout } = await circdiag(["report", ...BOARD, "--healthy", "U4"]);
  expect(stdout.match(/(?<=class="part suspect".*data-unit=")\w+/g)).toEqual(Array(4).fill("U2"));
  expect(stdout).toMatch(/<button data-part="\d+ \d+ \d+ \d+">U2</);
});

test("threads and shards know the units", async () => {
  const each = ["diagnose", ...BOARD, "--each"];
  expect(await circdiag([...each, "--jobs", "2"])).toEqual(await circdiag([...each, "--jobs", "1"]));
  await circdiag([...each, "--shard", "1/2", "-o", path("1.json")]);
  await circdiag([...each.toSpliced(3, 2), "--shard", "2/2", "-o", path("2.json")]);
  expect((await circdiag(["merge", path("1.json"), path("2.json")])).stderr).toContain("other options");
});

describe("an instance is a unit without the instances inside it", () => {
  const VERILOG = `module leaf(input a, output y); wire n; not (n, a); not (y, n); endmodule
    module mid(input c, a, output y); wire m; reg q; leaf in(~a, m); always @(posedge c) q <= m; INV_X1 i(.A(q), .ZN(y)); endmodule
    module top(input c, a, output s, k, z); wire [1:0] y; mid u[1:0](c, a, y);
      HA_X1 h(.A(y[0]), .B(y[1]), .S(s), .CO(k)); nor (z, s, k); endmodule`;
  const BLIF = `.model top\n.inputs a\n.outputs z\n.subckt mid a=a y=y\n.cname u\n.names y z\n0 1\n.end
.model mid\n.inputs a\n.outputs y\n.subckt leaf a=a y=m\n.cname in\n.names m y\n0 1\n.end
.model leaf\n.inputs a\n.outputs y\n.names a n\n0 1\n.names n y\n0 1\n.end`;
  const NESTED = ["h", "u[0]", "u[0].in", "u[1]", "u[1].in", "z"];

  test.each([
    ["Verilog", VERILOG, [], NESTED],
    ["Verilog over time", VERILOG, ["--sequential"], NESTED],
    ["BLIF", BLIF, [], ["u", "u.in", "z"]],
  ])("in %s", async (_, text, flags, expected) => {
    const args = [write("design", text), "--observe", "a=0,z=0", "--sites", "instances", ...flags];
    expect((await atoms(args)).sort()).toEqual(expected);
  });

  test.each([
    ["behind a gate that is known to be good", "not (y, n);", ["--healthy", "t"], ["s", "t"]],
    ["that feeds its own flip-flop", "reg y; always @(posedge c) y <= ~n;", ["--sequential"], ["s", "t"]],
  ])("and next offers no net inside it, not even one %s", async (_, body, flags, nets) => {
    const design = `module m(c, a, y); input c, a; output y; wire n; not (n, a); ${body} endmodule
      module top(input c, a, output y); wire s, t; buf (s, a); m u(c, s, t); buf (y, t); endmodule`;
    const args = [write("d.v", design), write("d.csv", "a,y\n1,X\n1,0"), "--sites", "instances", ...flags];
    const { stdout } = await circdiag(["next", ...args, "--format", "csv"]);
    expect(nets.filter((net) => stdout.includes(`,${net},`))).toEqual(nets);
    expect(stdout).not.toContain("u.n");
  });

  test("and a file of units may name instances and cells", async () => {
    const units = write("units.csv", "left,u[0].in,u[0]\nright,u[1].in u[1] h");
    expect((await atoms([write("d.v", VERILOG), "--observe", "a=0", "--units", units])).sort()).toEqual([
      "left",
      "right",
      "z",
    ]);
  });

  test("and a flat netlist says that it has none", async () => {
    expect((await circdiag(["diagnose", ...ADDER, "--sites", "instances"])).stderr).toContain("has no instances");
  });
});

test.each([
  "unit,gate\nU 1,bit1_and1\nU 1,bit1_and2",
  "U 1,bit1_and1,bit1_and2",
  "unit,gate,note\nU 1,bit1_and1,hot; replace\nU 1,bit1_and2,",
  "# packages\r\nGate;Package;Note\r\nbit1_and1;U 1;spare\r\n\r\nbit1_and2;U 1;\r\n",
  'Board 7\nunit,gates\n"U 1","bit1_and1, bit1_and2"\nU 1,bit1_and1',
])("a file of units is read from %j", async (text) => {
  expect((await first(["diagnose", ...ADDER, "--units", write("u.csv", text)])).diagnoses).toEqual([
    ["U 1"],
    ["bit1_carry"],
  ]);
});

test.each([
  ["U1,s0\nU2,s0", [], 'u.csv:2: "s0" is in both "U1" and "U2"'],
  ["unit,gate\nU1,bit1_cary", [], 'u.csv:2: adder4 has no gate "bit1_cary". Did you mean bit1_carry?'],
  ["U1,a0", [], 'u.csv:1: "a0" is an input'],
  ["U1,s0\n,s1", [], "u.csv:2: expected a unit and a gate, such as U1,G16, but the unit is missing"],
  ["s1,s0", [], 'u.csv:1: the unit "s1" has the name of a gate'],
  ["unit,gate", [], "u.csv:1: the file names no units"],
  ["U1,s0,s1", ["--fault-model", "stuck-at"], "units do not go with the stuck-at"],
  ["U1,s0,s1", ["--sites", "instances"], "exclude each other"],
  ["U1,s0,s1", ["--diagnosis", "s1"], '"s1" fails only with the rest of its unit: name "U1"'],
  ["U1,s0,s1", ["-o", path("u.csv")], "an input of the command too"],
])("%j with %j is refused", async (text, flags, message) => {
  const command = flags[0] === "--diagnosis" ? "explain" : "diagnose";
  expect(await circdiag([command, ...ADDER, "--units", write("u.csv", text), ...flags])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(message),
  });
});
