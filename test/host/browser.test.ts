import { mkdirSync, readFileSync } from "node:fs";
import { execa, execaSync } from "execa";
import { chromium } from "playwright-core";
import { expect, test } from "vitest";
import { bundleForBrowser } from "../../scripts/browser.js";
import * as core from "../../src/core.js";
import { installed, ROOT, scratch } from "../helpers/environment.js";

const { folder, path, write } = scratch();
const FILES = Object.fromEntries(
  ["circuits/acc4.v", "circuits/counter4.v", "circuits/adder4.bench"]
    .concat(["acc4.stil", "acc4-die7.fail", "counter4.csv", "adder4.csv"].map((name) => `observations/${name}`))
    .map((file) => [file.split("/")[1], readFileSync(file, "utf8")]),
);

/** It is sent to the page as text, so it uses nothing outside itself. */
async function answers(api, files) {
  const found = [];
  const keep = async (results) => {
    for await (const { seconds, diagnoses, count, ...result } of results) found.push(result);
  };
  const adder = api.parseCircuit(files["adder4.bench"]);
  const quoted = `\uFEFF${files["adder4.csv"].replace(/\w+/, '"$&"')}`;
  const board = api.parseDevices(adder, new Uint8Array(Uint16Array.from(quoted, (c) => c.charCodeAt(0)).buffer));
  await keep(api.diagnose(adder, [...board, ...board], { all: true, maxSize: 2, jobs: 2 }));
  await keep(api.suspects(adder, board, { faultModel: "stuck-at" }));
  const chip = api.parseCircuit(files["acc4.v"]);
  await keep(api.locate(chip, api.parseDevices(chip, files["acc4-die7.fail"], { patterns: files["acc4.stil"] })));
  const [counter, options] = [api.parseCircuit(files["counter4.v"]), { sequential: true }];
  await keep(api.explain(counter, api.parseDevices(counter, files["counter4.csv"], options), ["c2"], options));
  const { html } = await api.report(adder, board);
  return [...found, html.slice(0, html.indexOf("<script>"))];
}

test.skipIf(!installed("chromium"))(
  "the core reads, diagnoses, locates and draws in a browser as in Node",
  async () => {
    const served = {
      "/": { contentType: "text/html", body: "" },
      "/core.js": { contentType: "text/javascript", body: await bundleForBrowser("src/core.ts") },
      "/cadical.wasm": { path: "node_modules/cadical-wasm/dist/cadical.wasm", contentType: "application/wasm" },
    };
    const browser = await chromium.launch({ executablePath: execaSync("sh", ["-c", "command -v chromium"]).stdout });
    try {
      const page = await browser.newPage();
      await page.route("**", (route) => route.fulfill(served[new URL(route.request().url()).pathname] ?? {}));
      await page.goto("http://localhost/");
      const there = await page.evaluate(
        `import("/core.js").then((api) => (${answers})(api, ${JSON.stringify(FILES)}))`,
      );
      expect(there).toEqual(await answers(core, FILES));
      expect([there[3].defects[0].candidates[0].name, there[5]]).toEqual(["u_p2/0", expect.stringContaining("<svg")]);
    } finally {
      await browser.close();
    }
  },
);

test("what needs Node cannot be bundled", async () => {
  await expect(bundleForBrowser("src/files/circuits.ts")).rejects.toThrow('Could not resolve "node:fs"');
});

test.each([
  ['export { join } from "node:path";', "noNodejsModules"],
  ["export const here = process.cwd();", "noRestrictedGlobals"],
  ['export { readSource } from "../files/read.js";', "noRestrictedImports"],
])("the linter keeps %s out of the core", async (line, rule) => {
  write("biome.json", JSON.stringify({ ...JSON.parse(readFileSync("biome.json", "utf8")), vcs: undefined }));
  const lint = async (place) => {
    mkdirSync(path("src", place), { recursive: true });
    const file = write(`src/${place}/new.ts`, `${line}\n`);
    return execa(`${ROOT}/node_modules/.bin/biome`, ["lint", file], { cwd: folder, reject: false });
  };
  expect(await lint("locate")).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(rule) });
  expect(await lint("cli")).toMatchObject({ exitCode: 0 });
});
