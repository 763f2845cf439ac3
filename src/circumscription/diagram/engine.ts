/**
 * The models of a circumscription, smallest first, read off a decision diagram. There are no blocking clauses, so the
 * last model costs what the first does. Where the diagram is too large, the core engine does the work.
 */

import { solverFor } from "../../sat/cnf.js";
import { coreEngine, enumerate } from "../core.js";
import { counted } from "../counted.js";
import type { Engine, Model } from "../theory.js";
import { visibleAtoms } from "../theory.js";
import type { Compiled } from "./compile.js";
import { compile } from "./compile.js";
import { ALL, NONE, type Node } from "./store.js";

/** The family's sets of levels, by size. */
function* bySize({ diagrams, minimal, literals }: Compiled, most: number): Generator<number[]> {
  const known = new Map<Node, bigint>([
    [NONE, 0n],
    [ALL, 1n],
  ]);
  /** Bit `i` is set if the family has a set of size `i`. */
  const sizesOf = (node: Node): bigint => {
    if (!known.has(node)) known.set(node, sizesOf(diagrams.low(node)) | (sizesOf(diagrams.high(node)) << 1n));
    return known.get(node) as bigint;
  };
  const has = (node: Node, size: number): boolean => size >= 0 && ((sizesOf(node) >> BigInt(size)) & 1n) === 1n;
  for (let size = 0; size <= Math.min(most, literals.length); size++) {
    const waiting: [Node, number[]][] = has(minimal, size) ? [[minimal, []]] : [];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const [node, set] = next;
      const missing = size - set.length;
      if (missing === 0) yield set;
      else {
        if (has(diagrams.low(node), missing)) waiting.push([diagrams.low(node), set]);
        if (has(diagrams.high(node), missing - 1)) waiting.push([diagrams.high(node), [...set, diagrams.level(node)]]);
      }
    }
  }
}

/** The levels that vary get their values in the reverse of the order in which they went, so one always fits. */
function modelOf(
  { diagrams, literals, varying }: Compiled,
  set: readonly number[],
  isVisible: ReadonlySet<number>,
): Model {
  const values = new Uint8Array(literals.length);
  const model = new Set<number>();
  const raise = (level: number): void => {
    values[level] = 1;
    if (isVisible.has(literals[level])) model.add(literals[level]);
  };
  set.forEach(raise);
  for (const { level, rest, last } of varying)
    if (!diagrams.holds(last, values) || !diagrams.holds(rest, values)) raise(level);
  return model;
}

export const diagramEngine: Engine = async function* (theory, context, options) {
  const compiled = await compile(theory, context.watch);
  if (!compiled) return yield* coreEngine(theory, context, options);
  const isVisible = new Set(visibleAtoms(theory));
  const wantsMore = options.witnesses > 1 && theory.varying.length > 0;
  using solver = wantsMore ? await solverFor(theory.cnf, counted(context, options.statistics), "listing") : undefined;
  for (const set of bySize(compiled, (options.maxSize ?? Infinity) + theory.fixed.length)) {
    const model = modelOf(compiled, set, isVisible);
    if (solver) yield* enumerate(model, theory, solver, options.witnesses);
    else yield model;
  }
};
