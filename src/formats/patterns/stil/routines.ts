import { groupBy } from "../../../support/collections.js";
import { quoted } from "../../../support/words.js";
import { bare, named, type Refuse, type Statement } from "./syntax.js";

type Routines = Map<string, Statement>;

const MOST_RUNS = 100_000;

function definitions(file: readonly Statement[], keyword: string, refuse: Refuse): Routines {
  const routines: Routines = new Map();
  for (const at of named(file, keyword).flatMap(({ block }) => block ?? [])) {
    const name = bare(at.words[0]);
    if (routines.has(name)) refuse(`${quoted(name)} is defined twice. Write the patterns of one test mode`, at);
    routines.set(name, at);
  }
  return routines;
}

function patternBlocks(file: readonly Statement[], refuse: Refuse): Statement[] {
  const [burst, second] = named(file, "PatternExec").flatMap(({ block }) => named(block, "PatternBurst"));
  if (second) refuse("there are several PatternExec blocks: keep the one that the tester ran", second);
  if (!burst) return named(file, "Pattern");
  const byName = groupBy([...named(file, "PatternBurst"), ...named(file, "Pattern")], (at) => bare(at.words[1]));
  const blocks: Statement[] = [];
  let runs = 0;
  const visit = (name: string, from: Statement, path: readonly string[]): void => {
    if (path.includes(name) || path.length > 20 || runs++ > MOST_RUNS) refuse("the bursts nest without end", from);
    for (const at of byName.get(name) ?? refuse(`there is no Pattern or PatternBurst ${quoted(name)}`, from)) {
      if (at.words[0] === "Pattern") blocks.push(at);
      for (const list of at.words[0] === "Pattern" ? [] : (at.block ?? [])) {
        if (/^(ParallelPatList|PatSet|Start|Stop)$/.test(list.words[0]))
          refuse(`${list.words[0]} is not supported`, list);
        if (list.words[0] === "PatList")
          for (const item of list.block ?? []) visit(bare(item.words[0]), item, [...path, name]);
      }
    }
  };
  visit(bare(burst.words[1]), burst, []);
  return blocks;
}

export function routinesOf(
  file: readonly Statement[],
  refuse: Refuse,
): { procedures: Routines; macros: Routines; patterns: Statement[] } {
  return {
    procedures: definitions(file, "Procedures", refuse),
    macros: definitions(file, "MacroDefs", refuse),
    patterns: patternBlocks(file, refuse),
  };
}
