/** A tester that applies patterns to devices with injected faults, and notes which bits fail. */

import { type Circuit, UNKNOWN } from "../circuit/circuit.js";
import { emptyMeasured, pack } from "../simulation/measured.js";
import { LANES, lowestLane, simulate } from "../simulation/simulate.js";
import { ascending, range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import type { Random } from "../support/random.js";
import { plural } from "../support/words.js";
import { HELD, MASKED, type Patterns } from "../tester/patterns.js";
import type { ScanChain } from "../tester/scan.js";
import { type Drawn, MOST_DRAWS } from "./faults.js";

/** What each point shows in 32 patterns, from the inputs in `values`. `held` has the lanes without a capture. */
export interface Chip {
  readonly names: string[];
  respond(values: Int32Array, held: Int32Array): Int32Array | undefined;
}

interface Word {
  readonly inputs: Int32Array;
  /** By point. */
  readonly compared: Int32Array;
  readonly held: Int32Array;
  readonly healthy: Int32Array;
}

/** One clock of a chain. A stuck cell gives its value whatever it has taken in. */
function shiftOnce(cells: Int32Array, links: Int32Array, entering: number, stuck?: Stuck): void {
  const last = cells.length - 1;
  for (let position = 0; position < last; position++) cells[position] = cells[position + 1] ^ links[position];
  cells[last] = entering;
  if (stuck) cells[stuck.position] = -stuck.value;
}

export interface Stuck {
  readonly chain: number;
  readonly position: number;
  readonly value: number;
}

export class VirtualTester {
  private readonly words: Word[] = [];
  private readonly values: Int32Array;

  /** `circuit` may have pins. Unspecified bits are filled at random, once for all devices. */
  constructor(
    private readonly circuit: Circuit,
    private readonly patterns: Patterns,
    random: Random,
  ) {
    const { expected, points, bits } = patterns;
    const [given, rows] = [emptyMeasured(patterns.circuit), range(0, expected.vectors)];
    const sound = this.withLogic({
      names: [],
      simulate(values) {
        simulate(circuit, values);
        return true;
      },
    });
    this.values = new Int32Array(circuit.size);
    for (let first = 0; first < rows.length; first += LANES) {
      pack(expected, rows, first, given);
      const inputs = given.values
        .slice(0, circuit.inputCount)
        .map((ones, net) => ones | (random.word() & ~given.known[net]));
      const [compared, held] = [new Int32Array(points.length), new Int32Array(points.length)];
      for (let lane = 0; lane < LANES && first + lane < rows.length; lane++)
        for (let point = 0; point < points.length; point++) {
          const bit = bits[(first + lane) * points.length + point];
          if (!(bit & (UNKNOWN | MASKED))) compared[point] |= 1 << lane;
          if (bit & HELD) held[point] |= 1 << lane;
        }
      this.values.set(inputs);
      this.words.push({ inputs, compared, held, healthy: sound.respond(this.values, held) as Int32Array });
    }
  }

  /** A chip whose chains shift as they should. */
  withLogic({ names, simulate: settles }: Drawn): Chip {
    return { names, respond: (values, held) => (settles(values) ? this.captured(values, held) : undefined) };
  }

  /** A chip with stuck scan cells, at most one in a chain. Their chains are really shifted, a bit at a time. */
  withStuckCells(faults: readonly Stuck[]): Chip {
    const { points, chains } = this.patterns;
    const broken = faults.map((stuck) => {
      const { cells } = chains[stuck.chain];
      const first = points.findIndex(({ cell }) => cell?.chain === stuck.chain);
      const flips = Int32Array.from(cells, ({ inverted }) => -inverted);
      const states = cells.map((_, position) => points[first + position].cell?.state as number);
      return { stuck, first, flips, states, links: flips.map((flip, position) => flip ^ flips[position + 1]) };
    });
    const respond: Chip["respond"] = (values, held) => {
      for (const { stuck, flips, states, links } of broken) {
        const cells = new Int32Array(states.length);
        for (const [position, net] of states.entries())
          shiftOnce(cells, links, values[net] ^ flips[position] ^ flips[flips.length - 1], stuck);
        for (const [position, net] of states.entries()) values[net] = cells[position];
      }
      simulate(this.circuit, values);
      const shown = this.captured(values, held);
      for (const { stuck, first, flips, links } of broken) {
        const cells = flips.map((flip, position) => shown[first + position] ^ flip);
        cells[stuck.position] = -stuck.value;
        for (let position = 0; position < cells.length; position++) {
          shown[first + position] = cells[0] ^ flips[0];
          shiftOnce(cells, links, 0, stuck);
        }
      }
      return shown;
    };
    return {
      names: faults.map(({ chain, position, value }) => `${chains[chain].cells[position].name}/${value}`),
      respond,
    };
  }

  /** Indexes into the patterns' `bits`, in the order in which a tester meets them. None if the chip oscillates. */
  failures(chip: Chip): number[] {
    const { points } = this.patterns;
    const failing: number[] = [];
    for (const [word, { inputs, compared, held, healthy }] of this.words.entries()) {
      this.values.set(inputs);
      const shown = chip.respond(this.values, held);
      if (!shown) return [];
      for (let point = 0; point < points.length; point++)
        for (let rest = (shown[point] ^ healthy[point]) & compared[point]; rest !== 0; rest &= rest - 1)
          failing.push((word * LANES + lowestLane(rest)) * points.length + point);
    }
    const time = (at: number): number =>
      at - (at % points.length) + (points[at % points.length].cell?.position ?? -0.5);
    return failing.sort((a, b) => time(a) - time(b) || a - b);
  }

  /** Draws chips until the patterns show one to be faulty. */
  firstFailing(draw: () => Chip | undefined): { names: string[]; failing: number[] } {
    for (let tried = 0; tried < MOST_DRAWS; tried++) {
      const chip = draw();
      const failing = chip ? this.failures(chip) : [];
      if (chip && failing.length > 0) return { names: chip.names, failing };
    }
    throw new InputError(`no faults in ${MOST_DRAWS} draws made ${this.circuit.name} fail on these patterns`);
  }

  private captured(values: Int32Array, held: Int32Array): Int32Array {
    const measured = this.circuit.pins?.measured;
    return held.map((lanes, point) => {
      const { net, cell, inverted } = this.patterns.points[point];
      return ((values[measured?.[net] ?? net] & ~lanes) | (cell ? values[cell.state] & lanes : 0)) ^ -inverted;
    });
  }
}

export function drawStuckCells(chains: readonly ScanChain[], count: number, random: Random): Stuck[] {
  if (count > chains.length)
    throw new InputError(`cannot break ${plural(count, "scan chain")}: the patterns have ${chains.length}`);
  return random
    .sample(chains.keys(), count)
    .sort(ascending)
    .map((chain) => ({ chain, position: random.below(chains[chain].cells.length), value: random.below(2) }));
}
