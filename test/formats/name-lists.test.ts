import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { joinNames, splitNames } from "../../src/formats/name-lists.js";
import { seeded } from "../helpers/arbitraries.js";
import { circdiag, circdiagJson, scratch } from "../helpers/environment.js";

const { write } = scratch();
const model = (name) =>
  `<system><components>${[
    ["a", "port"],
    ["y", "port"],
    [name, "inverter"],
    [`${name}.i`, "wire"],
    [`${name}.o`, "wire"],
  ]
    .map(([id, type]) => `<component><name>${id}</name><componentType>${type}</componentType></component>`)
    .join("")}</components><connections><connection><c1>a</c1><c2>${name}.i</c2></connection>
    <connection><c1>y</c1><c2>${name}.o</c2></connection></connections></system>`;

test("any names that are joined come apart again", () =>
  fc.assert(
    fc.property(fc.array(fc.string({ unit: fc.constantFrom(...'ab ,"#/'), minLength: 1 })), (names) => {
      expect(splitNames(joinNames(names), (name) => names.includes(name))).toEqual(names);
    }),
    seeded(300),
  ));

test("a file of names may have comments", () => {
  expect(splitNames('a # b\n"c #d",e#f\ng->h#2', () => true, true)).toEqual(["a", "c #d", "e", "g->h#2"]);
});

test.each(["U1 left", "U1,2"])("the gate %j is whole in CSV, and can be typed", async (name) => {
  const args = [write("named.xml", model(name)), "--observe", "a=1,y=1"];
  const cell = async (...flags) =>
    parse((await circdiag(["diagnose", ...args, "--format", "csv", ...flags])).stdout)[1].at(-1);
  expect([await cell(), await cell("--groups")]).toEqual([`"${name}"`, `{"${name}"}`]);
  for (const typed of [name, `"${name}"`, `${name}/1`, `"${name}/1"`, `"${name}"/1`])
    expect((await circdiagJson(["explain", ...args, "--diagnosis", typed])).results[0].diagnosis).toBe(true);
  expect((await circdiagJson(["diagnose", ...args, "--healthy", name])).results[0].count).toBe("0");
});

test("a terminal gets no escape code from CSV, and a pipe gets the name as it is", async () => {
  const args = ["diagnose", "c17", write("log.csv", "device,1,3,22\n\x1b[2J,1,1,0\n"), "--format", "csv"];
  expect((await circdiag(args)).stdout).toContain("\x1b[2J");
  process.stdout.isTTY = true;
  const { stdout } = await circdiag(args).finally(() => delete process.stdout.isTTY);
  expect([stdout.includes("\x1b"), stdout.includes("\\x1b[2J")]).toEqual([false, true]);
});
