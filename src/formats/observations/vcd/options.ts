export interface DumpOptions {
  /** The signal whose edges sample a VCD file. By default it is the netlist's clock, if the rows are cycles. */
  readonly clock?: string;
  /** Which value the flip-flops take of an input that changes at the clock's very edge. By default, the one that fits. */
  readonly atEdge?: "old" | "new";
  /** The scope of a VCD file that is the circuit. By default it is the one with the most of its ports. */
  readonly scope?: string;
}
