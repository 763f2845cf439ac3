/** Berkeley's BLIF. Each `.names` is one gate. */
import { CircuitBuilder, type Position } from "../../circuit/builder.js";
import { type Circuit, Op } from "../../circuit/circuit.js";
import { allOf, inverse, someOf, type Term, Terms } from "../../circuit/functions.js";
import { plural, quoted } from "../../support/words.js";
import { stemOf } from "../source.js";
import { linesOf } from "../text.js";

/** Timing and annotations, which do not change the logic. */
const IGNORED =
  /^\.(clock|area|delay|wire|wire_load_slope|cycle|clock_event|attr|param|cname|latch_order|max_input_load|(default_)?(input|output|max)_\w+)$/;
const YOSYS_CONSTANTS = new Set(["$false", "$true", "$undef"]);

function* statements(text: string): Generator<{ words: string[]; line: number }> {
  let held: { words: string[]; line: number } | undefined;
  let expected = 0;
  for (const { text: raw, line } of linesOf(text)) {
    if (held && line !== expected) yield held;
    const statement = held && line === expected ? held : { words: [], line };
    const content = raw.replace(/#.*/, "").trim();
    const continues = content.endsWith("\\");
    for (const word of (continues ? content.slice(0, -1) : content).split(/\s+/)) if (word) statement.words.push(word);
    [held, expected] = [continues ? statement : undefined, line + 1];
    if (!continues) yield statement;
  }
  if (held) yield held;
}

class Cover {
  private readonly cubes: Term[] = [];
  private readonly inverses: Term[];
  private value?: string;

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly inputs: readonly number[],
    private readonly net: number,
    private readonly at: Position,
  ) {
    this.inverses = inputs.map(inverse);
  }

  addRow(words: readonly string[], at: Position): void {
    const { inputs, builder } = this;
    const [cube, value] = words.length === 1 && inputs.length === 0 ? ["", words[0]] : words;
    if (
      words.length > 2 ||
      cube.length !== inputs.length ||
      !/^[-01]*$/.test(cube) ||
      (value !== "0" && value !== "1")
    ) {
      throw builder.error(
        `expected ${plural(inputs.length, "input value")} (0, 1 or -) and an output value, found ${quoted(words.join(" "))}`,
        at,
      );
    }
    this.value ??= value;
    if (value !== this.value) throw builder.error("this cover mixes rows for 0 with rows for 1", at);
    this.cubes.push(
      allOf(inputs.flatMap((input, i) => (cube[i] === "-" ? [] : cube[i] === "1" ? input : this.inverses[i]))),
    );
  }

  finish(): void {
    const { builder, net, at } = this;
    const term = this.value === "0" ? inverse(someOf(this.cubes)) : someOf(this.cubes);
    const terms = new Terms(builder, at);
    if (YOSYS_CONSTANTS.has(builder.nameOf(net))) builder.ideal(net, Op.And, [terms.net(term)], at);
    else terms.gate(net, term, "COVER", true);
  }
}

function addStatement(builder: CircuitBuilder, [keyword, ...names]: string[], at: Position): Cover | undefined {
  const netOf = (name: string): number => builder.net(name, at);
  const needs = (count: number): void => {
    if (names.length < count) throw builder.error(`${keyword} needs ${plural(count, "net")}`, at);
  };
  if (keyword === ".names") {
    needs(1);
    return new Cover(builder, names.slice(0, -1).map(netOf), netOf(names[names.length - 1]), at);
  }
  if (keyword === ".inputs") for (const name of names) builder.input(netOf(name), at);
  else if (keyword === ".outputs") for (const name of names) builder.output(netOf(name));
  else if (keyword === ".latch" || keyword === ".conn") {
    needs(2);
    const [from, to] = names.slice(0, 2).map(netOf);
    if (keyword === ".latch") builder.flipFlop(to, from, at);
    else builder.ideal(to, Op.And, [from], at);
  } else if (!IGNORED.test(keyword)) {
    const advice = /^\.(subckt|gate|mlatch)$/.test(keyword)
      ? `. Flatten it to .names first, as with: berkeley-abc -c "read ${builder.file}; strash; write flat.blif"`
      : "";
    throw builder.error(`${quoted(keyword)} is not supported${advice}`, at);
  }
  return undefined;
}

export function parseBlif(text: string, file: string): Circuit {
  const builder = new CircuitBuilder(file);
  let cover: Cover | undefined;
  let [models, ended] = [0, false];
  for (const { words, line } of statements(text)) {
    const [keyword] = words;
    if (keyword === undefined) continue;
    if (ended || (keyword === ".model" && ++models > 1)) {
      builder.warn("only the first model was read", { line });
      ended = true;
      break;
    }
    if (!keyword.startsWith(".")) {
      if (!cover) throw builder.error(`expected a line that starts with a dot, found ${quoted(keyword)}`, { line });
      cover.addRow(words, { line });
      continue;
    }
    cover?.finish();
    ended = keyword === ".end" || keyword === ".exdc";
    cover = ended || keyword === ".model" ? undefined : addStatement(builder, words, { line });
  }
  cover?.finish();
  if (!ended) builder.warn("there is no .end. Is the file cut short?");
  return builder.build(stemOf(file));
}
