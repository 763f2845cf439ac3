import { COMMANDS } from "./commands.js";

/** The help for one command, or the list of them. */
export async function helpText(name?: string): Promise<string> {
  const { default: yargs } = await import("yargs");
  const width = Math.min(process.stdout.columns ?? 110, 110);
  const parser = yargs([]).scriptName("circdiag").locale("en").wrap(width).alias("help", "h");
  const command = COMMANDS.get(name ?? "");
  if (command) {
    parser.usage(`$0 ${name} ${command.operands}\n\n${command.describe}`).version(false);
    for (const [key, { short, alias: _alias, repeats: _repeats, ...option }] of Object.entries(command.options))
      parser.option(key, { ...option, alias: short });
    parser.epilogue(["Examples:", ...command.examples.map((example) => `  circdiag ${example}`)].join("\n"));
  } else {
    parser.usage("$0 <command>\n\nSays which gates of a circuit can be to blame for what was measured.");
    for (const [key, { describe }] of COMMANDS) parser.command(key, describe);
    parser.epilogue('"circdiag <command> --help" shows its options.');
  }
  return `${await parser.getHelp()}\n`;
}
