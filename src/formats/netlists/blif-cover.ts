/** The rows of a BLIF `.names`, as one gate. */
import type { CircuitBuilder, Position } from "../../circuit/builder.js";
import { Op } from "../../circuit/circuit.js";
import { allOf, inverse, someOf, type Term, Terms } from "../../circuit/functions.js";
import { plural, quoted } from "../../support/words.js";

export class Cover {
  private readonly cubes: Term[] = [];
  private readonly inverses: Term[];
  private value?: string;

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly inputs: readonly number[],
    private readonly net: number,
    private readonly at: Position,
    private readonly canFail: boolean,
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
    if (!this.canFail) builder.ideal(net, Op.And, [terms.net(term)], at);
    else terms.gate(net, term, "COVER", true);
  }
}
