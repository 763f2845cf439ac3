/** Measurements, typed in. They become a CSV among the files. */

import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { range } from "../../support/collections.js";
import { formatNumber } from "../../support/words.js";
import type { CircuitFacts } from "../messages.js";
import { submitting } from "./bench.js";

export const TYPED = "typed.csv";
const MOST_COLUMNS = 400;

interface Props {
  /** Nothing while the files are being read again. */
  readonly circuit?: CircuitFacts;
  onUse(rows: string[][]): void;
  onClose(): void;
}

export function Table({ circuit, onUse, onClose }: Props): JSX.Element | null {
  const [rows, setRows] = useState<readonly ReadonlyMap<string, string>[]>([new Map()]);
  const [form, last] = [useRef<HTMLFormElement>(null), useRef(circuit)];
  useEffect(() => form.current?.querySelector("input")?.focus(), []);
  last.current = circuit ?? last.current;
  if (!last.current) return null;
  const { inputs, outputs, isSequential } = last.current;
  const nets = [...inputs, ...outputs];
  if (nets.length > MOST_COLUMNS)
    return (
      <p class="warning">
        With {formatNumber(nets.length)} ports this circuit is too wide to type. circdiag simulate writes a CSV to fill
        in.
      </p>
    );
  const type = (row: number, net: string, input: HTMLInputElement): void => {
    input.value = input.value
      .toUpperCase()
      .replace(/[^01X]/g, "")
      .slice(-1);
    setRows((old) => old.with(row, new Map(old[row]).set(net, input.value)));
    if (input.value) input.closest("td")?.nextElementSibling?.querySelector("input")?.focus();
  };
  const filled = rows.filter((row) => nets.some((net) => row.get(net)));
  return (
    <form
      ref={form}
      class="card"
      onSubmit={submitting(() => onUse([nets, ...filled.map((row) => nets.map((net) => row.get(net) || "X"))]))}
    >
      <h2>Measurements</h2>
      <p class="legend">
        A row for each {isSequential ? "clock cycle" : "test vector"}. Type 0 or 1, and leave what you did not measure
        empty.
      </p>
      <div class="grid">
        <table>
          <thead>
            <tr>
              <td />
              <th colSpan={inputs.length}>Inputs</th>
              <th colSpan={outputs.length}>Outputs</th>
            </tr>
            <tr>
              <td />
              {nets.map((net) => (
                <th key={net} scope="col">
                  {net}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {range(0, rows.length).map((row) => (
              <tr key={row}>
                <th scope="row">{row + 1}</th>
                {nets.map((net) => (
                  <td key={net}>
                    <input
                      aria-label={`${net} in row ${row + 1}`}
                      inputMode="numeric"
                      autocomplete="off"
                      value={rows[row].get(net) ?? ""}
                      onFocus={({ currentTarget }) => currentTarget.select()}
                      onInput={({ currentTarget }) => type(row, net, currentTarget)}
                    />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="row">
        <button type="submit" class="button primary" disabled={filled.length === 0}>
          Use these
        </button>
        <button type="button" class="button" onClick={() => setRows([...rows, new Map()])}>
          Add a row
        </button>
        <button type="button" class="button" onClick={onClose}>
          Close
        </button>
      </div>
    </form>
  );
}
