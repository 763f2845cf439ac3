// A 4-bit adder on a board of five 74-series packages: cout and s are a + b + cin.

// Four XOR gates.
module ttl7486(input a1, b1, a2, b2, a3, b3, a4, b4, output y1, y2, y3, y4);
  xor (y1, a1, b1);
  xor (y2, a2, b2);
  xor (y3, a3, b3);
  xor (y4, a4, b4);
endmodule

// Four AND gates.
module ttl7408(input a1, b1, a2, b2, a3, b3, a4, b4, output y1, y2, y3, y4);
  and (y1, a1, b1);
  and (y2, a2, b2);
  and (y3, a3, b3);
  and (y4, a4, b4);
endmodule

// Four OR gates.
module ttl7432(input a1, b1, a2, b2, a3, b3, a4, b4, output y1, y2, y3, y4);
  or (y1, a1, b1);
  or (y2, a2, b2);
  or (y3, a3, b3);
  or (y4, a4, b4);
endmodule

module ttl_adder(input [3:0] a, b, input cin, output [3:0] s, output cout);
  wire [3:0] p, g, t;
  wire c1, c2, c3;
  ttl7486 U1 (.a1(a[0]), .b1(b[0]), .y1(p[0]),
              .a2(a[1]), .b2(b[1]), .y2(p[1]),
              .a3(a[2]), .b3(b[2]), .y3(p[2]),
              .a4(a[3]), .b4(b[3]), .y4(p[3]));
  ttl7408 U2 (.a1(a[0]), .b1(b[0]), .y1(g[0]),
              .a2(a[1]), .b2(b[1]), .y2(g[1]),
              .a3(a[2]), .b3(b[2]), .y3(g[2]),
              .a4(a[3]), .b4(b[3]), .y4(g[3]));
  ttl7408 U3 (.a1(p[0]), .b1(cin), .y1(t[0]),
              .a2(p[1]), .b2(c1), .y2(t[1]),
              .a3(p[2]), .b3(c2), .y3(t[2]),
              .a4(p[3]), .b4(c3), .y4(t[3]));
  ttl7432 U4 (.a1(g[0]), .b1(t[0]), .y1(c1),
              .a2(g[1]), .b2(t[1]), .y2(c2),
              .a3(g[2]), .b3(t[2]), .y3(c3),
              .a4(g[3]), .b4(t[3]), .y4(cout));
  ttl7486 U5 (.a1(p[0]), .b1(cin), .y1(s[0]),
              .a2(p[1]), .b2(c1), .y2(s[1]),
              .a3(p[2]), .b3(c2), .y3(s[2]),
              .a4(p[3]), .b4(c3), .y4(s[3]));
endmodule
