// What counter4 should do, with a stimulus. Icarus Verilog makes observations/counter4-spec.vcd of it.
module spec;
  reg clk = 0, rst = 1, en = 0;
  reg [3:0] q;
  wire top = q >= 8, carry = en && q == 15;
  always @(posedge clk) q <= rst ? 0 : q + en;

  always #5 clk = !clk;
  initial begin
    $dumpfile("counter4-spec.vcd");
    $dumpvars(0, clk, rst, en, q, top, carry);
    repeat (60) @(negedge clk) {rst, en} = {1'b0, $random % 4 != 0};
    $finish;
  end
endmodule
