// A queue of four bytes. It has one bug, which observations/fifo.csv shows.
module fifo #(parameter WIDTH = 8, ADDRESS = 2) (
  input clk,
  input reset,
  input push,
  input pop,
  input [WIDTH-1:0] data_in,
  output [WIDTH-1:0] data_out,
  output empty,
  output full
);
  localparam DEPTH = 1 << ADDRESS;

  reg [WIDTH-1:0] memory [0:DEPTH-1];
  reg [ADDRESS-1:0] head, tail;
  reg [ADDRESS:0] count;

  wire writes = push && !full;
  wire reads = pop && !empty;

  assign empty = count == 0;
  assign full = count == DEPTH;
  assign data_out = empty ? 0 : memory[head];

  always @(posedge clk)
    if (reset) begin
      head <= 0;
      tail <= 0;
      count <= 0;
    end else begin
      if (writes) begin
        memory[tail] <= data_in;
        tail <= tail + 1;
      end
      if (reads)
        head <= head + 1;
      if (writes && !reads)
        count <= count + 1;
      else if (reads)
        count <= count - 1;
    end
endmodule
