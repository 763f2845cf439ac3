/** Where the networks come from: a folder, or a seed. */

import { readSource } from "../../files/read.js";
import { type Network, parseNetwork, type Signed } from "../../formats/networks.js";
import { range } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import type { Random } from "../../support/random.js";
import type { Instance } from "../experiment.js";
import { strategyChecker } from "./evaluate.js";
import { translate } from "./translate.js";

const SCENARIO = /-scenario\.lp(\.gz)?$/i;

/** Each `NAME…-scenario.lp` goes with the longest `NAME.lp` that it starts with. */
export function pairsOf(files: ReadonlyMap<string, string>): { name: string; paths: string[] }[] {
  const stem = (name: string): string => name.replace(/\.lp(\.gz)?$/i, "");
  const networks = [...files].filter(([name]) => !SCENARIO.test(name)).sort(([a], [b]) => b.length - a.length);
  const scenarios = [...files].filter(([name]) => SCENARIO.test(name));
  if (scenarios.length === 0)
    throw new InputError("this network has no scenarios. Put them beside it, in NAME-scenario.lp", {
      file: networks[0][1],
    });
  return scenarios.map(([name, path]) => {
    const network = networks.find(([other]) => name.startsWith(stem(other)));
    if (!network)
      throw new InputError("these scenarios have no network. NAME-scenario.lp needs NAME.lp", { file: path });
    return { name: name.replace(SCENARIO, ""), paths: [network[1], path] };
  });
}

export const readNetwork = async (paths: readonly string[]): Promise<Network> =>
  parseNetwork(await Promise.all(paths.map((path) => readSource(path))));

/** Any variable may read any other, so loops of both signs are common. */
export function randomNetwork(size: number, random: Random): Network {
  const names = range(0, size).map((i) => `v${i}`);
  const some = <T>(most: number, make: () => T): T[] => range(0, 1 + random.below(most)).map(make);
  const signed = (): Signed => [random.pick(names), random.below(3) === 0 ? -1 : 1];
  const formulas = new Map(names.slice(1).map((name) => [name, some(2, () => some(2, signed))]));
  const scenarios = some(2, () => ({ clamps: new Map(some(2, signed)), goals: some(2, signed) }));
  return { formulas, scenarios, candidates: new Set(names.filter(() => random.below(5) > 0)) };
}

export function instanceOf(network: Network): Instance {
  const { theory, interventions } = translate(network);
  const isMinimalStrategy = strategyChecker(network);
  return { theory, confirms: (model) => isMinimalStrategy([...model].map((atom) => interventions[atom - 1])) };
}
