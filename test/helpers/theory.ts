import { openContext } from "../../src/sat/backend.js";
import { Cnf } from "../../src/sat/cnf.js";
import { Watch } from "../../src/support/watch.js";

export const contextFor = (solver) => openContext(solver, new Watch());

export const build = ({ count, clauses, minimized, varying, fixed }) => ({
  cnf: Cnf.of(count, clauses),
  minimized,
  varying,
  fixed,
});

/** `named("p q, a -p", "p q", "z")`: clauses, the minimised atoms and the varying ones. The rest are fixed. */
export function named(text, minimized, varying = "") {
  const words = (list) => list.split(" ").filter(Boolean);
  const names = [...new Set(words(`${text} ${minimized} ${varying}`.replace(/[-,]/g, " ")))];
  const literal = (word) => (word[0] === "-" ? -literal(word.slice(1)) : names.indexOf(word) + 1);
  const literals = (list) => words(list).map(literal);
  const fixed = names.filter((name) => !words(`${minimized} ${varying}`).includes(name));
  const theory = build({
    count: names.length,
    clauses: text.split(",").map(literals),
    minimized: literals(minimized),
    varying: literals(varying),
    fixed: fixed.map(literal),
  });
  const show = (list) =>
    [...list]
      .map((l) => (l < 0 ? "-" : "") + names[Math.abs(l) - 1])
      .sort()
      .join(" ");
  return { theory, literals, show, model: (list) => new Set(literals(list)) };
}
