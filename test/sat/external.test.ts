import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { circdiagJson, installed, scratch, spawned, until } from "../helpers/environment.js";

const { path, write } = scratch();
mkdirSync(path("tmp"));
const env = { TMPDIR: path("tmp") };
const script = (name, body) => write(name, `#!/bin/sh\n${body}\n`, 0o755);
const using = (solver, ...flags) =>
  spawned(["diagnose", "c17", "observations/c17.csv", "--all", "--solver", solver, ...flags], { env });

test.each([
  ["crashes", "kill -SEGV $$", "crashed with SIGSEGV"],
  ["fails", "echo 's UNSATISFIABLE'; echo 'out of memory' >&2; exit 1", "exit code 1: out of memory"],
  ["prints nonsense", "echo hello", 'got "hello"'],
  ["prints nothing", "exit 20", "got nothing"],
  ["gives up", "echo 's UNKNOWN'", 'got "s UNKNOWN"'],
  ["contradicts itself", "echo 's UNSATISFIABLE'; exit 10", "gave no answer"],
  ["makes up a model", "echo 's SATISFIABLE'; echo 'v 1 2 0'; exit 10", "does not satisfy the formula"],
  ["always refutes", "echo 's UNSATISFIABLE'; exit 20", "cannot be trusted"],
])("a solver that %s is an error, not an answer", async (name, body, message) => {
  expect(await using(script(name, body))).toMatchObject({
    exitCode: 1,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(path("tmp"))).toEqual([]);
});

test("a file that is no program is an error", async () => {
  expect((await using(write("plain", "text"))).stderr).toContain("could not be started");
});

const running = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));

test.skipIf(process.platform !== "linux").each([
  ["timeout", 3],
  ["SIGINT", 130],
  ["SIGTERM", 130],
])("after a %s, neither the solver's children nor its files are left", async (cause, code) => {
  const pidFile = path(`${cause}.pid`);
  const solver = script(
    cause,
    `trap '' TERM INT; sleep 600 & echo $! > '${pidFile}.new'; mv '${pidFile}.new' '${pidFile}'; wait`,
  );
  const child = using(solver, ...(cause === "timeout" ? ["--timeout", "6"] : []));
  await until(() => existsSync(pidFile));
  if (cause !== "timeout") child.kill(cause);
  expect((await child).exitCode).toBe(code);
  await until(() => !running(Number(readFileSync(pidFile, "utf8"))));
  expect(readdirSync(path("tmp"))).toEqual([]);
});

test.skipIf(!installed("cadical"))("a path is text, whatever a shell would make of it", async () => {
  const { stdout } = await using(script("my solver; $(false)", 'exec cadical "$1"'));
  expect(stdout).toContain("{10, 16, 22}");
});

test.skipIf(!installed("cadical"))("a script may open its standard input as a file", async () => {
  expect((await using(script("piped", "cat /dev/stdin | cadical -q"))).stdout).toContain("{10, 16, 22}");
});

for (const solver of ["cadical", "minisat", "kissat", "clasp"]) {
  test.skipIf(!installed(solver))(`${solver} gives the embedded solver's groups`, async () => {
    const groups = async (flags) => {
      const { results } = await circdiagJson(["diagnose", "alu8", "observations/alu8-batch.csv", "--groups", ...flags]);
      return results.map(({ seconds, ...rest }) => rest);
    };
    expect(await groups(["--solver", solver])).toEqual(await groups([]));
  });
}

test.skipIf(!installed("clasp"))("clasp's exit code 30 is a model", async () => {
  expect((await using("clasp", "--engine", "core")).stdout).toContain("The list is complete.");
});
