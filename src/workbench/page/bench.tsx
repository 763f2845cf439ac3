/** At the bench: what to probe next, and what the user has found out. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { plural } from "../../support/words.js";
import type { Edit, View } from "../messages.js";
import type { Engine } from "./engine.js";

const MOST_LISTED_GATES = 500;

export interface BenchProps {
  readonly view: View;
  readonly edits: readonly Edit[];
  setEdits(edits: readonly Edit[]): void;
}

export const rowWordOf = ({ circuit }: View): string => (circuit?.isSequential ? "cycle" : "vector");

export function Edits({ view, edits }: Omit<BenchProps, "setEdits">): JSX.Element {
  const words = edits.map(
    (edit, i) =>
      `${i + 1}. ${"net" in edit ? `${edit.net} read ${edit.value} on ${rowWordOf(view)} ${edit.vector}` : `${edit.good} is good`}`,
  );
  return (
    <ol aria-label="What you have found">
      {words.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ol>
  );
}

/** Hands on the form's fields, with the value of the button that was pressed. */
export const submitting =
  (onSubmit: (fields: Record<string, string>) => void) =>
  (event: SubmitEvent): void => {
    event.preventDefault();
    onSubmit(
      Object.fromEntries(new FormData(event.target as HTMLFormElement, event.submitter)) as Record<string, string>,
    );
  };

/** The first advised probe is filled in, unless the user is to choose alone. */
export function ProbeFields({
  view,
  nets,
  isAdvised,
}: {
  view: View;
  nets: readonly string[];
  isAdvised: boolean;
}): JSX.Element {
  const probe = isAdvised ? view.next?.probes[0] : undefined;
  return (
    <div class="row" key={probe && `${probe.net} ${probe.vector}`}>
      <label for="net">Net</label>
      <input id="net" name="net" list="nets" required autocomplete="off" defaultValue={probe?.net} />
      <datalist id="nets">
        {nets.map((net) => (
          <option key={net} value={net} />
        ))}
      </datalist>
      <label for="vector">on {rowWordOf(view)}</label>
      <input
        id="vector"
        name="vector"
        type="number"
        required
        min={1}
        max={view.device?.vectors}
        defaultValue={String(probe?.vector ?? 1)}
      />
    </div>
  );
}

export function Advice({ view }: { view: View }): JSX.Element {
  const { next, progress } = view;
  if (!next) return <p class="legend">{progress ? "Working out what to probe…" : "There is no advice."}</p>;
  const [probe] = next.probes;
  if (probe)
    return (
      <p>
        {plural(next.candidates, "candidate")}. Probe <b>{probe.net}</b> on {rowWordOf(view)} <b>{probe.vector}</b>: a 0
        leaves {probe.outcomes[0].leaves}, and a 1 leaves {probe.outcomes[1].leaves}.
      </p>
    );
  if (next.candidates > 1)
    return (
      <p>
        {plural(next.candidates, "candidate")}. No probe was found that tells them apart on these {rowWordOf(view)}s.
      </p>
    );
  return (
    <p>
      {next.candidates === 1 && next.exact && view.device?.suspects.length
        ? "One candidate is left, so there is nothing to measure."
        : "There is nothing to tell apart."}
    </p>
  );
}

export function Bench({ view, edits, setEdits, engine }: BenchProps & { engine: Engine }): JSX.Element {
  const { suspects = [], takesReadings } = view.device ?? {};
  const [problem, setProblem] = useState("");
  const add = async (edit: Edit): Promise<void> => {
    const refusal = await engine.call("check", [edit]).then(
      () => "",
      ({ message }) => message,
    );
    setProblem(refusal);
    if (!refusal) setEdits([...edits, edit]);
  };
  return (
    <div class="card">
      <h2>At the bench</h2>
      {takesReadings && (
        <form
          onSubmit={submitting(({ net, vector, value }) =>
            add({ net: net.trim(), vector: Number(vector), value: Number(value) }),
          )}
        >
          <div aria-live="polite">
            <Advice view={view} />
          </div>
          <ProbeFields view={view} nets={view.next?.probes.map(({ net }) => net) ?? []} isAdvised />
          <button type="submit" disabled hidden aria-label="Enter in a field must not guess a reading" />
          <div class="row">
            {[0, 1].map((value) => (
              <button type="submit" class="button primary" name="value" value={value} key={value}>
                It reads {value}
              </button>
            ))}
          </div>
        </form>
      )}
      <form class="row" onSubmit={submitting(({ good }) => add({ good }))}>
        <select name="good" class="grow" aria-label="A suspect that is known to be good" required>
          {suspects.slice(0, MOST_LISTED_GATES).map((gate) => (
            <option key={gate} value={gate}>
              {gate}
            </option>
          ))}
        </select>
        <button type="submit" class="button">
          Mark as good
        </button>
      </form>
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <Edits view={view} edits={edits} />
      <button
        type="button"
        class="button"
        aria-disabled={edits.length === 0}
        onClick={() => edits.length > 0 && setEdits(edits.slice(0, -1))}
      >
        Undo
      </button>
    </div>
  );
}
