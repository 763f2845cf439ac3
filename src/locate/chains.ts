/**
 * Scan chains that are stuck. All that shifts through the broken cell becomes one value: on the way out, the cells
 * behind it, and on the way in, those ahead of it. So the tester sees a constant from some position on, which bounds the
 * fault from one side; simulating the spoilt loads for each position bounds it from the other (Guo and Venkataraman, 2001).
 */
import type { Circuit } from "../circuit/circuit.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import type { ScanTest } from "../tester/scan.js";
import { type ChainFault, Chains } from "./chain-model.js";
import { type Account, evenShare, type Listed } from "./result.js";

/** Enough to tell two neighbouring positions apart. */
const MOST_VECTORS = 256;
/** Positions beyond the last that fitted, after which no more are tried. */
const PATIENCE = 24;

/** The positions from `first` on that fit best beside the other faults, and how many bits they get wrong. */
async function rangeOf(
  chains: Chains,
  first: ChainFault,
  wrongWith: (fault: ChainFault) => number,
  watch: Watch,
): Promise<{ range: ChainFault[]; wrong: number }> {
  let best = { range: [first], wrong: wrongWith(first) };
  for (let position = first.position + 1; position <= chains.lengthOf(first.chain); position++) {
    if (watch.due) await watch.pause();
    if (position > best.range[best.range.length - 1].position + PATIENCE) break;
    const fault = { ...first, position };
    const wrong = wrongWith(fault);
    if (wrong < best.wrong) best = { range: [], wrong };
    if (wrong === best.wrong) best.range.push(fault);
  }
  return best;
}

/** The chains that are stuck, if that explains most of the log. Only those with so many constant cells are tried. */
export async function brokenChains(
  circuit: Circuit,
  device: Device,
  leastCells: number,
  watch: Watch,
): Promise<Account | undefined> {
  if (!device.scan) return undefined;
  const chains = new Chains(circuit, device, device.scan);
  const cellsOf = ({ chain, position }: ChainFault): number => chains.lengthOf(chain) - position;
  const constants = chains.constants().filter((fault) => cellsOf(fault) >= leastCells);
  if (constants.length === 0) return undefined;
  const healthy = chains.predicted([], device.vectors);
  const found = new Map<ChainFault, ChainFault[]>();
  const wrongUnder = (faults: readonly ChainFault[]): number => {
    const { misses, extras } = chains.compare(
      chains.predicted(faults, Math.min(device.vectors, MOST_VECTORS)),
      healthy,
    );
    return misses + extras;
  };
  const leaders = (): ChainFault[] => Array.from(found.values(), ([leader]) => leader);
  const consider = async (first: ChainFault): Promise<void> => {
    if (watch.due) await watch.pause();
    found.delete(first);
    const others = leaders();
    if (others.some(({ chain }) => chain === first.chain)) return;
    const { range, wrong } = await rangeOf(chains, first, (fault) => wrongUnder([...others, fault]), watch);
    if (wrong < wrongUnder(others)) found.set(first, range);
  };
  for (const first of constants.sort((a, b) => cellsOf(b) - cellsOf(a))) await consider(first);
  if (found.size > 1) for (const first of [...found.keys()]) await consider(first);
  if (found.size === 0) return undefined;
  const countsUnder = (faults: readonly ChainFault[]): ReturnType<Chains["compare"]> =>
    chains.compare(chains.predicted(faults, device.vectors), healthy);
  let counted = countsUnder(leaders());
  if (2 * (counted.misses + counted.extras) > counted.failures) return undefined;
  // The positions were as good on the first vectors. A range keeps those with the very counts that it shows.
  for (const [first, [leader, ...rest]] of found) {
    const others = leaders().filter((fault) => fault !== leader);
    let range = [leader];
    for (const fault of rest) {
      if (watch.due) await watch.pause();
      const own = countsUnder([...others, fault]);
      if (own.misses + own.extras < counted.misses + counted.extras) [counted, range] = [own, []];
      if (own.misses === counted.misses && own.extras === counted.extras) range.push(fault);
    }
    found.set(first, range);
  }
  const { failures, misses, extras } = counted;

  const score = Number(((failures - misses) / (failures + extras)).toPrecision(3));
  const defects = [...found.values()].map((faults, i) => {
    const { name, input, cells } = (device.scan as ScanTest).chains[faults[0].chain];
    const counts = { score, tfsf: evenShare(failures - misses, i, found.size), tfsp: misses, tpsf: extras };
    const listed = faults.map(({ position, shown }): Listed => {
      const cell = cells[position] ?? { ...cells[position - 1], name: input, state: input };
      return [
        {
          rank: 1,
          kind: "chain",
          name: `${cell.name}/${shown ^ Number(cell.inverted)}`,
          nets: [cell.state],
          ...counts,
        },
      ];
    });
    return { listed, range: { chain: name, from: faults[0].position, to: faults[faults.length - 1].position } };
  });
  // The logic's bound knows nothing of chains.
  return { defects, failures, unexplained: misses, lowerBound: 1, notes: [], isCounted: true };
}
