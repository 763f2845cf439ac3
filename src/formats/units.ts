/** Which gates fail as one: rows of a unit and its gates, under the headings `unit` and `gate` or under none. */

import type { Circuit } from "../circuit/circuit.js";
import { GateNames } from "../circuit/gate-names.js";
import { withUnits } from "../circuit/units.js";
import { InputError, located, type Warn } from "../support/errors.js";
import { splitNames, wholeName } from "./name-lists.js";
import { unguarded } from "./observations/net-names.js";
import { delimiterOf, type Row, rowsOf } from "./observations/records.js";
import type { Source } from "./source.js";
import { textOf } from "./text.js";
import { asTable } from "./workbook/table.js";

const UNIT_HEADING = /^(unit|package|part|chip|ic|ref(erence|des)?)s?([ _]?name)?$/i;
const GATE_HEADING = /^(gate|net|instance|cell)s?([ _]?name)?$/i;

/** The circuit with those units. */
export function readUnits(circuit: Circuit, given: Source, onWarning?: Warn): Circuit {
  const names = new GateNames(circuit);
  const isGate = (name: string): boolean => names.find(name) !== undefined;
  const source = asTable(given, (cell) => UNIT_HEADING.test(cell) || isGate(cell), onWarning);
  const [{ file }, text] = [source, textOf(source, onWarning)];
  const delimiter = /^"?unit"? *([,;\t|])/im.exec(text)?.[1] ?? delimiterOf(text);
  const table = [...rowsOf(text.replace(/^sep=.*/, ""), delimiter, file)];
  const columnsIn = ({ cells }: Row): number[] =>
    [UNIT_HEADING, GATE_HEADING].map((heading) => cells.findIndex((cell) => heading.test(cell)));
  const isHeader = (row: Row): boolean => !columnsIn(row).includes(-1);
  const header = table.findIndex(isHeader);
  if (header > 0) onWarning?.(located({ file, line: table[0].line }, "skipped what stands above the headings"));
  const [unitAt, gateAt] = header < 0 ? [0, 1] : columnsIn(table[header]);
  // Gates may run on past the last heading.
  const width = table[header]?.cells.findLastIndex(Boolean) ?? gateAt;
  const rows = table.slice(header + 1).flatMap((row) => {
    const [unit, place] = [unguarded(row.cells[unitAt] ?? ""), { file, line: row.line }];
    const cells = row.cells.filter((_, i) => i === gateAt || (gateAt === width && i > width));
    const gates = cells.flatMap((cell) => splitNames(isGate(cell) ? wholeName(cell) : unguarded(cell), isGate));
    if (!unit || gates.length === 0)
      throw new InputError(
        `expected a unit and a gate, such as U1,G16, but the ${unit ? "gate" : "unit"} is missing`,
        place,
      );
    return isHeader(row) ? [] : gates.map((gate) => ({ unit, gate, place }));
  });
  if (rows.length === 0)
    throw new InputError("the file names no units: expected rows such as U1,G16", { file, line: 1 });
  return withUnits(circuit, rows);
}
