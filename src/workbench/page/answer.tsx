/** The report's own markup, and the choices that shape it. */

import { createPortal, type JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { scrollToSuspect } from "../../report/design.js";
import { makeInteractive } from "../../report/schematic/browser.js";
import { ascending, range } from "../../support/collections.js";
import type { Calls, Question, View } from "../messages.js";
import type { Engine } from "./engine.js";

const MOST_LISTED_VECTORS = 500;
/** Of a gate's symbol. */
const VALUE_PLACE = { x: "41", y: "7" };

function showValues(parts: readonly SVGElement[], values: ReturnType<Calls["values"]>): void {
  for (const [i, part] of parts.entries()) {
    part.querySelector(".value")?.remove();
    if (!values[i]) continue;
    const [healthy, measured] = values[i].map((value) => "01X"[value]);
    const differs = healthy !== measured && ![healthy, measured].includes("X");
    const text = part.appendChild(document.createElementNS(part.namespaceURI, "text"));
    for (const [name, value] of Object.entries({ ...VALUE_PLACE, class: differs ? "value differs" : "value" }))
      text.setAttribute(name, value);
    text.textContent = differs ? `${healthy}→${measured}` : healthy === "X" ? measured : healthy;
    if (differs) text.setAttribute("y", "3");
  }
}

function Device({ engine, view }: { engine: Engine; view: View }): JSX.Element {
  const { deviceHtml = "", device, circuit } = view;
  const holder = useRef<HTMLDivElement>(null);
  const [vector, setVector] = useState(0);
  const [tools, setTools] = useState<Element | null>(null);
  useLayoutEffect(() => {
    const element = holder.current as HTMLDivElement;
    element.innerHTML = deviceHtml;
    for (const listing of element.querySelectorAll<HTMLElement>(".listing")) scrollToSuspect(listing);
    makeInteractive(element);
    setTools(
      element.querySelector(".tools")?.insertBefore(document.createElement("span"), element.querySelector(".status")) ??
        null,
    );
  }, [deviceHtml]);
  useEffect(() => {
    const parts = [...(tools?.closest("section")?.querySelectorAll<SVGElement>(".part") ?? [])];
    if (vector === 0 || vector > (device?.vectors ?? 0) || parts.length === 0) return showValues(parts, []);
    engine.call("values", [vector, parts.map(({ dataset }) => Number(dataset.id))]).then(
      (values) => showValues(parts, values),
      () => {},
    );
  }, [engine, vector, tools, device]);
  const failing = new Set(device?.failing);
  const listed = [
    ...new Set([
      ...[...failing].slice(0, MOST_LISTED_VECTORS),
      ...range(1, Math.min(MOST_LISTED_VECTORS, device?.vectors ?? 0) + 1),
    ]),
  ].sort(ascending);
  const word = circuit?.isSequential ? "Cycle" : "Vector";
  const chooser = (
    <>
      <select
        aria-label="Show the values of"
        value={vector}
        onChange={({ currentTarget }) => setVector(Number(currentTarget.value))}
      >
        <option value={0}>Show values…</option>
        {listed.map((number) => (
          <option key={number} value={number}>{`${word} ${number}${failing.has(number) ? " ✗ fails" : ""}`}</option>
        ))}
      </select>
      {vector > 0 && <span class="legend"> Healthy values; 0→1 was measured as 1.</span>}
    </>
  );
  return (
    <>
      <div ref={holder} />
      {tools && createPortal(chooser, tools)}
    </>
  );
}

interface Props {
  readonly engine: Engine;
  readonly view: View & { readonly isStale?: boolean };
  readonly question: Question;
  readonly isLesson: boolean;
  change(changes: Partial<Question>): void;
}

export function Answer({ engine, view, question, isLesson, change }: Props): JSX.Element {
  const { lotHtml = "", devices, device, circuit } = view;
  const lot = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    (lot.current as HTMLDivElement).innerHTML = lotHtml;
  }, [lotHtml]);
  const isNetlist = circuit && !circuit.isSource && !isLesson;
  const hasLogs = view.files?.some(({ role }) => role === "patterns" || role === "log");
  return (
    <>
      <div ref={lot} />
      <div class="row">
        {devices && (
          <label>
            Device{" "}
            <select
              value={question.device ?? device?.index}
              onChange={({ currentTarget }) => change({ device: currentTarget.selectedIndex, edits: [] })}
            >
              {devices.map((name, index) => (
                <option key={name} value={index}>
                  {name}
                </option>
              ))}
            </select>
          </label>
        )}
        {isNetlist && device && (
          <label>
            <input
              type="checkbox"
              checked={question.stuckAt}
              onChange={() => change({ stuckAt: !question.stuckAt, device: device.index })}
            />{" "}
            A faulty gate is stuck at 0 or 1
          </label>
        )}
        {isNetlist && circuit.hasMemory && !hasLogs && (
          <label>
            <input
              type="checkbox"
              checked={circuit.isSequential}
              onChange={() => change({ sequential: !circuit.isSequential, device: undefined, edits: [] })}
            />{" "}
            The rows are clock cycles
          </label>
        )}
      </div>
      <div class={`${view.isStale && view.progress ? "stale" : ""} ${isLesson ? "lesson" : ""}`}>
        <Device key={question.files[0]?.id} engine={engine} view={view} />
      </div>
    </>
  );
}
