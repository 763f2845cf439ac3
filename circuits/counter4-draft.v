// counter4.v with one wrong gate, to be found by the trace of counter4-spec.v.
module counter4 (input clk, input rst, input en, output top, output carry);
  reg [3:0] q;
  wire [3:0] sum, d;
  not (run, rst);
  and (c1, en, q[0]);
  or (c2, c1, q[1]);
  and (c3, c2, q[2]);
  and (carry, c3, q[3]);
  xor (sum[0], q[0], en);
  xor (sum[1], q[1], c1);
  xor (sum[2], q[2], c2);
  xor (sum[3], q[3], c3);
  and (d[0], sum[0], run);
  and (d[1], sum[1], run);
  and (d[2], sum[2], run);
  and (d[3], sum[3], run);
  buf (top, q[3]);
  always @(posedge clk) q <= d;
endmodule
