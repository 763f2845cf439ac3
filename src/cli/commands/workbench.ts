import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workbench } from "../../files/workbench.js";
import type { Command } from "../command.js";
import { FORMATS, type Format, Output, writeOutput } from "../output.js";
import { choice, flag, text } from "../spec.js";
import { writeSummary } from "../summary.js";

export const command: Command = {
  operands: "",
  describe: "Write circdiag as one web page, which needs nothing installed and no network",
  options: {
    output: text("The page (default: a temporary file, whose path is printed)", "o"),
    "with-yosys": flag("Take Verilog source too, which makes the page much larger"),
    format: choice("Of the summary on standard output (default table)", ...FORMATS),
  },
  examples: ["workbench -o circdiag.html"],
  async run(args, interruption) {
    const path = args.text("output") ?? join(mkdtempSync(join(tmpdir(), "circdiag-")), "circdiag.html");
    const [output, page] = [new Output(path), workbench({ withYosys: args.flag("with-yosys") })];
    await writeOutput(output, [page], interruption());
    if (!output.isFile) return undefined;
    const bytes = Buffer.byteLength(page);
    const format = args.text<Format>("format") ?? "table";
    // The path stands alone and unwrapped, for `xdg-open "$(circdiag workbench)"`.
    if (format === "table") process.stdout.write(`${path}\n`);
    else
      await writeSummary(new Output(undefined), format, {
        json: { path, bytes },
        csv: () => [
          ["path", "bytes"],
          [path, bytes],
        ],
        lines: () => [],
      });
    return undefined;
  },
};
