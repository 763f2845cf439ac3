/** Which nets lie side by side in the layout, and so can be bridged. */

import type { Circuit } from "../circuit/circuit.js";
import { InputError, located, type Warn } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { quoted } from "../support/words.js";
import { splitNames } from "./name-lists.js";
import { unguarded } from "./observations/net-names.js";
import type { Source } from "./source.js";
import { textOf } from "./text.js";
import { asTable } from "./workbook/table.js";

/** A distance or a capacitance, as extraction tools add. */
const MEASURE = /^[-+]?(\d+\.\d*|\.\d+|\d+(?=[a-zµ]))(e[-+]?\d+)?[a-zµ]*$/i;

/** Each line names a net and then its neighbours. Headings may come first, and `#` starts a comment. */
export function readNeighbours({ name, netByName }: Circuit, given: Source, onWarning?: Warn): [string, string][] {
  const isNet = (text: string): boolean => netByName.has(text);
  const source = asTable(given, isNet, onWarning);
  const { file } = source;
  const pairs: [string, string][] = [];
  let columns = Infinity;
  for (const [index, text] of textOf(source, onWarning)
    .split(/\r\n?|\n/)
    .entries()) {
    if (/^\s*(#|\/\/|sep=)/.test(text)) continue;
    const words = splitNames(text, isNet, true).map((word) => (isNet(word) ? word : unguarded(word).replace(/:$/, "")));
    if (words.length === 0) continue;
    if (pairs.length === 0 && !words.some(isNet)) {
      onWarning?.(located({ file, line: index + 1 }, "took this line, which names no net, as a heading"));
      // Under a heading such as "net1,net2,distance", a whole number in the third column is no net.
      columns = /dist|cap|len|weight|score|spac|area|prob/i.test(words[2] ?? "") ? 2 : columns;
      continue;
    }
    const nets = words.slice(0, columns).filter((word, i) => i < 2 || isNet(word) || !MEASURE.test(word));
    const place = { file, line: index + 1 };
    const unknown = nets.find((word) => !isNet(word));
    if (unknown !== undefined)
      throw new InputError(`${name} has no net ${quoted(unknown)}.${didYouMean(unknown, netByName.keys())}`, place);
    if (nets.length < 2)
      throw new InputError(`expected a net and its neighbours, found only ${quoted(nets[0])}`, place);
    for (const other of nets.slice(1)) pairs.push([nets[0], other]);
  }
  if (pairs.length === 0)
    throw new InputError("the file names no neighbours: expected lines such as G16,G40", { file, line: 1 });
  return pairs;
}
