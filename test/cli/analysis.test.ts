import { expect, test } from "vitest";
import { circdiag, circdiagJson, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const C17 = ["c17", "observations/c17.csv"];
const only = async (...args) => (await circdiagJson(args)).results[0];

test.each([
  ["CSV", "gate,rate\n16,0.2\nNAND,0.1\n"],
  ["a spreadsheet's", "\uFEFFRates\r\ngate;rate\r\n16;20 %\r\ndefault;0,1\r\n"],
  ["full-width digits", "16,０.２\nNAND,１０％\n"],
  ["JSON", '{"16": 0.2, "*": 0.1}'],
])("suspects takes priors as %s", async (_, text) => {
  const { suspects } = await only("suspects", ...C17, "--priors", write("priors", text));
  expect(suspects.map(({ gate, probability }) => [gate, probability.toFixed(6)])).toEqual([
    ["16", (9 / 17).toFixed(6)],
    ["10", (4 / 17).toFixed(6)],
    ["22", (4 / 17).toFixed(6)],
  ]);
});

test.each([
  ["16,0.2\nNADN,0.1\n", ':2: "NADN" is no gate of c17, no gate type and not "default". Did you mean NAND?'],
  ["16,2\n", ':1: the rate of "16" must be above 0 and below 1'],
  ["16,0.2\n10,often\n", ":2: expected a gate or a type and one rate"],
  ["16,n/a\n10,0.1\n", ":1: expected a gate or a type and one rate"],
  ["gate,rate\nNAND,\n10,0.1\n", ":2: expected a gate or a type and one rate"],
  ["default,NaN\n10,0.1\n", ":1: expected a gate or a type and one rate"],
  ["16,0,2\n", ":1: expected a gate or a type and one rate"],
])("bad priors are refused: %j", async (text, message) => {
  expect(await circdiag(["suspects", ...C17, "--priors", write("bad", text)])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining(message),
  });
});

test("suspects sets alike gates together, and lists the cleared ones", async () => {
  const { stdout } = await circdiag(["suspects", ...C17, "--cleared", "--healthy", "10"]);
  expect(stdout).toMatch(
    /50\.0% {2}16, 22\n {2}Only the smallest diagnoses are weighed.*\n {2}Cleared, being in no minimal diagnosis \(4\): 10, 11, 19, 23\n {2}The answer is exact/,
  );
});

test("an answer that rests on a cut list says so", async () => {
  const args = ["alu8", "observations/alu8-batch.csv", "--device", "2", "--all", "--limit", "1"];
  for (const command of ["suspects", "next"])
    expect(await only(command, ...args)).toMatchObject({ status: "limit", exact: false });
  expect((await circdiag(["report", ...args])).stdout).toContain("rests on a cut list");
});

test("explain names values and outputs, or the refutation", async () => {
  expect(await only("explain", ...C17, "--diagnosis", "16")).toMatchObject({
    diagnosis: true,
    minimal: true,
    gates: [{ gate: "16", accountsFor: ["22"], values: [{ vector: 1, value: 0 }] }],
  });
  expect((await circdiag(["explain", ...C17, "--diagnosis", "19"])).stdout).toContain(
    "Not a diagnosis: on vector 1, these gates cannot give 22 the value measured.",
  );
  expect(await only("explain", ...C17, "--diagnosis", "16/1")).toMatchObject({ diagnosis: false });
  expect((await circdiag(["explain", ...C17, "--diagnosis", "61"])).stderr).toContain("Did you mean 16?");
});

test("following next ends at the one gate", async () => {
  const vector = "1=1,2=0,3=0,6=0,7=1,22=1,23=1";
  const { probes } = await only("next", "c17", "--observe", vector, "--fault-model", "stuck-at");
  expect(probes.map(({ net }) => net)).toEqual(["10", "16"]);
  expect((await only("diagnose", "c17", "--observe", `${vector},10=0`, "--fault-model", "stuck-at")).diagnoses).toEqual(
    [["10/0"]],
  );
});

test("when no stuck-at fault fits, the nearest are listed", async () => {
  await circdiag(["observe", "adder4", "--inject", "1", "--vectors", "20", "-o", path("inverted.csv")]);
  const args = ["diagnose", "adder4", path("inverted.csv"), "--fault-model", "stuck-at", "--max-size", "1"];
  expect((await circdiag(args)).stdout).toMatch(
    /No stuck-at diagnosis fits within 1 fault[\s\S]*vectors missed\n +\w+\/[01]/,
  );
  expect((await only(...args)).nearest[0]).toMatchObject({ fault: expect.any(String), misses: expect.any(Array) });
});

test.each([
  ["no diagnosis fits", ["--observe", "1=1,3=1,22=0", "--observe", "1=1,3=1,22=1", "--healthy", "10,22"], true],
  ["no output is measured", ["--observe", "1=1,3=1"], true],
  ["the device passes", ["--observe", "1=1,3=1,22=1"], false],
])("whether clearing every gate means anything when %s", async (_, args, vacuous) => {
  const { cleared, notes } = await only("suspects", "c17", ...args, "--cleared");
  expect([cleared.length, notes.join().includes("None is shown to be good")]).toEqual([6, vacuous]);
});

test("rates that favour a larger diagnosis are pointed out, and the page says what it rests on", async () => {
  const circuit = write("split.bench", "INPUT(a)\nOUTPUT(p)\nOUTPUT(q)\nstem = BUF(a)\np = BUF(stem)\nq = BUF(stem)");
  const args = (rate) => [
    circuit,
    "--observe",
    "a=0,p=1,q=1",
    "--priors",
    write("rates.csv", `stem,${rate}\ndefault,0.2\n`),
  ];
  const notes = async (...flags) => (await only("suspects", ...flags)).notes.join();
  expect(await notes(...args(0.001))).toContain("these rates favour larger ones");
  expect([await notes(...args(0.1)), await notes(...args(0.001), "--all")]).toEqual(["", ""]);
  expect((await circdiag(["report", ...args(0.001), "--fault-model", "stuck-at"])).stdout).toMatch(
    /favour larger[\s\S]*Fault model: stuck-at[\s\S]*stem 0.001, default 0.2[\s\S]*Only the smallest/,
  );
});

test("a report whose time is up is drawn plainly, and says so", async () => {
  const gates = Array.from({ length: 20_000 }, (_, i) => `n${i + 1} = NOT(n${i})`);
  const chain = write("chain.bench", ["INPUT(n0)", "OUTPUT(n20000)", ...gates].join("\n"));
  const { stdout } = await circdiag(["report", chain, "--observe", "n0=0,n20000=1", "--timeout", "0.15"]);
  expect(stdout).toMatch(/<svg class="schematic"[\s\S]*class="wire"[\s\S]*Time ran out/);
});

test.each([
  [[], "Download all 3 diagnoses as CSV"],
  [["--healthy", "10,16"], "Download the diagnosis as CSV"],
  [["--max-size", "0"], undefined],
])("the report's link to its CSV with %j", async (flags, words) => {
  const { stdout } = await circdiag(["report", "c17", "observations/c17.csv", ...flags]);
  expect(/Download[^<]*/.exec(stdout)?.[0]).toBe(words);
});
