import type { Circuit } from "../circuit/circuit.js";
import { Rates } from "../circuit/rates.js";
import { causeOf, InputError } from "../support/errors.js";
import { quoted } from "../support/words.js";
import { unguarded } from "./observations/net-names.js";
import { DELIMITERS, rowsOf } from "./observations/records.js";
import { readSource } from "./source.js";
import { textOf } from "./text.js";

interface Entry {
  readonly name: string;
  readonly rate: number;
  readonly line?: number;
}

/** Takes `0.01`, `1e-2`, `1%`, and `0,01` where the comma is no delimiter. */
function rateOf(text: string): number {
  const plain = text.normalize("NFKC");
  const number = plain.replace(/\s*%$/, "").replace(",", ".");
  return /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(number)
    ? Number(number) / (plain.endsWith("%") ? 100 : 1)
    : Number.NaN;
}

function* tableEntries(text: string, file: string, rates: Rates): Generator<Entry> {
  const data = text.replace(/^\s*(#|sep=).*/gm, "");
  // A comma may be a decimal one, so it is the delimiter only if nothing else is.
  const delimiter = DELIMITERS.slice(1, -1).find((mark) => data.includes(mark)) ?? (data.includes(",") ? "," : " ");
  let started = false;
  for (const { cells, line } of rowsOf(text, delimiter, file)) {
    const [name, value = "", ...rest] = cells;
    const rate = rateOf(value);
    // A row that names a gate or a type is no title or header, whatever stands for its rate.
    if (!started && Number.isNaN(rate) && !/\d/.test(value) && !rates.knows(unguarded(name))) continue;
    if (Number.isNaN(rate) || rest.some((cell) => !Number.isNaN(rateOf(cell)))) {
      throw new InputError(
        `expected a gate or a type and one rate, such as NAND,0.02, found ${quoted(cells.join(delimiter))}`,
        { file, line },
      );
    }
    started = true;
    yield { name: unguarded(name), rate, line };
  }
}

function jsonEntries(text: string, file: string): Entry[] {
  try {
    return Object.entries(JSON.parse(text)).map(([name, rate]) => ({ name, rate: rateOf(String(rate)) }));
  } catch (error) {
    throw new InputError(`the JSON is malformed: ${causeOf(error)}`, { file });
  }
}

/** Rows of a gate, a gate type or `default`, and its failure rate; or a JSON object of the same. */
export async function readPriors(circuit: Circuit, path: string): Promise<Record<string, number>> {
  const source = await readSource(path);
  const { file } = source;
  const text = textOf(source);
  const rates = new Rates(circuit);
  const priors = new Map<string, number>();
  for (const { name, rate, line } of text.trimStart().startsWith("{")
    ? jsonEntries(text, file)
    : tableEntries(text, file, rates)) {
    if (priors.has(name) && priors.get(name) !== rate)
      throw new InputError(`${quoted(name)} has two rates`, { file, line });
    rates.set(name, rate, { file, line });
    priors.set(name, rate);
  }
  if (priors.size === 0)
    throw new InputError("the file holds no rates: expected rows such as NAND,0.02", { file, line: 1 });
  return Object.fromEntries(priors);
}
