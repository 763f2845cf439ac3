/** Finding a hidden fault. The page answers the probes, and none can be taken back. */

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { plural, quoted } from "../../support/words.js";
import type { Puzzle } from "../messages.js";
import { Advice, type BenchProps, Edits, ProbeFields, submitting } from "./bench.js";

function comparison(count: number, par: number): string {
  const own = `You took ${plural(count, "probe")}, and circdiag next takes ${par}.`;
  return `${own} ${count < par ? "You beat it!" : count === par ? "A draw." : "It probes where a 0 and a 1 are about as likely, which halves the suspects."}`;
}

export function Lesson({
  view,
  edits,
  setEdits,
  puzzle,
  onAgain,
}: BenchProps & { puzzle: Puzzle; onAgain(): void }): JSX.Element {
  const [problem, setProblem] = useState("");
  const [hintAt, setHintAt] = useState(-1);
  const { readings, fault, par } = puzzle;
  const probe = ({ net: typed, vector }: Record<string, string>): void => {
    const net = typed.trim();
    const value = Object.hasOwn(readings, net) ? readings[net][Number(vector) - 1] : undefined;
    setProblem(value === undefined ? `The board has no net ${quoted(net)}.` : "");
    if (value !== undefined) setEdits([...edits, { net, vector: Number(vector), value }]);
  };
  const { next } = view;
  const isFound = next?.status === "complete" && next.probes.length === 0;
  return (
    <div class="card">
      <h2>Find the hidden fault</h2>
      {isFound ? (
        <p class="verdict" role="status">
          Found: <b>{fault.slice(0, -2)}</b> is stuck at {fault.at(-1)}.
          {next.candidates > 1 && " No probe tells it from the other suspects."} {comparison(edits.length, par)}
        </p>
      ) : (
        <form onSubmit={submitting(probe)}>
          <p>
            One gate of this adder is stuck at 0 or 1. Find it with as few probes as you can.
            {next && ` ${plural(next.candidates, "candidate")} left.`}
          </p>
          <ProbeFields view={view} nets={Object.keys(readings)} isAdvised={hintAt === edits.length} />
          <div class="row">
            <button type="submit" class="button primary">
              Probe
            </button>
            <button type="button" class="button" onClick={() => setHintAt(edits.length)}>
              Hint
            </button>
          </div>
          {problem && (
            <p class="problem" role="alert">
              {problem}
            </p>
          )}
          <div aria-live="polite">{hintAt === edits.length && <Advice view={view} />}</div>
        </form>
      )}
      <Edits view={view} edits={edits} />
      {isFound && (
        <button type="button" class="button primary" onClick={onAgain}>
          Hide another
        </button>
      )}
    </div>
  );
}
