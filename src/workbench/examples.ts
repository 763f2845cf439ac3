/** The files that come with the page, by their paths in the package. */

export const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  "A board": ["circuits/adder4.bench", "observations/adder4.csv"],
  "A chip": ["circuits/acc4.v", "observations/acc4.stil", "observations/acc4-die7.fail"],
  "A trace": ["circuits/counter4.v", "observations/counter4.csv"],
};

/** Only with Yosys. */
export const SOURCE_EXAMPLE: typeof EXAMPLES = { "A design": ["circuits/fifo.v", "observations/fifo.csv"] };

export const PUZZLE_NETLIST = "circuits/adder4.bench";
