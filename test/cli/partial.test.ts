import { existsSync, readdirSync, readFileSync } from "node:fs";
import { hostname } from "node:os";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { circdiag, circdiagJson, scratch, spawned, until } from "../helpers/environment.js";

const { folder, path, write } = scratch();
const rowsOf = (name) => parse(readFileSync(path(name)), { columns: true });
const HEADER = "device,1,2,3,6,7,22,23\n";
const MIXED = write("mixed.csv", `${HEADER}fine,1,0,0,0,1,0,1\none,1,0,0,0,1,1,1\ntwo,1,0,0,0,1,1,0\n`);
const TOO_HARD = ["mult16", "observations/mult16.csv", "--timeout", "0.000001"];

test("the summary has a row for every device, also for one without a diagnosis", async () => {
  await circdiag([
    "diagnose",
    "c17",
    MIXED,
    "--max-size",
    "1",
    "--limit",
    "2",
    "--format",
    "csv",
    "--summary",
    path("s.csv"),
  ]);
  expect(readFileSync(path("s.csv"), "utf8").replace(/,[\d.e-]+$/gm, "")).toBe(
    "device,status,size,count,listed,lowerBound,best,seconds\nfine,complete,0,1,1,0,\none,limit,1,3,2,1,\ntwo,complete,,0,0,2,\n",
  );
});

test("the summary counts the rows that were written before a stop", async () => {
  const outputs = Array.from({ length: 40 }, (_, i) => `y${i}`);
  const circuit = write(
    "wide.bench",
    `INPUT(a)\n${outputs.map((y) => `OUTPUT(${y})\nn${y} = BUF(a)\n${y} = BUF(n${y})\n`).join("")}`,
  );
  const flags = ["--limit", "0", "--timeout", "0.05", "-o", path("rows.csv"), "--summary", path("s.csv")];
  await circdiag(["diagnose", circuit, "--observe", `a=0,${outputs.map((y) => `${y}=1`)}`, ...flags]);
  const rows = readFileSync(path("rows.csv"), "utf8").split("\n").length - 2;
  expect(rowsOf("s.csv")).toMatchObject([{ status: "timeout", listed: String(rows) }]);
});

test.each(["diagnose", "suspects", "next"])(
  "a stop of %s that found nothing leaves an existing CSV",
  async (command) => {
    const kept = write("kept.csv", "precious");
    const { exitCode, stderr } = await circdiag([command, ...TOO_HARD, "-o", kept]);
    expect([exitCode, readFileSync(kept, "utf8"), stderr]).toEqual([
      3,
      "precious",
      expect.stringContaining("left as it was"),
    ]);
    await circdiag([command, ...TOO_HARD, "-o", path(`${command}.csv`)]);
    expect(readFileSync(path(`${command}.csv`), "utf8")).toMatch(/^device,.*\n$/);
  },
);

test.each([
  ["diagnose", "1"],
  ["diagnose", "2"],
  ["suspects", "1"],
])("an interrupted batch of %s on %s threads says so in one line", async (command, jobs) => {
  await circdiag(["observe", "mult8", "--random", "5000", "-o", path("many.csv")]);
  const [name, summary] = [`${command}${jobs}.json`, command === "diagnose" ? ["--summary", path("s.csv")] : []];
  const child = spawned([
    command,
    "mult8",
    path("many.csv"),
    "--limit",
    "1",
    "--jobs",
    jobs,
    "-o",
    path(name),
    ...summary,
  ]);
  await until(() => readdirSync(folder).some((entry) => entry.startsWith(`.${name}`)));
  child.kill("SIGINT");
  const { exitCode, stderr } = await child;
  expect([exitCode, stderr.match(/interrupted/gi).length <= 4]).toEqual([130, true]);
  expect(stderr).toMatch(/Interrupted: 4,\d+ more of the 5,000 devices got no answer/);
  expect(JSON.parse(readFileSync(path(name), "utf8")).results).toHaveLength(5000);
  if (summary.length > 0)
    expect(rowsOf("s.csv")[4999]).toMatchObject({ device: "5000", status: "interrupted", listed: "0" });
});

test("the scratch files of dead runs go, and those of live runs and other machines stay", async () => {
  const [host, dead] = [hostname().replace(/\W/g, "_"), 2 ** 30];
  const files = [
    `out.csv.${dead}`,
    `b.csv.${host}-${dead}`,
    `c.csv.${host}-${process.ppid}`,
    `d.csv.elsewhere-${dead}`,
  ].map((name) => write(`.${name}.part`, "x"));
  await circdiag(["diagnose", "c17", MIXED, "-o", path("out.csv")]);
  expect(files.map(existsSync)).toEqual([false, false, true, true]);
});

test("diagnose takes --device, and points to report for a page", async () => {
  expect((await circdiagJson(["diagnose", "c17", MIXED, "--device", "two"])).results).toMatchObject([{ size: 2 }]);
  expect(await circdiag(["diagnose", "c17", MIXED, "-o", path("x.html")])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("circdiag report"),
  });
});
