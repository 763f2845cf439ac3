/** What stands above the answer. */

import type { JSX } from "preact";
import type { View } from "../messages.js";

export const Welcome = (): JSX.Element => (
  <div class="welcome">
    <h2>What do you have?</h2>
    <ul>
      <li>
        <b>A board.</b> Give its netlist (.bench, Verilog, BLIF or AIGER), and a CSV with a column for each measured net
        and a row for each test vector. Or type the measurements in.
      </li>
      <li>
        <b>A chip.</b> Give its cell netlist, the STIL patterns, and one fail log or a whole lot. Add a Liberty file if
        the cells are not known.
      </li>
      <li>
        <b>A circuit with memory.</b> Give its netlist, and a CSV or a VCD of its clock cycles.
      </li>
      <li>
        <b>Nothing yet.</b> Try an example, or learn to probe by finding a hidden fault.
      </li>
    </ul>
    <p>You get the likeliest defects, every smallest set of gates that can be to blame, and what to measure next.</p>
  </div>
);

export function Status({ view, onStop, onAgain }: { view: View; onStop(): void; onAgain(): void }): JSX.Element {
  const { progress, wasStopped, missing, error, warnings } = view;
  const words = progress
    ? `${progress}…`
    : wasStopped
      ? "Stopped. This is what was found by then, and it may be incomplete."
      : missing
        ? `Now add ${missing}.`
        : error
          ? ""
          : "Done.";
  return (
    <>
      <div class="row progress">
        {progress && <progress aria-label="At work" />}
        <span role="status">{words}</span>
        {(progress || wasStopped) && (
          <button type="button" class="button" onClick={progress ? onStop : onAgain}>
            {progress ? "Stop" : "Run again"}
          </button>
        )}
      </div>
      {error && (
        <p class="problem" role="alert">
          {error}
        </p>
      )}
      {warnings?.map((warning) => (
        <p class="warning" key={warning}>
          Warning: {warning}
        </p>
      ))}
    </>
  );
}
