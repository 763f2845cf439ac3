// Runs the manual: every circdiag command in a shell block, every JavaScript block, and the output shown after a command.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { CLI, ROOT, scratch } from "./helpers/environment.js";

const { folder, path, write } = scratch();
for (const name of ["circuits", "observations", "theories"]) cpSync(name, path(name), { recursive: true });
for (const name of ["bin", "node_modules"]) mkdirSync(path(name));
symlinkSync(CLI, path("bin", "circdiag"));
symlinkSync(ROOT, path("node_modules", "circdiag"));
const run = execa({ cwd: folder, env: { PATH: `${path("bin")}:${process.env.PATH}` } });

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const examples = pages.flatMap((page) =>
  [...readFileSync(page, "utf8").matchAll(/^```(sh|js)\n([^`]*)```\n(?:\n```\n([^`]*)```)?/gm)].flatMap(
    ([, language, code, shown]) => {
      if (language === "js") return [[page, "its JavaScript", code, shown]];
      const commands = code
        .split("\n")
        .flatMap((line) => /^(?:npm ci && )?(?:npx )?(circdiag .*)/.exec(line)?.[1] ?? []);
      return commands.map((command, i) => [page, command, undefined, i === commands.length - 1 ? shown : undefined]);
    },
  ),
);

test.each(examples)("%s: %s", async (_, command, program, shown) => {
  const { stdout, exitCode } = await (program ? run`node ${write("example.mjs", program)}` : run`sh -c ${command}`);
  expect(exitCode).toBe(0);
  if (shown) expect(`${stdout}\n`).toBe(shown);
  for (const [, printed] of program?.matchAll(/; \/\/ (.*)/g) ?? []) expect(stdout.split("\n")).toContain(printed);
});
