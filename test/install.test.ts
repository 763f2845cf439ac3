// Installs the package as a user would. It needs the npm registry or a warm cache, so it runs in CI only.
import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { CERTIFICATES, ROOT, scratch } from "./helpers/environment.js";

const { path, write } = scratch();

const PROGRAM = `
import { createDevice, diagnose, readCircuit } from "circdiag";
import { parseBench } from "circdiag/iscas-bench-parser";
const circuit = await readCircuit("c17");
const device = createDevice(circuit, "board", [{ 1: 1, 2: 0, 3: 0, 6: 0, 7: 1, 22: 1, 23: 0 }]);
for await (const result of diagnose(circuit, [device])) console.log(result.size, parseBench("INPUT(a)").statements.length);
`;

describe.skipIf(!process.env.CIRCDIAG_REQUIRE)("outside the checkout", () => {
  async function snapshot() {
    if (existsSync(path("source"))) return;
    const { stdout } = await execa("git", ["ls-files", "--cached", "--others", "--exclude-standard"], { cwd: ROOT });
    for (const file of stdout.split("\n").filter((name) => existsSync(join(ROOT, name))))
      cpSync(join(ROOT, file), path("source", file));
    const git = execa({ cwd: path("source") });
    await git`git init -q`;
    await git`git add .`;
    await git`git -c user.name=test -c user.email=test@example.invalid commit -qm snapshot`;
  }

  async function packed() {
    const npm = execa({ cwd: path("source"), env: CERTIFICATES });
    // The other way has shown that a fresh install builds.
    symlinkSync(join(ROOT, "node_modules"), path("source", "node_modules"));
    await npm`npm pack`;
    return path(
      "source",
      readdirSync(path("source")).find((name) => name.endsWith(".tgz")),
    );
  }

  test.each(["git", "pack"])(
    "installed from %s, the binary, the library and its types work",
    { timeout: 300_000 },
    async (way) => {
      await snapshot();
      mkdirSync(path(way));
      write(`${way}/package.json`, '{"type": "module", "private": true}');
      const user = execa({ cwd: path(way), env: CERTIFICATES });
      await user`npm install --prefer-offline ${way === "git" ? `git+file://${path("source")}` : await packed()}`;
      const { stdout } =
        await user`node_modules/.bin/circdiag diagnose c17 node_modules/circdiag/observations/c17.csv --all`;
      expect(stdout).toContain("{10, 16, 22}");
      expect((await user`node_modules/.bin/circdiag workbench -o page.html`).stdout).toBe("page.html");
      write(`${way}/use.ts`, PROGRAM);
      await user`${join(ROOT, "node_modules/.bin/tsc")} --strict --module nodenext --target es2023 use.ts`;
      expect((await user`node use.js`).stdout).toBe("2 1");
    },
  );
});
