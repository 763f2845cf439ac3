import { report } from "../../analysis/report.js";
import { InputError } from "../../support/errors.js";
import { loadAnalysis, NEIGHBOURS, WEIGHING } from "../analysis-io.js";
import type { Command } from "../command.js";
import { exitCodeOf } from "../exit.js";
import { GOLDEN } from "../inputs.js";
import { OUTPUT, Output } from "../output.js";
import { notify } from "../terminal.js";

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Write one HTML page with the likely defects, the suspects, the groups and a schematic",
  options: { ...WEIGHING, ...GOLDEN, ...NEIGHBOURS, ...OUTPUT },
  examples: ["report alu8 observations/alu8-batch.csv -o report.html"],
  async run(args, interruption) {
    if (!args.has("output") && process.stdout.isTTY)
      throw new InputError("report writes HTML: name a file with -o report.html");
    const { circuit, devices, options } = await loadAnalysis(args, interruption);
    const output = Output.for(args);
    const { html, status } = await report(circuit, devices, options);
    output.write(html);
    await output.close();
    if (status !== "complete") notify(`The report rests on a partial list (${status}), and says so.`);
    return exitCodeOf(status);
  },
};
