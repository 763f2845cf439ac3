import { readFileSync } from "node:fs";
import semver from "semver";
import { expect, test } from "vitest";

const json = (file) => JSON.parse(readFileSync(file, "utf8"));
const ours = json("package.json").engines.node;

test("every Node that we allow suits every runtime dependency", () => {
  const ranges = Object.entries(json("package-lock.json").packages).filter(
    ([, { dev, engines }]) => !dev && engines?.node,
  );
  const versions = Array.from({ length: 30 * 30 }, (_, i) => `${10 + Math.floor(i / 30)}.${i % 30}.0`);
  const allowed = versions.filter((version) => semver.satisfies(version, ours));
  expect(ranges.length).toBeGreaterThan(1);
  expect(allowed).toContain("20.19.0");
  for (const [name, { engines }] of ranges)
    expect([name, allowed.filter((version) => !semver.satisfies(version, engines.node))]).toEqual([name, []]);
});

test.each(["README.md", "docs/library.md"])("%s names the same versions", (page) => {
  const [old, recent] = ours.match(/\d+\.\d+/g);
  expect(readFileSync(page, "utf8").replace(/\s+/g, " ")).toContain(`(from ${old}), or ${recent} or later`);
});
