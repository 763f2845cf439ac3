import { readFileSync } from "node:fs";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { readCircuit, readLayout } from "../../src/index.js";
import { circdiag, circdiagJson, DATA, installed, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const netlist = write(
  "top.v",
  `module top (input [1:0] a, input b, output y, z);
  NAND2_X1 u1 (.A1(a[0]), .A2(b), .ZN(\\m.n[0] ));
  NOR2_X1 u2 (.A1(a[1]), .A2(b), .ZN(k));
  INV_X1 u3 (.A(\\m.n[0] ), .ZN(y));
  INV_X1 u4 (.A(k), .ZN(z));
endmodule`,
);
const SPEF = `*SPEF "ieee 1481-1999"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER []
*NAME_MAP
*1 m/n\\[0\\]
*2 u2
*3 a[0]
*D_NET *1 0.1 // in pF
*CONN
*I u1:ZN O *D NAND2_X1
*I u3:A I *D INV_X1
*CAP
1 *1:4 0.02
2 u3:A *2:ZN 1e-05
3 *1:4 *3:7 0.1:0.2:0.3
4 *1:4 b 0.1
*RES
1 u1:ZN *1:4 5
*END
*D_NET k 0.1
*CONN
*I *2:ZN O *D NOR2_X1
*I u4:A I
*END
`;
const DEF = `VERSION 5.8 ;
DESIGN top ;
UNITS DISTANCE MICRONS 1000 ;
DIEAREA ( 0 0 ) ( 50000 40000 ) ;
COMPONENTS 5 ;
 - u1 NAND2_X1 + PLACED ( 1000 2000 ) N ; # the first
 - u2 NOR2_X1
   + SOURCE TIMING + FIXED ( 3000 2000 ) FS ;
 - u3 INV_X1 + PLACED ( 30000 2000 ) N ; - u4 INV_X1 + PLACED ( 33500 2000 ) N ;
 - fill FILLCELL_X1 + PLACED ( 0 0 ) N ;
END COMPONENTS
PINS 1 ;
 - b + NET b + PORT + LAYER met3 ( -1 -1 ) ( 1 1 ) + PLACED ( 0 9000 ) N ;
END PINS
NETS 2 ;
 - m.n\\[0\\] ( u1 ZN ) ( u3 A ) + USE SIGNAL
   + ROUTED met1 ( 1000 5000 ) ( 20000 * ) M1M2_PR
   NEW met2 ( 20000 5000 ) ( * 30000 0 ) NEW met1 ( 1000 5000 ) RECT ( 0 0 9 9 ) ;
 - k ( u2 ZN ) ( u4 A ) + ROUTED met1 ( 10000 5400 ) ( 16000 * ) NEW met2 ( 30000 5400 ) ( * 9000 ) ;
END NETS
END DESIGN
`;
const layout = ["--layout", write("top.spef", SPEF), "--layout", write("top.def", DEF)];
/** With the outputs that `respond` makes of the two inner nets and b. */
const measured = (name, respond) =>
  write(
    name,
    [
      "a[1],a[0],b,y,z",
      ...Array.from({ length: 32 }, (_, i) => {
        const [high, low, b] = [4, 2, 1].map((bit) => Number((i & bit) > 0));
        return [high, low, b, ...respond(1 - (low & b), 1 - (high | b), b).map((value) => 1 - value)];
      }),
    ].join("\n"),
  );
const short = measured("<short>.csv", (_, k) => [k, k]);

test("SPEF couples nets through their nodes, their pins and ports", async () => {
  const { neighbours } = await readLayout(await readCircuit(netlist), layout[1]);
  expect(neighbours.map((pair) => pair.toSorted().join(" ")).sort()).toEqual(["a[0] m.n[0]", "b m.n[0]", "k m.n[0]"]);
});

test("only nets that touch are bridged, and every candidate has its place", async () => {
  const [{ defects }] = (await circdiagJson(["locate", netlist, short, ...layout])).results;
  const places = Object.fromEntries(defects[0].candidates.map(({ name, at }) => [name, at]));
  expect(Object.keys(places).filter((name) => name.includes(" ") && !name.includes("m.n[0]"))).toEqual([]);
  expect(places).toMatchObject({
    "m.n[0] <- k": { x: 13, y: 5.2, layer: "met1" },
    u1: { x: 1, y: 2, layer: null },
    u3: { x: 30, y: 2, layer: null },
  });
  expect((await circdiag(["report", netlist, short, ...layout])).stdout).toContain('cx="13" cy="-5.2"');
});

test.skipIf(!installed("klayout"))("KLayout opens the markers", async () => {
  await circdiag(["locate", netlist, short, ...layout, "-o", path("m.lyrdb")]);
  const script = `db = RBA::ReportDatabase.new(""); db.load($file)
    db.each_item { |item| item.each_value { |value| puts "#{db.category_by_id(item.category_id).name} #{value}" } }`;
  const { stdout } = await execa("klayout", ["-b", "-rd", `file=${path("m.lyrdb")}`, "-r", write("list.rb", script)]);
  expect(stdout).toContain("<short> box: (12.5,4.7;13.5,5.7)");
});

test("the markers hold names as text", async () => {
  await circdiag(["locate", netlist, short, ...layout, "-o", path("m.lyrdb")]);
  expect(readFileSync(path("m.lyrdb"), "utf8")).toMatch(/<name>&lt;short&gt;<\/name>.*m\.n\[0\] &lt;- k/s);
});

test.each([
  [
    "x.def",
    DEF.replaceAll("INV_X1", "BUF_X1"),
    /x\.def:9: this layout belongs to another netlist.*u3 as BUF_X1, not INV_X1/,
  ],
  ["x.spef", SPEF.replace("*D_NET k", "*D_NET j"), /x\.spef:21: this layout belongs to another netlist.*net j/],
  ["x.def", DEF.slice(0, -40), /x\.def:\d+: there is no END DESIGN/],
  ["x.def", DEF.replace("3000 2000", "3000 up"), /x\.def:7: expected a number/],
  ["x.spef", SPEF.slice(0, -6), /x\.spef:21: this net has no \*END/],
  ["x.spef", SPEF.replace("*3:7", "*9:7"), /x\.spef:16: "\*9" is not in the \*NAME_MAP/],
  ["x.def", DEF.replace(" - u3", "stray\n - u3"), /x\.def:9: expected "-"/],
  ["x.def", DEF.replace(/UNITS.*/, ""), /x\.def:4: no UNITS/],
  ["x.txt", "a,b", /neither SPEF/],
])("%s is refused by its cause (%#)", async (name, text, cause) => {
  const { stderr, exitCode } = await circdiag(["locate", netlist, short, "--layout", write(name, text)]);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(cause)]);
});

describe.skipIf(!DATA)("as OpenROAD writes them", () => {
  const file = (design, ending) => `${DATA}/chips/layout/wrapped_${design}.${ending}.gz`;
  test.each([
    ["alu74181", "rgb_mixer"],
    ["rgb_mixer", "alu74181"],
  ])("%s", async (own, other) => {
    const [circuit, warnings] = [await readCircuit(file(own, "v")), []];
    const { neighbours, die } = await readLayout(circuit, [file(own, "spef"), file(own, "def")], {
      onWarning: (text) => warnings.push(text),
    });
    expect([warnings, neighbours.length > 500, die.wires.size > 300]).toEqual([[], true, true]);
    for (const ending of ["spef", "def"])
      await expect(readLayout(circuit, file(other, ending))).rejects.toThrow(/belongs to another netlist/);
  });
});
