import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { fetchCircuits } from "../../src/files/catalog-fetch.js";
import { circdiag, circdiagJson, collect, DATA, scratch } from "../helpers/environment.js";

const { folder, path, write } = scratch();
const TEXT = "INPUT(a)\nOUTPUT(a)\n";

const server = createServer(({ url }, response) => {
  if (url.startsWith("/iscas/")) response.end(readFileSync(join(DATA, "iscas85", basename(url))));
  else if (url.startsWith("/gone/")) response.writeHead(404).end();
  else response.end(url.startsWith("/good/") ? TEXT : "tampered");
});
await new Promise((done) => server.listen(0, "127.0.0.1", done));
afterAll(() => server.close());
const at = (name) => `http://127.0.0.1:${server.address().port}/${name}`;

test("a download is stored once, and only with the right checksum", async () => {
  const circuits = [{ name: "tiny", sha256: createHash("sha256").update(TEXT).digest("hex") }];
  const from = (name) => collect(fetchCircuits({ url: at(name), circuits }, { cache: path("one") }));
  await expect(from("bad")).rejects.toThrow("checksum");
  await expect(from("gone")).rejects.toThrow("the server answered 404");
  expect(existsSync(path("one", "tiny.bench"))).toBe(false);
  expect(await from("good")).toEqual([{ name: "tiny", result: "stored" }]);
  expect(await from("gone")).toEqual([{ name: "tiny", result: "present" }]);
  expect(readFileSync(path("one", "tiny.bench"), "utf8")).toBe(TEXT);
});

test("fetch says that it does not use a proxy", async () => {
  const env = { CIRCDIAG_CACHE: path("proxied"), HTTPS_PROXY: at("proxy"), NODE_USE_ENV_PROXY: "" };
  const { stderr } = await circdiag(["circuits", "fetch", "--url", at("gone")], { env });
  expect(stderr).toContain("HTTPS_PROXY is set, but circuits fetch does not use a proxy");
});

test("without the suite, the commands say how to get it", async () => {
  const env = { CIRCDIAG_CACHE: path("empty") };
  expect((await circdiag(["circuits", "list"], { env })).stdout).toMatch(
    /mult16 +32 +32 +1,408 +shipped[\s\S]*c432 +ISCAS85, not fetched/,
  );
  expect(await circdiag(["observe", "c432", "--random", "1"], { env })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("circuits fetch"),
  });
  expect((await circdiag(["circuits", "fetch", "--url", at("bad")], { env })).exitCode).toBe(1);
  write("c17.bench", TEXT);
  expect(await circdiag(["circuits", "fetch", "--from", folder], { env })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("checksum"),
  });
});

test.skipIf(!DATA).each(["--url", "--from"])("after fetch %s, all 11 circuits are diagnosed by name", async (flag) => {
  const env = { CIRCDIAG_CACHE: path(flag) };
  expect(
    (await circdiag(["circuits", "fetch", flag, flag === "--url" ? at("iscas") : join(DATA, "iscas85")], { env }))
      .exitCode,
  ).toBe(0);
  for (const { name } of JSON.parse(readFileSync("circuits/iscas85.json", "utf8")).circuits) {
    const { stdout } = await circdiag(["observe", name, "--inject", "1", "--vectors", "3", "-o", path("log.csv")], {
      env,
    });
    const { results } = await circdiagJson(["diagnose", name, path("log.csv")], { env });
    expect(results[0].diagnoses).toContainEqual([stdout.replace("injected ", "")]);
  }
});
