import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { execa } from "execa";
import { beforeAll, expect, test } from "vitest";
import { deviceProgress } from "../../src/cli/terminal.js";
import { CLI, circdiag, circdiagJson, installed, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const design = ["circuits/acc4.v", "--patterns", "observations/acc4.stil"];
const lot = [...design, path("lot")];
const timeless = (answer) => ({ ...answer, results: answer.results.map(({ seconds, ...rest }) => rest) });
let whole = { results: [], recurring: [] };

beforeAll(async () => {
  await circdiag(["observe", ...design, "--inject", "1", "--stuck-at", "--devices", "55", "-o", path("lot")]);
  await circdiag(["observe", ...design, "--inject", "1", "--defect", "chain", "-o", path("lot", "chain.fail")]);
  write("lot/good.fail", "");
  whole = timeless(await circdiagJson(["locate", ...lot, "--jobs", "1"]));
});

test("two threads give the same", async () => {
  expect(timeless(await circdiagJson(["locate", ...lot, "--jobs", "2"]))).toEqual(whole);
});

test("shards merge to one run, with what recurs", async () => {
  const parts = [1, 2, 3].map((index) => path(`part-${index}.json`));
  const shard = (index) => ["locate", ...lot, "--shard", `${index}/3`, "-o", path(`part-${index}.json`)];
  if (installed("parallel"))
    await execa("parallel", ["--will-cite", process.execPath, CLI, ...shard("{}"), ":::", "1", "2", "3"]);
  else for (const index of [1, 2, 3]) await circdiag(shard(index));
  expect([timeless(await circdiagJson(["merge", ...parts])), whole.recurring.length > 3]).toEqual([whole, true]);
  for (const format of ["csv", "table"])
    expect((await circdiag(["merge", ...parts, "--format", format])).stdout).toBe(
      (await circdiag(["locate", ...lot, "--format", format])).stdout,
    );
  await circdiag([...shard(3), "--limit", "5"]);
  expect((await circdiag(["merge", ...parts])).stderr).toMatch(/other options/);
});

test("the summary has a row for every log, also for one that cannot be read", async () => {
  const { exitCode } = await circdiag([
    "locate",
    ...lot,
    write("bad.fail", "7 nowhere"),
    "--summary",
    path("summary.csv"),
  ]);
  const rows = parse(readFileSync(path("summary.csv")), { columns: true });
  expect([exitCode, rows.pop()]).toEqual([2, expect.objectContaining({ device: "bad", status: "unreadable" })]);
  expect(rows.map(({ device, failures, best }) => [device, Number(failures), best])).toEqual(
    whole.results.map(({ device, failures, defects }) => [device, failures, defects[0]?.candidates[0].name ?? ""]),
  );
});

test("a report opens with what recurs most", async () => {
  const { stdout } = await circdiag(["report", ...lot]);
  const [{ nets, devices }] = whole.recurring;
  expect(stdout).toContain("56 of 57 devices");
  expect(/<g><title>([^<]*)/.exec(stdout)[1]).toMatch(
    new RegExp(`^${nets[0].replace(/\W/g, "\\$&")}.*: ${devices.length} devices$`),
  );
  expect(Number(/<rect [^>]*width="([\d.]+)"/.exec(stdout)[1])).toBeCloseTo((300 * devices.length) / 56, 0);
  expect(stdout).toMatch(/Cell types.*<title>\w+_X1: /s);
});

test("the progress bar fills", () => {
  expect(deviceProgress(50, 100)).toBe(" [############------------] device 51 of 100");
});

test("two stuck pins come before a bridge that does the same by chance, unless its nets touch", async () => {
  const others = Array.from({ length: 100 }, (_, i) => `n${i} = XOR(a, b)`);
  const netlist = write(
    "two.bench",
    `INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\ny = NOT(a)\nz = NOT(b)\n${others.join("\n")}`,
  );
  const operands = ["locate", netlist, write("two.csv", "a,b,y,z\n0,1,0,0\n1,0,0,0")];
  const [plain] = (await circdiagJson(operands)).results;
  expect(plain.defects.map(({ candidates }) => candidates[0].kind)).toEqual(["stuck-at", "stuck-at"]);
  expect([plain.least, plain.notes]).toEqual([
    false,
    [expect.stringContaining("Fewer defects would fit with a bridge")],
  ]);
  const [near] = (await circdiagJson([...operands, "--neighbours", write("near.csv", "y,z")])).results;
  expect(near.defects.map(({ candidates }) => candidates[0].name)).toEqual(["y & z"]);
});
