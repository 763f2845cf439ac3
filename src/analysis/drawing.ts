/** What a report's schematic shows of a device. It is always the netlist that is drawn: pins and bridges are marks on it. */
import { describePins, describeSite, plainTypeOf, withCell } from "../circuit/cells.js";
import type { Circuit } from "../circuit/circuit.js";
import { isPin, type PinCircuit } from "../circuit/pins.js";
import { gatesIn } from "../circuit/units.js";
import type { Defect } from "../locate/defect.js";
import type { Part } from "../report/schematic/draw.js";
import type { Mark } from "../report/schematic/marks.js";
import { namedInputs, neighbourhood } from "./neighbourhood.js";

const MOST_MARKS = 200;

/** The drawn part that a node lies at. A branch lies at the gate that it leads to. */
export function partOf({ pins }: Circuit, node: number): number {
  if (!pins) return node;
  const reader = pins.readerOf[node];
  if (reader < 0) return pins.netOf[node];
  // Over time, a flip-flop is drawn as one part with its pins.
  const { next, gate, timing } = pins.plain.memory ?? {};
  if (timing) return [...timing.pins].find(([, nodes]) => nodes.includes(reader))?.[0] ?? reader;
  return gate?.[next?.indexOf(reader) ?? -1] ?? reader;
}

/** The drawn parts of gates and units. */
export const partsOf = (circuit: Circuit, units: readonly number[]): number[] =>
  units.flatMap((unit) => gatesIn(circuit, unit).map((gate) => partOf(circuit, gate)));

function siteMark(circuit: PinCircuit, site: number, label: string, kind: Mark["kind"]): Mark {
  const { readerOf, netOf } = circuit.pins;
  return {
    kind,
    label: withCell(label, kind === "suspect" ? describeSite(circuit, site) : undefined),
    part: partOf(circuit, site),
    reads: readerOf[site] >= 0 ? netOf[site] : undefined,
  };
}

export function defectMark(circuit: PinCircuit, defect: Defect, label: string): Mark {
  const mark = siteMark(circuit, defect.site, label, "defect");
  return defect.kind === "bridge" ? { ...mark, other: partOf(circuit, defect.other) } : mark;
}

export const partsAt = ({ part, other }: Mark): number[] => (other === undefined ? [part] : [part, other]);

function cellFacts(circuit: Circuit, node: number): string | undefined {
  const facts = circuit.cells
    ? [describeSite(circuit, node) ?? circuit.gateTypes[node], ...describePins(circuit, node)]
    : [];
  return facts.filter(Boolean).join(", ") || undefined;
}

export interface Subject {
  /** With or without its pins. The nodes below are its own. */
  readonly circuit: Circuit;
  readonly wrong: readonly number[];
  readonly suspects: readonly { readonly gate: string; readonly node: number; readonly probability: number }[];
  /** In the netlist's nets. */
  readonly paths: readonly (readonly number[])[];
  readonly defects: readonly Mark[];
}

export function drawingOf({ circuit, suspects, paths, defects, ...subject }: Subject): {
  parts: Part[];
  marks: Mark[];
} {
  const plain = circuit.pins?.plain ?? circuit;
  const wrong = new Set(subject.wrong.map((net) => circuit.pins?.netOf[net] ?? net));
  const blame = new Map<number, number>();
  const marks: Mark[] = [];
  const unitAt = new Map(Array.from(circuit.units ?? [], ([gate, { name }]) => [partOf(circuit, gate), name]));
  for (const { gate, node: unit, probability } of suspects)
    for (const node of gatesIn(circuit, unit)) {
      if (isPin(circuit, node)) marks.push(siteMark(circuit as PinCircuit, node, gate, "suspect"));
      else blame.set(partOf(circuit, node), (blame.get(partOf(circuit, node)) ?? 0) + probability);
    }
  const shown = [...marks.slice(0, MOST_MARKS), ...defects.slice(0, MOST_MARKS)];
  const wanted = [
    ...defects.flatMap(partsAt),
    ...partsOf(
      circuit,
      suspects.map(({ node }) => node),
    ),
  ];
  const drawn = neighbourhood(plain, [...wrong], [...new Set(wanted)], paths);
  const [isDrawn, outputs] = [new Set(drawn), new Set(plain.outputs)];
  const parts = drawn.map(
    (net): Part => ({
      id: net,
      name: plain.gateNames[net],
      net: plain.netNames[net],
      type: net < plain.inputCount ? "INPUT" : (plainTypeOf(plain, net) ?? (plain.gateTypes[net] || "WIRE")),
      cell: cellFacts(plain, net),
      unit: unitAt.get(net),
      inputs: namedInputs(plain, net),
      isOutput: outputs.has(net),
      isWrong: wrong.has(net),
      probability: blame.get(net),
    }),
  );
  return { parts, marks: shown.filter((mark) => partsAt(mark).every((part) => isDrawn.has(part))) };
}
