import { join } from "node:path";
import { documentText } from "../experiments/page/document.js";
import { documentOf, publish } from "../experiments/publish.js";
import type { Store } from "../experiments/store.js";
import { EXIT } from "./exit.js";
import { clearProgress, notify } from "./terminal.js";

/** Writes a finished run's page and prints its tables. A wrong answer of ours fails the command. */
export async function presentRun({ folder, manifest, rows }: Store): Promise<number> {
  const document = documentOf(
    manifest,
    [...rows.values()].sort((a, b) => a.id - b.id),
  );
  await publish(folder, document);
  clearProgress();
  process.stdout.write(
    `${documentText(document, process.stdout.columns || 120)}\nThe page, with the published figures: ${join(folder, "report.html")}\n`,
  );
  if (document.wrong)
    notify("circdiag: an answer of ours failed its check. Please report this, with runs.csv and run.json");
  return document.wrong ? EXIT.failed : EXIT.answered;
}
