/** Reading at a tenth of the promised size, and at that size. */
import { range } from "../../src/support/collections.js";
import { formatNumber } from "../../src/support/words.js";
import { type Harness, seconds, type Workload } from "../lib/harness.js";

/** Gate `i` reads the net before it and an earlier one, so the depth is the number of gates. */
const wiring = (gates: number): number[][] => range(2, gates + 2).map((net) => [net, net - 1, net >> 1]);

const NETLISTS: Record<string, (gates: number) => string[]> = {
  bench: (gates) => [
    `INPUT(n0)\nINPUT(n1)\nOUTPUT(n${gates + 1})\n`,
    ...wiring(gates)
      .map(([y, a, b]) => `n${y} = NAND(n${a}, n${b})\n`)
      .reverse(),
  ],
  v: (gates) => [
    `module m(input n0, n1, output n${gates + 1});\n`,
    ...wiring(gates).map(([y, a, b]) => `nand g${y}(n${y}, n${a}, n${b});\n`),
    "endmodule\n",
  ],
  blif: (gates) => [
    `.model m\n.inputs n0 n1\n.outputs n${gates + 1}\n`,
    ...wiring(gates).map(([y, a, b]) => `.names n${a} n${b} n${y}\n10 1\n`),
    ".end\n",
  ],
  aag: (gates) => [
    `aag ${gates + 2} 2 0 1 ${gates}\n2\n4\n${2 * gates + 4}\n`,
    ...wiring(gates).map(([y, a, b]) => `${2 * y + 2} ${2 * a + 3} ${2 * b + 2}\n`),
  ],
};

const VECTORS: Record<string, (count: number, names: string[]) => string[]> = {
  csv: (count, names) => [`${names}\n`, ...Array(count).fill(`${names.map(() => 0)}\n`)],
  vec: (count, names) => Array(count).fill(`${"0".repeat(names.length)}\n`),
  jsonl: (count, names) => Array(count).fill(`${JSON.stringify(Object.fromEntries(names.map((name) => [name, 0])))}\n`),
};

function growth(bench: Harness, label: string, command: (size: number) => string[]): void {
  const [small, large] = [100_000, 1_000_000].map((size) => bench.whole(command(size)));
  const figures = `${formatNumber(100_000)} in ${seconds(small.seconds)} and ${small.megabytes} MB, a million in ${seconds(large.seconds)} and ${large.megabytes} MB`;
  bench.target(
    `${label}: ${figures} (target at most 15 times each)`,
    large.seconds <= 15 * small.seconds && large.megabytes <= 15 * small.megabytes,
  );
}

export const reading: Workload = async (bench) => {
  for (const [ending, write] of Object.entries(NETLISTS))
    growth(bench, `gates as .${ending}`, (size) => ["info", bench.file(ending, write(size))]);
  const ports = "a0 a1 a2 a3 b0 b1 b2 b3 cin s0 s1 s2 s3 cout".split(" ");
  for (const [ending, write] of Object.entries(VECTORS))
    growth(bench, `vectors as .${ending}`, (size) => ["diagnose", "adder4", bench.file(ending, write(size, ports))]);
};
