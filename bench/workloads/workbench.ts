/** The workbench in Chromium, beside the command line. */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { LocateResult } from "../../src/locate/result.js";
import { median, Skipped, seconds, type Workload } from "../lib/harness.js";
import { WorkbenchPage } from "../lib/workbench-page.js";
import { firstNames, injectedLogs, scanDesign, stuckPinsFlags } from "./chips.js";

const LOGS = 200;

export const inBrowser: Workload = async (bench) => {
  const executablePath = bench.peer("chromium");
  if (!executablePath) throw new Skipped("it needs Chromium");
  const [netlist, measurements, file] = [bench.data("iscas85", "c7552.bench"), bench.file("csv"), bench.file("html")];
  bench.whole(["workbench", "-o", file]);
  bench.whole([
    "observe",
    netlist,
    "--inject",
    "2",
    "--stuck-at",
    "--vectors",
    "200",
    "--keep-passing",
    "--devices",
    "40",
    "-o",
    measurements,
  ]);
  const { results } = bench.processes<LocateResult>([["locate", netlist, measurements, "--jobs", "1"]]);
  const browser = await (await import("playwright-core")).chromium.launch({ executablePath });
  try {
    const boards = await WorkbenchPage.open(browser, file);
    await boards.after(() => boards.choose([netlist, measurements]));
    const there: LocateResult[] = JSON.parse(await boards.download("defects.json")).results;
    bench.agree(
      "the same first ranks",
      there.map((result, i) => firstNames(result).join() === firstNames(results[i]).join()),
    );
    const [own, theirs] = [there, results].map((all) => all.map((result) => result.seconds));
    bench.ratio("the search on c7552: the command line", theirs, own, { total: 0.5 });

    const design = scanDesign(bench, "s38417");
    const folder = injectedLogs(bench, design, LOGS, ...stuckPinsFlags(1))[0].at(-1) as string;
    const chips = await WorkbenchPage.open(browser, file);
    await chips.page.evaluate(
      "gaps = []; last = performance.now(); setInterval(() => gaps.push(-last + (last = performance.now())), 10)",
    );
    const started = performance.now();
    await chips.after(() =>
      chips.choose([design.netlist, design.patterns, ...readdirSync(folder).map((name) => join(folder, name))]),
    );
    const gaps = await chips.page.evaluate<number[]>("gaps");
    bench.note(
      `${LOGS} logs of s38417 take ${seconds((performance.now() - started) / 1000)}. A timer of 10 ms waits ${median(gaps).toFixed(0)} ms at the median, and ${Math.max(...gaps).toFixed(0)} ms at worst`,
    );
    bench.agree("no error and no request", [boards.troubles.length + chips.troubles.length === 0]);
  } finally {
    await browser.close();
  }
};
