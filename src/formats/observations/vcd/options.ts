export interface DumpOptions {
  /** The signal whose edges sample a VCD file. By default it is the netlist's clock, if the rows are cycles. */
  readonly clock?: string;
  /** The scope of a VCD file that is the circuit. By default it is the one with the most of its ports. */
  readonly scope?: string;
}
