// Records what a released commit gives and stores: node test/released/record.js COMMIT CHECKOUT. Build that checkout first.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const [commit, checkout] = [process.argv[2], resolve(process.argv[3])];
const { folder, store, lines } = await import(`./${commit}.js`);
const cli = join(checkout, "dist/cli.cjs");
const run = (line) => spawnSync(process.execPath, [cli, ...line.split(" ")], { encoding: "utf8" });

mkdirSync(folder, { recursive: true });
await store(run, cli);
const outputs = lines.map((line) => {
  const { status, stdout } = run(line);
  return { line, exitCode: status, stdout };
});

const names = {};
for (const entry of ["index", "iscas-bench-parser"])
  names[entry] = Object.keys(await import(`${checkout}/dist/${entry}.js`));
const exported = (file) =>
  readFileSync(join(checkout, "dist/types", file), "utf8").match(/(?<=[{,] )(type )?\w+(?=,| })/g);
const types = [...exported("index.d.ts"), ...exported("iscas-bench-parser/index.d.ts")].map((name) =>
  name.replace("type ", ""),
);
const commands = [...new Set(run("--help").stdout.match(/(?<=^ {2}circdiag )\w+/gm))];
const flags = Object.fromEntries(
  commands.map((name) => [name, run(`${name} --help`).stdout.match(/(?<=^ {2,6}(-\w, )?)--[\w-]+/gm)]),
);
writeFileSync(join(folder, "interface.json"), `${JSON.stringify({ names, types, flags, outputs }, null, 1)}\n`);
