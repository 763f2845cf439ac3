import { expect, test } from "vitest";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { readCircuit } from "../../../src/files/circuits.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { healthyValues } from "../../../src/simulation/respond.js";
import { createDevice } from "../../../src/tester/device.js";
import { collect, scratch } from "../../helpers/environment.js";

const { write } = scratch();

/** `y` for a, b = 00, 01, 10 and 11, with 2 for unknown. */
function column(text, names = ["a", "b"]) {
  const circuit = parseCircuit(text);
  const rows = [0, 1, 2, 3].map((bits) => ({ [names[0]]: bits >> 1, [names[1]]: bits & 1 }));
  return healthyValues(circuit, createDevice(circuit, "d", rows), Int32Array.of(circuit.netByName.get("y"))).join("");
}
const top = (body) => `module top(input a, b, output y); ${body} endmodule`;
const part = (ports) => `module m(${ports}); input [1:0] d; output o; assign o = d[1] & ~d[0]; endmodule `;

test.each([
  [part(".p({d[0], d[1]}), .r(o)") + top("m u(.r(y), .p({a, b}));"), "0100"],
  [part(".d({d[0], d[1]}), o") + top("m u(.o(y), .d({a, b}));"), "0100"],
  [part("{d[1], d[0]}, o") + top("m u({a, b}, y);"), "0010"],
  [part("d[0], d[1], .d(o)") + top("m u(a, b, y);"), "0100"],
  [top("tri1 [1:0] up; tri0 down; assign y = a & up[1] | b & down;"), "0011"],
  [top("tri1 n; and (n, a, b); buf (y, n);"), "0001"],
  [top("wire n; pullup (n); TBUF_X1 t(.A(a), .EN(b), .Z(n)); buf (y, n);"), "0111"],
  [top("tri0 n; TBUF_X1 t(.A(a), .EN(b), .Z(n)); TBUF_X1 u(.A(b), .EN(a), .Z(n)); buf (y, n);"), "0110"],
  [`module m(input i, e, output o); tri1 e; and (o, i, e); endmodule ${top("m u(.i(a), .o(y));")}`, "0011"],
  [top("NOT u(n, a); Nand v(y, n, b);"), "1011"],
  [`module NOT(input i, output o); buf (o, i); endmodule ${top("NOT u(a, y);")}`, "0011"],
])("%s", (text, expected) => expect(column(text)).toBe(expected));

test("the top module's ports go by their outer names", () => {
  expect(column(part(".p({d[0], d[1]}), .y(o)"), ["p[1]", "p[0]"])).toBe("0100");
});

test("primitives in capitals come with a warning, and need their pins by position", () => {
  expect(parseCircuit(top("AND u(y, a, b);")).warnings).toEqual([expect.stringContaining("with the output first")]);
  expect(() => parseCircuit(top("AND u(.P(y), .Q(a), .R(b));"))).toThrow(/AND/);
});

const yosys = (cells, netnames = {}) =>
  JSON.stringify({
    modules: {
      top: {
        ports: {
          a: { direction: "input", bits: [2] },
          b: { direction: "input", bits: [3] },
          y: { direction: "output", bits: [4] },
        },
        cells,
        netnames,
      },
    },
  });

test("Yosys's wide buffers are wires, and cells that drive nothing are passed over", () => {
  const cells = {
    wide: { type: "$buf", connections: { A: [2, 3], Y: [5, 4] } },
    check: { type: "$assert", connections: { A: [5], EN: ["1"] } },
    novel: { type: "$monitor", port_directions: { A: "input" }, connections: { A: [5] } },
  };
  expect(column(yosys(cells))).toBe("0101");
});

test.each([
  ["10", 0],
  ["01", 1],
  [1, 1],
  ["x0", 0],
])("Yosys's init of %j is the start of a register", async (init, size) => {
  const cells = { ff: { type: "$_DFF_P_", connections: { C: [2], D: [3], Q: [4] } } };
  const circuit = parseCircuit(yosys(cells, { r: { bits: [4, 3], attributes: { init } } }));
  const [result] = await collect(
    diagnose(circuit, [createDevice(circuit, "d", [{ b: 0, y: 0 }])], { sequential: true }),
  );
  expect(result.size).toBe(size);
});

test("Liberty's include_file is followed, and an error names the included file", async () => {
  const read = (logic) => {
    write(
      "more.lib",
      `\ncell (G) { pin (A) { direction : input; } pin (Y) { direction : output; function : "${logic}"; } }`,
    );
    return readCircuit(write("top.v", top("G u(.A(a), .Y(y));")), {
      library: [write("all.lib", "library (x) { include_file (more.lib); }")],
    });
  };
  expect((await read("!A")).gateNames).toContain("u");
  await expect(read("!B")).rejects.toThrow("more.lib:2:");
});
