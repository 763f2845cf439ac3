import { Scanner } from "./scanner.js";
import { type BenchFile, type BenchName, type BenchStatement, BenchSyntaxError } from "./syntax.js";

/** What follows an opening parenthesis. A line may break after it or after a comma. */
function parseInputs(scanner: Scanner): BenchName[] {
  const inputs: BenchName[] = [];
  if (scanner.accept(")")) return inputs;
  do {
    scanner.skip(true);
    inputs.push(scanner.name("the name of a net"));
  } while (scanner.accept(","));
  scanner.expect(")", '"," or ")"');
  return inputs;
}

function parsePort(scanner: Scanner, keyword: BenchName): BenchStatement {
  // PINPUT and POUTPUT are the two sides of a flip-flop that was cut for full scan.
  const kind = keyword.text.toLowerCase().replace(/^p/, "");
  if (kind !== "input" && kind !== "output") {
    const found = JSON.stringify(keyword.text.slice(0, 40));
    throw new BenchSyntaxError(`expected INPUT or OUTPUT before "(", found ${found}`, keyword.line, keyword.column);
  }
  const net = scanner.name("the name of a net");
  scanner.expect(")", '")"');
  return { kind, net };
}

function parseStatement(scanner: Scanner): BenchStatement {
  const net = scanner.name("INPUT(…), OUTPUT(…) or a gate such as y = AND(a, b)");
  if (scanner.accept("(")) return parsePort(scanner, net);
  scanner.expect("=", `"=" or "(" after ${JSON.stringify(net.text.slice(0, 40))}`);
  const type = scanner.name("a gate type");
  if (scanner.accept("(")) return { kind: "gate", net, type, inputs: parseInputs(scanner) };
  if (!scanner.skip(false)) return { kind: "alias", net, source: type };
  const parameter = scanner.name('"("');
  scanner.expect("(", '"("');
  return { kind: "gate", net, type, parameter, inputs: parseInputs(scanner) };
}

/** The statements one at a time, so that a large file never exists as a whole tree. */
export function* benchStatements(text: string): Generator<BenchStatement> {
  const scanner = new Scanner(text);
  while (scanner.skip(true)) {
    const statement = parseStatement(scanner);
    if (scanner.skip(false)) throw scanner.unexpected("the end of the line");
    yield statement;
  }
}

/** Throws `BenchSyntaxError`. */
export function parseBench(text: string): BenchFile {
  return { statements: [...benchStatements(text)] };
}
