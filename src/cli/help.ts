import { wrapped } from "../text/layout.js";
import type { Command } from "./command.js";
import { COMMAND_GROUPS, COMMANDS } from "./commands.js";

async function commandHelp(name: string, command: Command, width: number): Promise<string> {
  const { default: yargs } = await import("yargs");
  const parser = yargs([]).scriptName("circdiag").locale("en").wrap(width).alias("help", "h");
  parser.usage(`$0 ${name} ${command.operands}\n\n${command.describe}`).version(false);
  for (const [key, { short, alias: _alias, repeats: _repeats, least: _least, ...option }] of Object.entries(
    command.options,
  ))
    parser.option(key, { ...option, alias: short });
  parser.epilogue(["Examples:", ...command.examples.map((example) => `  circdiag ${example}`)].join("\n"));
  return parser.getHelp();
}

async function overview(width: number): Promise<string> {
  const lines = ["circdiag <command>", "", "Says which gates of a circuit can be to blame for what was measured."];
  const longest = Math.max(...[...COMMANDS.keys()].map(({ length }) => length));
  for (const [purpose, commands] of Object.entries(COMMAND_GROUPS)) {
    lines.push("", `${purpose}:`);
    for (const [name, load] of Object.entries(commands)) {
      const start = `  circdiag ${name.padEnd(longest)}  `;
      lines.push(...wrapped(start + (await load()).command.describe, width, start.length));
    }
  }
  return [...lines, "", '"circdiag <command> --help" shows its options, and "circdiag --version" the version.'].join(
    "\n",
  );
}

/** The help for one command, or the list of them. */
export async function helpText(name = ""): Promise<string> {
  const width = Math.min(process.stdout.columns ?? 110, 110);
  const load = COMMANDS.get(name);
  return `${await (load ? commandHelp(name, (await load()).command, width) : overview(width))}\n`;
}
