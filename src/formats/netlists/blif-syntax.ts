/** The statements of a BLIF file, model by model. */
import { linesOf } from "../text.js";

export interface Statement {
  readonly words: string[];
  readonly line: number;
}

export interface Model {
  /** If it is not from the netlist's own file. */
  readonly file?: string;
  readonly name: string;
  readonly line: number;
  readonly body: Iterable<Statement>;
  /** The network after `.exdc`, whose outputs say when the model's do not matter. */
  dontCares?: Statement[];
}

export const isBlackBoxModel = ({ body }: Model): boolean => [...body].some(({ words }) => words[0] === ".blackbox");

function* statements(text: string): Generator<Statement> {
  let held: Statement | undefined;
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

/** A file with one flat model, as the largest are, is not held in memory: its body can be gone through only once. */
export function modelsOf(text: string, isAlone: boolean): { models: Model[]; isFlat: boolean } {
  if (isAlone && !/\.(subckt|exdc)\b/.test(text) && text.indexOf(".model") === text.lastIndexOf(".model"))
    return { models: [{ name: "", line: 1, body: statements(text) }], isFlat: true };
  const models: Model[] = [];
  let [body, isNamed]: [Statement[], boolean] = [[], false];
  for (const statement of statements(text)) {
    const [keyword, name = ""] = statement.words;
    if (keyword === undefined) continue;
    if (models.length === 0 || (keyword === ".model" && (isNamed || body.at(-1)?.words[0] === ".end"))) {
      body = [];
      models.push({ name: keyword === ".model" ? name : "", line: statement.line, body });
    }
    isNamed ||= keyword === ".model";
    body.push(statement);
    if (keyword === ".exdc") body = models[models.length - 1].dontCares = [];
  }
  return { models: models.length > 0 ? models : [{ name: "", line: 1, body }], isFlat: false };
}
