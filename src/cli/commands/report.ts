import { report } from "../../analysis/report.js";
import { InputError } from "../../support/errors.js";
import { loadAnalysis } from "../analysis-io.js";
import { exitCodeOf } from "../exit.js";
import { Output } from "../output.js";
import type { Run } from "../spec.js";
import { notify } from "../terminal.js";

export const run: Run = async (args, interruption) => {
  if (!args.has("output") && process.stdout.isTTY)
    throw new InputError("report writes HTML: name a file with -o report.html");
  const { circuit, devices, options } = await loadAnalysis(args, interruption);
  const output = Output.for(args);
  const { html, status } = await report(circuit, devices, options);
  output.write(html);
  await output.close();
  if (status !== "complete") notify(`The report rests on a partial list (${status}), and says so.`);
  return exitCodeOf(status);
};
