import { gatesOf, inputPorts } from "../../circuit/circuit.js";
import { cacheFolder, catalog, HOW_TO_FETCH, iscasManifest } from "../../files/catalog.js";
import { fetchCircuits } from "../../files/catalog-fetch.js";
import { readCircuit } from "../../files/circuits.js";
import { InputError } from "../../support/errors.js";
import { checkChoice } from "../../support/option-kinds.js";
import { formatNumber } from "../../support/words.js";
import { columns } from "../../text/layout.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { text } from "../spec.js";
import { warn } from "../terminal.js";

async function list(): Promise<void> {
  const entries = catalog();
  const rows = [["name", "inputs", "outputs", "gates", "origin"]];
  for (const { name, path, origin } of entries) {
    const circuit = origin === "not fetched" ? undefined : await readCircuit(path);
    const sizes = circuit
      ? [inputPorts(circuit).length, circuit.outputs.length, gatesOf(circuit).length].map(formatNumber)
      : ["", "", ""];
    rows.push([name, ...sizes, origin === "shipped" ? origin : `ISCAS85, ${origin}`]);
  }
  const advice = entries.some(({ origin }) => origin === "not fetched") ? ["", `${HOW_TO_FETCH}.`] : [];
  process.stdout.write(`${[...columns(rows, [1, 2, 3]), ...advice].join("\n")}\n`);
}

/** Node's `fetch` goes by these variables only in later versions, and only if asked. */
function warnOfUnusedProxy(): void {
  const name = ["HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy", "ALL_PROXY", "all_proxy"].find(
    (variable) => process.env[variable],
  );
  const asked = process.env.NODE_USE_ENV_PROXY === "1" && process.allowedNodeEnvironmentFlags.has("--use-env-proxy");
  if (name && !asked)
    warn(
      `${name} is set, but circuits fetch does not use a proxy. If it cannot connect, download the files with another program and import them with --from DIR`,
    );
}

async function fetchAll(args: Arguments): Promise<void> {
  const manifest = iscasManifest();
  const options = { cache: cacheFolder(), from: args.text("from"), url: args.text("url") };
  if (options.from === undefined) warnOfUnusedProxy();
  const missing: string[] = [];
  for await (const { name, result } of fetchCircuits(manifest, options)) {
    if (result === "missing") missing.push(`${name}.bench`);
    else process.stdout.write(`${name}: ${result === "stored" ? "stored" : "already here"}, checksum right\n`);
  }
  if (missing.length > 0) throw new InputError(`the folder has no ${missing.join(", ")}`, { file: options.from });
  process.stdout.write(`The circuits are in ${options.cache}. ${manifest.credit}\n`);
}

export const command: Command = {
  operands: "[action]",
  describe: "List the circuits known by name, or fetch the ISCAS85 suite",
  options: {
    from: text("With fetch: import the files from this folder"),
    url: text("With fetch: download from this mirror"),
  },
  examples: ["circuits list", "circuits fetch"],
  async run(args) {
    const action = checkChoice("circuits", args.operands[0] ?? "list", ["list", "fetch"]);
    if (action === "list" && (args.has("from") || args.has("url")))
      throw new InputError("--from and --url go with fetch");
    await (action === "list" ? list() : fetchAll(args));
    return undefined;
  },
};
