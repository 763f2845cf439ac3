import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { execa, execaSync } from "execa";
import { afterAll } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli.cjs");

/** The public data, if there is any. Tests that need it are reported as skipped otherwise. */
export const DATA = process.env.CIRCDIAG_DATA ? resolve(process.env.CIRCDIAG_DATA) : undefined;

export function installed(program) {
  const found = execaSync("sh", ["-c", 'command -v "$1"', "sh", program], { reject: false }).exitCode === 0;
  const required = (process.env.CIRCDIAG_REQUIRE ?? "").split(",");
  if (!found && required.includes(program)) throw new Error(`${program} is required, but not installed`);
  return found;
}

/** A folder that is removed after the file's tests. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "circdiag-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (...names) => join(folder, ...names);
  const write = (name, content, mode) => {
    writeFileSync(path(name), content, { mode });
    return path(name);
  };
  return { folder, path, write };
}

export const circdiag = (args, options = {}) =>
  execa(process.execPath, [CLI, ...args], { reject: false, cwd: ROOT, ...options });

export async function circdiagJson(args, options) {
  const { stdout, stderr, exitCode } = await circdiag([...args, "--format", "json"], options);
  if (exitCode !== 0) throw new Error(`exit code ${exitCode}: ${stderr}`);
  return JSON.parse(stdout);
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries > 3000) throw new Error("the condition never came true");
    await new Promise((done) => setTimeout(done, 20));
  }
}
