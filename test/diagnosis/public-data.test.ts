import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { readCircuit, readDevices } from "../../src/index.js";
import { canonical } from "../helpers/brute-force.js";
import { collect, DATA } from "../helpers/environment.js";

describe.skipIf(!DATA)("the public data", () => {
  const lines = (path) => readFileSync(`${DATA}/${path}`, "utf8").trim().split(/\r?\n/);
  const models = "74181 74182 74283 74L85 c432 c499 c880 c1355 c1908 c2670 c3540 c5315 c6288 c7552".split(" ");

  test.each(models)("every third scenario of the competition's %s has its size and count", async (model) => {
    const circuit = await readCircuit(`${DATA}/dxc/models/${model}.xml`);
    const rows = lines("dxc/expected.csv")
      .map((line) => line.split(","))
      .filter(([name, , count]) => name.startsWith(`${model}.`) && count !== "")
      .filter((_, i) => i % 3 === 0);
    const devices = await readDevices(
      circuit,
      rows.map(([name]) => `${DATA}/dxc/scenarios/${model}/${name}.scn`),
    );
    const results = await collect(diagnose(circuit, devices, { limit: 0 }));
    expect(rows).not.toEqual([]);
    expect(results.map(({ device, size, count }) => [device, size, count].map(String))).toEqual(
      rows.map((row) => row.slice(0, 3)),
    );
  });

  test("the 73 instances with many vectors have their minimal diagnoses", async () => {
    const names = readdirSync(`${DATA}/many-vectors`).flatMap((file) => /(.*)\.bench$/.exec(file)?.[1] ?? []);
    expect(names).toHaveLength(73);
    for (const name of names) {
      const circuit = await readCircuit(`${DATA}/many-vectors/${name}.bench`);
      const devices = await readDevices(circuit, `${DATA}/many-vectors/${name}.csv`);
      const [result] = await collect(diagnose(circuit, devices, { all: true, limit: 0 }));
      const expected = lines(`many-vectors/${name}.expected.txt`).map((line) => line.split(" "));
      expect(canonical([...result.diagnoses()]), name).toEqual(canonical(expected));
    }
  });
});
