/** The answers as files, each beside the command that writes it. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Download, Question, View } from "../messages.js";
import type { Engine } from "./engine.js";
import { TYPED } from "./table.js";

const ANSWERS = [
  ["locate", "defects", "Defects"],
  ["diagnose", "diagnoses", "Diagnoses"],
] as const;

function save(name: string, content: Blob): void {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A line may break between words, but not at a flag's dashes. */
const Command = ({ text }: { text: string }): JSX.Element => (
  <code class="command">{text.split(/( )/).map((word) => (word.trim() ? <span key={word}>{word}</span> : word))}</code>
);

export function Downloads({ engine, view, question }: { engine: Engine; view: View; question: Question }): JSX.Element {
  const [note, setNote] = useState("");
  const [isBusy, setBusy] = useState(false);
  const download = async (what: Download, name: string): Promise<void> => {
    setBusy(true);
    try {
      const { text, isWhole } = await engine.call("download", [what]);
      save(isWhole ? name : name.replace(".", "-partial."), new Blob([text]));
      setNote(
        isWhole
          ? ""
          : "That file is not complete: a search was stopped, or its list was cut at the command's default limit.",
      );
    } catch (error) {
      setNote((error as Error).message);
    }
    setBusy(false);
  };
  const button = (what: Download, name: string, label: string): JSX.Element => (
    <button
      type="button"
      class="button"
      aria-label={`Download ${name}`}
      disabled={isBusy || !!view.progress || !!view.error}
      onClick={() => download(what, name)}
    >
      {label}
    </button>
  );
  const typed = question.files.find(({ name }) => name === TYPED);
  return (
    <div class="card after">
      <h2>Take it with you</h2>
      {ANSWERS.map(([command, name, title]) => (
        <div key={command}>
          <div class="row">
            <span class="grow">{title}</span>
            {button(`${command}.csv`, `${name}.csv`, "CSV")}
            {button(`${command}.json`, `${name}.json`, "JSON")}
          </div>
          <Command text={`${view.commands?.[command]} -o ${name}.csv`} />
        </div>
      ))}
      <div class="row">
        {question.edits.some((edit) => "net" in edit) &&
          button("measurements.csv", "measurements.csv", "measurements.csv, with your readings")}
        {typed && (
          <button type="button" class="button" onClick={() => save(typed.name, typed.content)}>
            {typed.name}
          </button>
        )}
        {isBusy && (
          <button type="button" class="button" onClick={() => engine.stop()}>
            Stop the download
          </button>
        )}
      </div>
      <p class={note && "warning"} role="alert">
        {note}
      </p>
    </div>
  );
}
