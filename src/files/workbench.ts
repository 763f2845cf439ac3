import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { packageFile, requireHere } from "../host/node/packages.js";
import { checkOptions, KIND } from "../support/option-kinds.js";
import { workbenchPage } from "../workbench/document.js";
import { EXAMPLES, SOURCE_EXAMPLE } from "../workbench/examples.js";

export interface WorkbenchOptions {
  /** Take Verilog source too, which makes the page eight times as large. */
  readonly withYosys?: boolean;
}

const built = (name: string): Buffer => readFileSync(packageFile(`dist/workbench/${name}`));

/** The WebAssembly files in a folder of a package. */
function modulesIn(path: string): [string, Buffer][] {
  const folders = (requireHere().resolve.paths(path) ?? []).map((root) => join(root, path));
  const folder = folders.find(existsSync) as string;
  return readdirSync(folder)
    .filter((name) => name.endsWith(".wasm"))
    .map((name) => [name, readFileSync(join(folder, name))]);
}

/** The workbench as one HTML file, which works offline. */
export function workbench(options: WorkbenchOptions = {}): string {
  checkOptions(options, { withYosys: KIND.flag });
  const { withYosys } = options;
  const examples = Object.values({ ...EXAMPLES, ...(withYosys && SOURCE_EXAMPLE) }).flat();
  const files = [
    ["worker.js", Buffer.concat([...(withYosys ? [built("yosys.js")] : []), built("worker.js")])] as const,
    ...["cadical-wasm/dist", ...(withYosys ? ["@yowasp/yosys/gen"] : [])].flatMap(modulesIn),
    ...examples.map((path) => [path, readFileSync(packageFile(path))] as const),
  ];
  return workbenchPage(
    built("page.js").toString(),
    Object.fromEntries(files.map(([name, bytes]) => [name, gzipSync(bytes)])),
  );
}
