/** One small library, as Liberty and as Verilog models, and a netlist that uses all of it. */
const inputs = (names) => `pin (${names}) { direction : input; }`;
const output = (name, logic, more = "") => `pin (${name}) { direction : output; function : "${logic}"; ${more} }`;

export const LIBERTY = `/* Cells for tests. */
library (small) {
  time_unit : "1ns"
  cell (AOI) {
    pg_pin (PWR) { pg_type : primary_power; }
    ${inputs("A, B, C")}
    ${output("Y", "(A B + C)'", 'timing () { values ("1, 2", \\\n "}"); }')}
  }
  cell (MX) { ${inputs("A, B, S")} ${output("Y", "A*!S | B&S")} }
  cell (TRI) { ${inputs("A, E")} ${output("Y", "!A", 'three_state : "!E";')} }
  cell (SFF) {
    ${inputs("D, SI, SE, CK, R")} ${output("Q", "IQ")} ${output("QN", "IQN")}
    ff (IQ, IQN) { clocked_on : "!CK"; next_state : "D"; clear : "R"; }
    test_cell () { pin (SI) { signal_type : test_scan_in; } pin (SE) { signal_type : test_scan_enable; } }
  }
  cell (ICG) {
    ${inputs("CK, E")}
    statetable ("CK E", "M") { table : "L L/H : - : L/H, H - : - : N"; }
    pin (M) { direction : internal; internal_node : M; }
    pin (G) { direction : output; state_function : "CK M"; }
  }
}
`;

export const MODELS = `\`timescale 1ns/1ps
\`define DELAY #1
\`celldefine
module AOI (Y, A, B, C, PWR); output Y; input A, B, C, PWR; and (n, A, B); nor \`DELAY (Y, n, C); endmodule
module MX (output Y, input A, B, S);
\`ifdef BROKEN
  assign Y = A;
\`else
  choose (Y, A, B, S);
\`endif
endmodule
module TRI (output Y, input A, E); notif1 (Y, A, E); endmodule
module SFF (output Q, QN, input D, SI, SE, CK, R);
  reg notifier;
  choose (d, late_D, SI, SE); not (dn, d);
  store (QN, dn, late_CK, R, notifier); not (Q, QN);
  specify $setuphold (negedge CK &&& (R == 0), posedge D, 0, 0, notifier,,, late_CK, late_D); endspecify
endmodule
module ICG (output G, input CK, E); hold (m, E, CK); and (G, m, CK); endmodule
\`endcelldefine
primitive choose (y, a, b, s); output y; input a, b, s;
  table 0 ? 0 : 0; 1 ? 0 : 1; ? 0 1 : 0; ? 1 1 : 1; endtable
endprimitive
primitive store (q, d, c, s, n); output q; reg q; input d, c, s, n;
  table // d c s n
    0 (10) 0 ? : ? : 0; 1 f ? ? : ? : 1; ? r ? ? : ? : -; * ? ? ? : ? : -; ? ? 1 ? : ? : 1; ? ? ? * : ? : x;
  endtable
endprimitive
primitive hold (q, d, g); output q; reg q; input d, g; table 0 0 : ? : 0; 1 0 : ? : 1; ? 1 : ? : -; endtable endprimitive
`;

export const ALL_CELLS = `module top(input a, b, c, e, ck, power, output y, z, qn);
  AOI u1(.A(a), .B(b), .C(q), .Y(n), .PWR(power));
  MX u2(.A(n), .B(c), .S(a), .Y(y));
  TRI u3(.A(y), .E(e), .Y(z));
  ICG u4(.CK(ck), .E(e), .G(gated));
  SFF u5(.D(y), .SI(b), .SE(c), .CK(gated), .R(e), .Q(q), .QN(qn));
endmodule`;

export const YOSYS_JSON = JSON.stringify(
  {
    modules: {
      m: {
        ports: {
          y: { direction: "output", bits: [5, "1"] },
          a: { direction: "input", bits: [2, 3], offset: 1, upto: 1 },
        },
        cells: {
          u: { type: "NAND2_X1", connections: { A1: [2], A2: [3], ZN: [4] } },
          x: { type: "$xor", parameters: { A_SIGNED: "0" }, connections: { A: [4], B: [2], Y: [5] } },
        },
        netnames: { $n: { hide_name: 1, bits: [4] }, n: { bits: [4] } },
      },
    },
  },
  undefined,
  1,
);
