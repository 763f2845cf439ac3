import { cpSync, readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { execa, execaSync } from "execa";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { WorkbenchPage } from "../../bench/lib/workbench-page.js";
import { EXAMPLES, SOURCE_EXAMPLE } from "../../src/workbench/examples.js";
import { CLI, circdiag, installed, scratch } from "../helpers/environment.js";

const { folder, path, write } = scratch();
const BOARD = EXAMPLES["A board"];
const timeless = (text) => text.replace(/"seconds":[\d.e-]+/g, "").trim();

test("without -o the page goes to a temporary file, and it is under 5 MB", async () => {
  const { stdout } = await circdiag(["workbench"], { env: { TMPDIR: folder } });
  expect(stdout.startsWith(folder)).toBe(true);
  expect(statSync(stdout).size).toBeLessThan(5e6);
});

describe.skipIf(!installed("chromium"))("in Chromium", () => {
  let [browser, bench, page] = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: execaSync("sh", ["-c", "command -v chromium"]).stdout });
    await circdiag(["workbench", "-o", path("page.html")]);
    for (const file of Object.values({ ...EXAMPLES, ...SOURCE_EXAMPLE }).flat()) cpSync(file, path(basename(file)));
  });
  afterAll(() => browser.close());
  afterEach(async () => {
    await page.context().close();
    expect(bench.troubles).toEqual([]);
  });

  async function open(first, file = "page.html") {
    bench = await WorkbenchPage.open(browser, path(file));
    page = bench.page;
    await bench.after(() => (Array.isArray(first) ? bench.choose(first) : bench.click(first)));
  }
  const press = (name) => bench.after(() => bench.click(name));
  const suspects = () => page.locator(".suspects button").allTextContents();

  /** Each download is what the command beside it writes. */
  async function expectSameAsCommands(endings = ["csv", "json"]) {
    const commands = await page.locator(".command").allTextContents();
    expect(commands).toHaveLength(2);
    for (const command of commands.flatMap((line) => endings.map((ending) => line.replace(/csv$/, ending)))) {
      const name = command.split(" ").at(-1);
      await execa("sh", ["-c", command.replace("circdiag", `"${process.execPath}" "${CLI}"`)], {
        cwd: folder,
        reject: false,
      });
      expect(timeless(await bench.download(name)), command).toBe(timeless(readFileSync(path(name), "utf8")));
    }
  }

  test.each([
    ["A board", "bit1_and1/1"],
    ["A chip", "u_p2/0"],
    ["A trace", "c2/1"],
  ])("%s is answered as on the command line", async (example, first) => {
    await open(example);
    expect(await page.locator(".defects button").first().textContent()).toBe(first);
    expect(await page.locator("svg.schematic .part.suspect").count()).toBeGreaterThan(0);
    await expectSameAsCommands();
  });

  test("the solver works in the page too", async () => {
    await circdiag(["observe", "alu8", "--inject", "8", "--stuck-at", "--vectors", "12", "-o", path("many.csv")]);
    cpSync("circuits/alu8.bench", path("alu8.bench"));
    await open([path("alu8.bench"), path("many.csv")]);
    expect(await page.locator("section").textContent()).toMatch(/At least [5-8] gates must be faulty/);
    await expectSameAsCommands(["csv"]);
  });

  test("a suspect lights its path, a vector shows its values, and keys move the view", async () => {
    await open("A board");
    await page.locator(".suspects button", { hasText: "bit1_carry" }).click();
    const lit = await page.locator(".part.on-path").evaluateAll((parts) => parts.map(({ dataset }) => dataset.name));
    expect([lit.includes("bit1_carry"), lit.includes("cout"), lit.includes("s1")]).toEqual([true, true, false]);
    await page.getByLabel("Show the values of").selectOption("2");
    const [names, , healthy] = (await circdiag(["simulate", ...BOARD, "--all-nets"])).stdout
      .split("\n")
      .map((line) => line.split(","));
    await page.locator(".value.differs").first().waitFor();
    const shown = await page
      .locator(".part")
      .evaluateAll((parts) => parts.map((part) => [part.dataset.net, part.querySelector(".value").textContent[0]]));
    expect(Object.fromEntries(shown)).toEqual(Object.fromEntries(names.map((name, i) => [name, healthy[i]])));
    const left = () => page.locator("svg.schematic").evaluate((svg) => svg.viewBox.baseVal.x);
    const before = await left();
    await page.locator("svg.schematic").press("ArrowRight");
    expect(await left()).toBeGreaterThan(before);
  });

  test("a probe and a good gate shrink the suspects, as the commands shown would, and undo brings them back", async () => {
    await open("A board");
    const all = await suspects();
    await press("It reads 0");
    expect(await suspects()).toEqual(["bit1_and2", "bit1_carry"]);
    await press("Mark as good");
    expect(await suspects()).toEqual(["bit1_carry"]);
    write("measurements.csv", await bench.download("measurements.csv"));
    await expectSameAsCommands();
    await page.locator("#net").fill("nowhere");
    await bench.click("It reads 1");
    expect(await page.locator("aside .problem").textContent()).toMatch(/has no net "nowhere"/);
    for (const _ of [1, 2]) await press("Undo");
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Undo");
    expect(await suspects()).toEqual(all);
  });

  test("dropped files are told apart by content, a bad one gets its line, and names stay text", async () => {
    const odd = "<img/src=x>";
    await open([
      write(
        "first",
        gzipSync(`INPUT(a)\nOUTPUT(y)\n${odd.replace("=", "")} = NOT(a)\ny = BUF(${odd.replace("=", "")})\n`),
      ),
    ]);
    expect(await page.getByRole("status").textContent()).toMatch(/^Now add measurements/);
    const files = { [`it's ${odd.replace("/", " ")}`]: "a,y\n1,1\n", "wrong.csv": "a,y\n1,0\n0,7\n" };
    for (const [name, text] of Object.entries(files)) write(name, text);
    await bench.after(() =>
      page.evaluate((given) => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of Object.entries(given)) dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      }, files),
    );
    expect(await page.locator(".problem").textContent()).toMatch(/^wrong\.csv:3: .*"7"/);
    expect([await suspects(), await page.locator("img").count()]).toEqual([["<img/srcx>", "y"], 0]);
    expect(await page.locator("main .warning").textContent()).toMatch(/1 file could not be read/);
    await expectSameAsCommands(["csv"]);
  });

  test("a lot of logs has its chart, and each device its answer", async () => {
    await circdiag([
      "observe",
      "circuits/acc4.v",
      "--patterns",
      "observations/acc4.stil",
      "--inject",
      "1",
      "--stuck-at",
      "--devices",
      "3",
      "-o",
      folder,
    ]);
    await open(["acc4.v", "acc4.stil", "die1.fail", "die2.fail", "die3.fail"].map((name) => path(name)));
    expect(await page.locator("article h2").textContent()).toBe("The lot: 3 of 3 devices failed");
    await bench.after(() => page.getByLabel("Device").selectOption({ label: "die3" }));
    expect(await page.locator("section h2").textContent()).toMatch(/^die3: /);
    await expectSameAsCommands(["json"]);
  });

  test("measurements can be typed, by keyboard and on a narrow screen", async () => {
    await open(["circuits/c17.bench"]);
    await page.setViewportSize({ width: 360, height: 700 });
    await page.getByRole("button", { name: "Type measurements" }).press("Enter");
    await page.locator(".grid input:focus").waitFor();
    await page.keyboard.type("1000111");
    await bench.after(() => page.keyboard.press("Enter"));
    expect(await suspects()).toEqual(["10", "16", "22"]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  test("Stop keeps the devices that were done, and says that the rest is cut", async () => {
    await circdiag([
      "observe",
      "mult16",
      "--inject",
      "8",
      "--vectors",
      "100",
      "--devices",
      "50",
      "-o",
      path("hard.csv"),
    ]);
    const easy = (await circdiag(["observe", "mult16", "--inject", "1", "--stuck-at", "--vectors", "50"])).stdout;
    await open(["circuits/mult16.bench"]);
    await bench.after(async () => {
      await bench.choose([write("easy.csv", easy), path("hard.csv")]);
      await page.getByText(/Locating: device ([2-9]|\d\d) of/).waitFor();
      await bench.click("Stop");
    });
    expect(await page.locator(".progress").textContent()).toMatch(/^Stopped/);
    const { results } = JSON.parse(await bench.download("defects.json"));
    expect([results.length, results[0].status, results[0].defects.length, results.at(-1).status]).toEqual([
      51,
      "complete",
      1,
      "interrupted",
    ]);
    expect(await page.locator(".after .warning").textContent()).toMatch(/not complete/);
  });

  test("following the hints finds the hidden fault in as many probes as next takes", async () => {
    await open("Find a hidden fault");
    while ((await page.locator(".verdict").count()) === 0) {
      await bench.click("Hint");
      await press("Probe");
    }
    const [, gate, value] = /^Found: (\S+) is stuck at (\d).* A draw\.$/.exec(
      await page.locator(".verdict").textContent(),
    );
    expect(await suspects()).toContain(`${gate}/${value}`);
  });

  test("files that come while a fault is being hidden stay, a dump is taken as cycles, and namesakes are told apart", async () => {
    await open("A board");
    const dump = { name: "t.vcd", mimeType: "text/plain", buffer: readFileSync("observations/counter4-spec.vcd") };
    const netlist = { ...dump, name: "counter4.v", buffer: readFileSync("circuits/counter4.v") };
    await bench.after(async () => {
      await bench.click("Find a hidden fault");
      await page.getByLabel(/Choose files/).setInputFiles([netlist, dump, dump]);
    });
    await expect
      .poll(() => page.locator(".command").allTextContents(), { timeout: 30_000 })
      .toContain("circdiag locate counter4.v t.vcd 't(2).vcd' --sequential -o defects.csv");
  });

  test("source needs the page with Yosys", async () => {
    await open(SOURCE_EXAMPLE["A design"]);
    expect(await page.locator(".problem").textContent()).toMatch(/--with-yosys/);
    await page.context().close();
    await circdiag(["workbench", "--with-yosys", "-o", path("large.html")]);
    await open("A design", "large.html");
    expect(await page.locator(".statements a").first().textContent()).toBe("fifo.v:39:16");
    await expectSameAsCommands(["csv"]);
  });
});
