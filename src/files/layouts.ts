import type { Circuit } from "../circuit/circuit.js";
import { withLayoutFile } from "../formats/layout/read.js";
import type { Layout } from "../layout/layout.js";
import { checkOptions, KIND } from "../support/option-kinds.js";
import { withOpenFile } from "./open.js";

/** Reads SPEF and DEF files, which stay on disk. Throws `InputError`, also if they belong to another netlist. */
export async function readLayout(
  circuit: Circuit,
  paths: string | readonly string[],
  options: { readonly onWarning?: (message: string) => void } = {},
): Promise<Layout> {
  checkOptions(options, { onWarning: KIND.callback });
  let layout: Layout = {};
  for (const path of [paths].flat())
    layout = await withOpenFile(path, (open) => withLayoutFile(layout, open, circuit, options.onWarning ?? (() => {})));
  return layout;
}
