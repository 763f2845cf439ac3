// The logs come from shifting bit by bit, which shares nothing with how `locate` models a chain.
import { expect, test } from "vitest";
import { readPatterns } from "../../src/files/devices.js";
import { parseDevices } from "../../src/formats/observations/read.js";
import { failLogLines } from "../../src/formats/patterns/write.js";
import { readCircuit } from "../../src/index.js";
import { VirtualTester } from "../../src/injection/virtual-tester.js";
import { locate } from "../../src/locate/locate.js";
import { Random } from "../../src/support/random.js";
import { circdiag, circdiagJson, collect, scratch } from "../helpers/environment.js";
import { drawPatterns, stilOf } from "../helpers/scan.js";

const { path, write } = scratch();
const acc4 = await readCircuit("circuits/acc4.v");
const ALL = drawPatterns(40);

async function locator(some, failLimit) {
  const text = stilOf(some);
  const patterns = await readPatterns(acc4, write("patterns.stil", text));
  const tester = new VirtualTester(acc4, patterns, new Random(1));
  return async (faults) => {
    const lines = [...failLogLines(patterns, tester.failures(tester.withStuckCells(faults)))].slice(0, failLimit);
    const [result] = await collect(locate(acc4, parseDevices(acc4, lines.join(""), { patterns: text, failLimit })));
    const label = JSON.stringify({ faults, result });
    expect([result.defects.length, result.unexplained], label).toEqual([faults.length, 0]);
    for (const { chain, position, value } of faults) {
      const { name, cells } = patterns.chains[chain];
      const { range, candidates } = result.defects.find((defect) => defect.range?.chain === name) ?? expect.fail(label);
      expect(range.from <= position && position <= range.to, label).toBe(true);
      expect(candidates, label).toContainEqual(
        expect.objectContaining({ kind: "chain", name: `${cells[position].name}/${value}` }),
      );
    }
    return result.defects[0].range;
  };
}

const EVERY_CELL = [5, 4].flatMap((length, chain) =>
  Array.from({ length: 2 * length }, (_, i) => ({ chain, position: i >> 1, value: i & 1 })),
);

test.each([
  ["with a chain test", ALL, undefined, 1],
  ["without one", ALL.slice(1), undefined, 1],
  ["with nothing else", ALL.slice(0, 1), undefined, 5],
  ["in a log that is cut short", ALL, 12, 5],
  ["in a log that ends within the chain test", ALL, 1, 5],
])("every stuck cell is in its range %s", async (_, patterns, failLimit, widest) => {
  const check = await locator(patterns, failLimit);
  for (const fault of EVERY_CELL) {
    const { from, to } = await check([fault]);
    expect(to - from).toBeLessThanOrEqual(widest);
  }
});

test("both chains can be stuck", async () => {
  const check = await locator(ALL);
  for (const first of EVERY_CELL.slice(0, 10))
    await check([first, EVERY_CELL[10 + ((3 * first.position + first.value) % 8)]]);
});

test.each([[["--stuck-at"]], [["--defect", "dominant"]], [["--defect", "truth-table"]]])(
  "%s is no chain",
  async (how) => {
    const args = ["circuits/acc4.v", "--patterns", write("all.stil", stilOf(ALL))];
    await circdiag(["observe", ...args, "--inject", "1", ...how, "--devices", "30", "-o", path("lot")]);
    const { results } = await circdiagJson(["locate", ...args, path("lot")]);
    expect(results).toHaveLength(30);
    expect(results.filter(({ defects }) => defects.some(({ range }) => range))).toEqual([]);
  },
);

test("no bridge joins a clock, the scan enable or a scan input", async () => {
  const args = [
    "circuits/acc4.v",
    "observations/acc4-die7.fail",
    "--patterns",
    "observations/acc4.stil",
    "--limit",
    "0",
  ];
  const { stdout } = await circdiag(["locate", ...args, "--format", "json"]);
  const [{ candidates }] = JSON.parse(stdout).results[0].defects;
  expect(candidates.filter(({ kind }) => kind === "bridge").map(({ name }) => name)).toEqual(["acc[2] & b[2]"]);
});
