import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { execaSync } from "execa";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { circdiag, DATA, installed, scratch } from "../helpers/environment.js";

const { path, write } = scratch();

describe.skipIf(!installed("chromium"))("the report in Chromium", () => {
  let browser = null;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: execaSync("sh", ["-c", "command -v chromium"]).stdout });
  });
  afterAll(() => browser.close());

  async function open(...args) {
    expect((await circdiag(["report", ...args, "-o", path("report.html")])).exitCode).toBe(0);
    const page = await browser.newPage();
    const troubles = [];
    page.on("pageerror", (error) => troubles.push(error.message));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || troubles.push(request.url()));
    await page.goto(pathToFileURL(path("report.html")).href);
    const names = (selector) => page.locator(selector).evaluateAll((parts) => parts.map((part) => part.dataset.name));
    const view = () =>
      page.locator("svg").evaluate(({ viewBox: { baseVal } }) => ({ x: baseVal.x, width: baseVal.width }));
    return { page, troubles, names, view };
  }

  test("marks, paths, search, zoom, pan and the download", async () => {
    const { page, troubles, names, view } = await open("c17", "observations/c17.csv");
    expect([await names(".suspect"), await names(".wrong")]).toEqual([["10", "16", "22"], ["22"]]);

    await page.selectOption("select", { label: "16" });
    expect([await names(".part.on-path"), await names(".faulty"), await page.locator(".wire.on-path").count()]).toEqual(
      [["16", "22"], ["16"], 1],
    );

    await page.fill("input", "19");
    expect(await names(".found")).toEqual(["19"]);

    const before = await view();
    await page.locator("svg").hover();
    await page.mouse.wheel(0, -300);
    await expect.poll(async () => (await view()).width).toBeLessThan(before.width);
    const zoomed = await view();
    const { x, y } = await page.locator("svg").boundingBox();
    await page.mouse.down();
    await page.mouse.move(x + 20, y + 20);
    await page.mouse.up();
    expect((await view()).x).toBeGreaterThan(zoomed.x);

    const [download] = await Promise.all([page.waitForEvent("download"), page.click("a[download]")]);
    expect(readFileSync(await download.path(), "utf8")).toBe(
      "device,diagnosis,size,gates\nc17,1,1,10\nc17,2,1,16\nc17,3,1,22\n",
    );
    expect(troubles).toEqual([]);
  });

  test("names are text, never markup", async () => {
    const name = "</script><img/src/onerror>\"'&lt;";
    const circuit = write("<i>.bench", `INPUT(a)\nOUTPUT(y)\n${name} = NOT(a)\ny = NOT(${name})`);
    const { page, troubles, names } = await open(circuit, write("log.csv", "device,a,y\n<b>bold</b>,0,1\n"));
    expect([await names(".suspect"), await page.locator("img, b, i").count(), troubles]).toEqual([[name, "y"], 0, []]);
    expect(await page.locator("h2").textContent()).toContain("<b>bold</b>");
  });

  test.skipIf(!DATA)("c7552 is drawn as a neighbourhood that holds the fault and its path", async () => {
    const circuit = `${DATA}/iscas85/c7552.bench`;
    const { stdout } = await circdiag([
      "observe",
      circuit,
      "--inject",
      "1",
      "--stuck-at",
      "--vectors",
      "20",
      "-o",
      path("big.csv"),
    ]);
    const { page, troubles, names } = await open(circuit, path("big.csv"), "--fault-model", "stuck-at");
    const label = await page.locator(".part.suspect text").first().boundingBox();
    const canvas = await page.locator("svg").boundingBox();
    expect(label.height).toBeGreaterThan(8);
    expect(
      await page
        .locator(".part.suspect")
        .evaluateAll(
          (parts, { x, width }) =>
            parts.some(
              (part) => part.getBoundingClientRect().left > x && part.getBoundingClientRect().right < x + width,
            ),
          canvas,
        ),
    ).toBe(true);
    const fault = stdout.replace("injected ", "");
    await page.selectOption("select", { label: fault });
    expect(await names(".faulty")).toEqual([fault.slice(0, -2)]);
    expect(await names(".on-path.wrong")).toEqual(await names(".wrong"));
    expect([(await names(".part")).length <= 220, troubles]).toEqual([true, []]);
  });
});
