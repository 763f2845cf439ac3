/** Writing the fail logs of `observe --patterns`. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { isFolder, statOf } from "../files/paths.js";
import { failLogLines } from "../formats/patterns/write.js";
import { causeOf, InputError } from "../support/errors.js";
import type { Patterns } from "../tester/patterns.js";
import type { Arguments } from "./arguments.js";
import { Output, writeOutput } from "./output.js";

/** Each device's name and where its log goes. Several go in a folder, numbered so that they sort. */
function* targets(args: Arguments, count: number): Generator<[name: string, output: Output]> {
  const path = args.text("output");
  if (count === 1 && !(path && (path.endsWith("/") || isFolder(path)))) return yield ["1", Output.for(args)];
  if (path === undefined || path === "-")
    throw new InputError("each device has a log of its own: name a folder with -o");
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    const cause = statOf(path) ? "it is a file" : causeOf(error);
    throw new InputError(`cannot make a folder for the logs: ${cause}`, { file: path });
  }
  for (let number = 1; number <= count; number++) {
    const name = `die${String(number).padStart(String(count).length, "0")}`;
    yield [name, new Output(join(path, `${name}.fail`), args.operands)];
  }
}

/** `test` gives the failing bits of the next device. */
export async function writeFailLogs(
  args: Arguments,
  patterns: Patterns,
  count: number,
  test: (name: string, output: Output) => readonly number[],
  signal: AbortSignal,
): Promise<void> {
  for (const [name, output] of targets(args, count))
    await writeOutput(output, failLogLines(patterns, test(name, output).slice(0, args.number("fail-limit"))), signal);
}
