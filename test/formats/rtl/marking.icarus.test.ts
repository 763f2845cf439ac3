import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { Random } from "../../../src/support/random.js";
import { circdiag, circdiagJson, DATA, installed, scratch } from "../../helpers/environment.js";
import { inIcarus, randomSource } from "../../helpers/source.js";

const { folder, write } = scratch();
const SEED = Number(process.env.CIRCDIAG_SEED ?? 1);

/** Gives the share of the bits that Icarus knows. */
async function expectSame([file, ...others], top, random) {
  const flags = ["--top", top, "--sites", "statements", ...others.flatMap((path) => ["--library", path])];
  const ports = await circdiagJson(["info", file, ...flags]);
  const clock = ports.inputs.find((name) => /^cl(oc)?k$/.test(name));
  const bit = (name, row) => (name === clock ? 0 : /^r(e?se?)t$/.test(name) ? Number(row % 30 < 2) : random.below(2));
  const rows = Array.from({ length: 60 }, (_, row) => ports.inputs.map((name) => bit(name, row)));
  const table = write("in.csv", [ports.inputs, ...rows].join("\n"));
  const { stdout } = await circdiag(["simulate", file, table, ...flags]);
  const ours = parse(stdout, { columns: true });
  const theirs = await inIcarus(folder, [file, ...others], top, ports, rows, clock);
  // Before the reset has acted, Icarus takes an unknown condition as false.
  const wrong = theirs.flatMap((values, row) =>
    ports.outputs.flatMap((name, i) =>
      row > 1 && /[01]/.test(values[i]) && values[i] !== ours[row][name] ? `${name} in ${row}` : [],
    ),
  );
  const named = new RegExp(`\\b(${wrong[0]?.replace(/\W.*/, "")}|parameter|input)\\b`);
  const lines = readFileSync(file, "utf8").split("\n");
  expect(wrong.slice(0, 5), lines.filter((line) => named.test(line)).join("\n")).toEqual([]);
  return theirs.flat().filter((value) => /[01]/.test(value)).length / theirs.flat().length;
}

describe.skipIf(!installed("iverilog"))("the marked design equals the original in Icarus Verilog", () => {
  const designs = Array.from({ length: 2 * Number(process.env.CIRCDIAG_RUNS ?? 1) }, (_, i) => i);
  test.each(designs)("random design %i", async (number) => {
    const random = new Random(SEED, `source ${number}`);
    expect(await expectSame([write("top.v", randomSource(random))], "top", random)).toBeGreaterThan(0.8);
  });

  const bugs = DATA ? parse(readFileSync(join(DATA, "rtl/expected.csv")), { columns: true }) : [];
  const files = new Map(bugs.flatMap((bug) => [bug.correct, bug.buggy].map((file) => [file, bug])));
  test.each([...files])("%s", async (file, { folder: inside, top, others }) => {
    // Synthesis knows no delays.
    const undelayed = (name) => write(name, readFileSync(join(DATA, "rtl", inside, name), "utf8").replaceAll("#1", ""));
    const paths = [file, ...others.split(" ").filter(Boolean)].map(undelayed);
    expect(await expectSame(paths, top, new Random(SEED, file))).toBeGreaterThan(0.3);
  });
});
