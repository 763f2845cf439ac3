import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readPatterns } from "../../../src/files/devices.js";
import { readCircuit } from "../../../src/index.js";
import { healthyValues } from "../../../src/simulation/respond.js";
import { circdiagJson, DATA, scratch } from "../../helpers/environment.js";
import { SAED32 } from "../../helpers/saed32.js";

const scan = (name) => `${DATA}/chips/scan/${name}.gz`;
const { write } = scratch();
const b15 = () => readCircuit(scan("b15_2ig.v"), { library: [write("saed32.lib", SAED32)] });

/** The points at which an expected value is masked, or is not what simulation gives. */
async function disagreeing(circuit, file) {
  const { expected, points, bits } = await readPatterns(circuit, scan(file));
  const [next, state] = [({ net }) => net, ({ net, cell }) => cell?.state ?? net].map((netOf) =>
    healthyValues(circuit, expected, Int32Array.from(points, netOf)),
  );
  const found = new Set();
  let compared = 0;
  bits.forEach((bit, at) => {
    if (bit & 2) return;
    const { pin, cell, inverted } = points[at % points.length];
    compared++;
    if (bit & 8 || (bit & 4 ? state : next)[at] !== ((bit & 1) ^ inverted)) found.add(cell ? `cell of ${pin}` : pin);
  });
  expect(compared).toBeGreaterThan(expected.vectors);
  return [...found];
}

test.skipIf(!DATA).each(["s27", "s208", "s510", "s1196", "s5378", "s15850", "s38417"])(
  "FAN_ATPG's %s expects what we simulate, but for test_so",
  async (name) => expect(await disagreeing(await readCircuit(scan(`${name}.v`)), `${name}.stil`)).toEqual(["test_so"]),
);

test.skipIf(!DATA)("TetraMAX's b15 expects what we simulate, and its transition patterns are refused", async () => {
  const circuit = await b15();
  expect(await disagreeing(circuit, "b15_2ig.sa_nf.stil")).toEqual([]);
  await expect(readPatterns(circuit, scan("b15_2ig.tf_nf.stil"))).rejects.toThrow(/two clock pulses: transition/);
});

test.skipIf(!DATA).each(["s27", "s510", "s5378", "s38417"])("the logs of %s give their faults", async (name) => {
  const rows = readFileSync(`${DATA}/chips/fail-logs/injected.csv`, "utf8")
    .split("\n")
    .filter((line) => line.startsWith(`${name}-`))
    .map((line) => line.split(","));
  const args = [
    scan(`${name}.v`),
    ...rows.map(([log]) => `${DATA}/chips/fail-logs/${log}`),
    "--patterns",
    scan(`${name}.stil`),
  ];
  const located = await circdiagJson(["locate", ...args]);
  const diagnosed = await circdiagJson(["diagnose", ...args, "--fault-model", "stuck-at"]);
  expect(rows).toHaveLength(2);
  for (const [i, [, fault, failures]] of rows.entries()) {
    expect(located.results[i].defects).toHaveLength(1);
    expect(located.results[i].defects[0].candidates).toContainEqual(
      expect.objectContaining({ rank: 1, name: fault, tfsf: Number(failures), tfsp: 0, tpsf: 0 }),
    );
    expect(diagnosed.results[i].diagnoses).toContainEqual([fault]);
  }
});
