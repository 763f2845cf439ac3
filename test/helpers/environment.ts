import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { execa } from "execa";
import { afterAll, vi } from "vitest";
import { runCommandLine } from "../../src/cli/dispatch.js";
import { host } from "../../src/host/index.js";
import { Watch } from "../../src/support/watch.js";

// Extra certificates, which only installing needs, would double the start-up of each process.
export const CERTIFICATES = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };
delete process.env.NODE_EXTRA_CA_CERTS;

// What Yosys makes is cached, and a test must not leave that in the user's home.
process.env.CIRCDIAG_CACHE ??= resolve(import.meta.dirname, "../../build/cache");

export const ROOT = resolve(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli.cjs");

// While one thread holds Yosys's module, V8 shares its code with the others, which saves a second for each design.
globalThis.yosysModule ??= await WebAssembly.compile(
  readFileSync(join(ROOT, "node_modules/@yowasp/yosys/gen/yosys.core.wasm")),
);

/** The public data, if there is any. Tests that need it are reported as skipped otherwise. */
export const DATA = process.env.CIRCDIAG_DATA ? resolve(process.env.CIRCDIAG_DATA) : undefined;

export function installed(program) {
  const found = process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));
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

/** The binary as a process, for what only a process shows: signals, pipes, standard input, the environment. */
export const spawned = (args, options = {}) =>
  execa(process.execPath, [CLI, ...args], { reject: false, cwd: ROOT, ...options });

async function inThisProcess(args, env = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const printed = { stdout: "", stderr: "" };
  const spies = Object.keys(printed).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      printed[name] += text;
      return true;
    }),
  );
  const { signal } = new AbortController();
  const exitCode = await runCommandLine(args, () => signal);
  vi.unstubAllEnvs();
  for (const spy of spies) spy.mockRestore();
  return { exitCode, stdout: printed.stdout.replace(/\n$/, ""), stderr: printed.stderr.replace(/\n$/, "") };
}

let running = Promise.resolve();

/** A command line, run in this process unless it has `input`. They share standard output, so they take turns. */
export function circdiag(args, options = {}) {
  if (options.input !== undefined) return spawned(args, options);
  running = running.then(() => inThisProcess(args, options.env));
  return running;
}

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

/**
 * Runs `work` by a clock that moves on by `step` milliseconds each time it is read. How far a search in this thread
 * gets before its time-out then depends on neither the machine nor its load.
 */
export async function withCountedTime(step, work) {
  const { now } = host;
  let time = now();
  host.now = () => {
    time += step;
    return time;
  };
  try {
    return await work();
  } finally {
    host.now = now;
    // The next pause was set by the other clock.
    await new Watch().breathe();
  }
}
