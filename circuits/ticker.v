// A two-bit ripple counter behind a clock gate, and a latch that keeps its top bit while `look` is 0.
module ticker (input clk, rst, en, look, output low, shown);
  reg q0, q1;
  wire gclk, n0, n1;
  CLKGATE_X1 gate (.CK(clk), .E(en), .GCK(gclk));
  not (n0, q0);
  not (n1, q1);
  always @(posedge gclk, posedge rst) if (rst) q0 <= 0; else q0 <= n0;
  always @(negedge q0, posedge rst) if (rst) q1 <= 0; else q1 <= n1;
  DLH_X1 keep (.G(look), .D(q1), .Q(shown));
  buf (low, q0);
endmodule
