/** Listing all minimal models of one theory, beside the two solvers of Alviano's Table 1. */
import { instanceOf, readNetwork } from "../../src/experiments/interventions/networks.js";
import { circText } from "../../src/formats/theories/write.js";
import { sameSets } from "../lib/diagnosis.js";
import { seconds, upTo, type Workload } from "../lib/harness.js";

const PUBLISHED = 13_016;

export const interventions: Workload = async (bench) => {
  const paths = ["TCR.lp", "TCR-scenario.lp"].map((file) => bench.data("interventions", file));
  const { theory, confirms } = instanceOf(await readNetwork(paths));
  const file = bench.file("circ", circText(theory, theory.minimized));
  const [ours, core] = ["diagram", "core"].map((engine) =>
    bench.ours<{ models: (string | number)[][] }>([
      ["models", file, "-n", "0", "--witnesses", "1", "--engine", engine],
    ]),
  );
  const strategiesOf = (models: readonly (string | number)[][]): number[][] =>
    models.map((atoms) => atoms.map(Number).filter((atom) => atom <= theory.minimized.length));
  const strategies = strategiesOf(ours.results[0].models);
  bench.note(`${strategies.length} strategies in ${seconds(ours.seconds)}, start-up included`);
  bench.note(`--engine core takes ${seconds(core.seconds)}`);
  bench.agree("the same as --engine core", [sameSets(strategiesOf(core.results[0].models), strategies)]);
  bench.agree("the published count", [strategies.length === PUBLISHED]);
  bench.agree(
    "minimal strategies by evaluation",
    strategies.map((atoms) => confirms?.(new Set(atoms)) === true),
  );
  for (const name of ["circumscriptino", "clasp"]) {
    const peer = bench.peer(name);
    if (!peer) continue;
    const run = bench.solve(name, peer, theory, upTo(Infinity));
    bench.agree(`the same as ${name}`, [sameSets(strategiesOf(run.models), strategies)]);
    bench.ratio(name, [run.seconds], [ours.seconds], name === "clasp" ? {} : { total: 1 });
  }
};
