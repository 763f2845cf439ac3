// The wide kernel against the plain simulation, which the tests beside this folder hold against brute force.
import { expect, test } from "vitest";
import { alu, randomLogic } from "../../../bench/lib/generators.js";
import { gatesOf, portsOf, UNKNOWN } from "../../../src/circuit/circuit.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { simulateFaulty } from "../../../src/simulation/fault.js";
import { emptyMeasured, pack } from "../../../src/simulation/measured.js";
import { countLanes, laneMask, simulateWithUnknowns } from "../../../src/simulation/simulate.js";
import { Gains } from "../../../src/simulation/wide/gains.js";
import { WideSimulator } from "../../../src/simulation/wide/simulator.js";
import { ascending, range, sum } from "../../../src/support/collections.js";
import { Random } from "../../../src/support/random.js";
import { Watch } from "../../../src/support/watch.js";
import { seeded } from "../../helpers/arbitraries.js";

const [ZERO, ONE, INVERSE] = [() => 0, () => -1, (healthy) => ~healthy];
const ODD =
  "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\nk = vdd\nn = gnd\nw = AND(a, a, k)\nz = XNOR(a, b, w)\ny = NOR(n, z, z)";

function* draws(runs) {
  const { seed, numRuns } = seeded(runs);
  for (let run = 0; run < numRuns; run++) {
    const random = new Random(seed, String(run));
    const circuit = parseCircuit([() => alu(3), () => randomLogic(90, random), () => ODD][run % 3]());
    const [nets, vectors] = [Int32Array.from(portsOf(circuit)), 1 + random.below(300)];
    const values = random.bits(vectors * nets.length);
    if (run % 2)
      for (let at = 0; at < values.length; at++)
        if (at % nets.length >= circuit.inputCount && random.below(5) === 0) values[at] = UNKNOWN;
    const faults = random
      .sample(gatesOf(circuit), 2)
      .sort(ascending)
      .map((gate) => ({ gate, gives: random.pick([ZERO, ONE, INVERSE]) }));
    const device = { vectors, nets, values };
    using simulator = new WideSimulator(circuit, { vectors, probes: [...circuit.outputs] });
    expect(simulator.load(device, range(0, vectors))).toBe(true);
    for (const { gate, gives } of faults) simulator.forceFault(gate, gives);
    simulator.propagate();
    yield { circuit, device, faults, simulator };
  }
}

test("three-valued rows equal the plain three-valued simulation", () => {
  for (const { circuit, device } of draws(9)) {
    const random = new Random(device.vectors);
    const open = { ...device, values: device.values.map((value) => (random.below(6) === 0 ? UNKNOWN : value)) };
    const rows = range(0, device.vectors);
    using simulator = new WideSimulator(circuit, { vectors: rows.length, probes: [...circuit.outputs], ternary: true });
    simulator.load(open, rows);
    let wrong = 0;
    for (let word = 0; 32 * word < rows.length; word++) {
      const measured = emptyMeasured(circuit);
      pack(open, rows, 32 * word, measured);
      const [values, known, lanes] = [
        measured.values.slice(),
        measured.known.slice(),
        laneMask(rows.length - 32 * word),
      ];
      simulateWithUnknowns(circuit, values, known);
      const half = (offset) =>
        range(0, circuit.size).map((net) => simulator.valuesOf(net)[2 * word - (word & 1) + offset] & lanes);
      expect(half(0)).toEqual(Array.from(values, (bits, net) => bits & known[net] & lanes));
      expect(half(2)).toEqual(Array.from(values, (bits, net) => (bits | ~known[net]) & lanes));
      for (const net of circuit.outputs)
        wrong += countLanes((values[net] ^ measured.values[net]) & known[net] & measured.known[net]);
    }
    expect(simulator.wrongBits).toBe(wrong);
  }
});

/** For each word of vectors: every net's values, and the wrong lanes of each output. */
function plainly(circuit, device, faults) {
  return range(0, Math.ceil(device.vectors / 32)).map((word) => {
    const measured = emptyMeasured(circuit);
    pack(device, range(0, device.vectors), 32 * word, measured);
    const values = measured.values.slice();
    simulateFaulty(
      circuit,
      values,
      faults.toSorted((a, b) => a.gate - b.gate),
    );
    const wrong = [...circuit.outputs].map((net) => (values[net] ^ measured.values[net]) & measured.known[net]);
    return { values, wrong, lanes: laneMask(device.vectors - 32 * word) };
  });
}

const wrongBits = (words) => sum(words.flatMap(({ wrong }) => wrong.map(countLanes)));

test("every net has its value on every vector, with faults and after they are released", () => {
  for (const { circuit, device, faults, simulator } of draws(30)) {
    for (const present of [faults, []]) {
      const words = plainly(circuit, device, present);
      const table = range(0, device.vectors).flatMap((row) =>
        [...words[row >> 5].values].map((word) => (word >>> row) & 1),
      );
      expect(
        Buffer.from(simulator.read(Int32Array.from(range(0, circuit.size)), device.vectors)).equals(Buffer.from(table)),
      ).toBe(true);
      expect(simulator.propagate()).toBe(wrongBits(words));
      for (const { gate } of faults) simulator.release(gate);
      simulator.propagate();
    }
  }
});

test("a fault that is tried gives its wrong bits and leaves no trace, and gains foretell them", async () => {
  let helpful = 0;
  for (const { circuit, device, faults, simulator } of draws(12)) {
    const [gains, before] = [new Gains(simulator), plainly(circuit, device, faults)];
    await gains.update(new Watch());
    for (const gate of gatesOf(circuit).filter((other) => !faults.some((fault) => fault.gate === other))) {
      for (const [value, gives] of [ONE, ZERO].entries()) {
        const after = plainly(circuit, device, [...faults, { gate, gives }]);
        const mended = sum(
          before.flatMap(({ wrong }, word) => wrong.map((lanes, i) => countLanes(lanes & ~after[word].wrong[i]))),
        );
        expect([simulator.tryFault(gate, gives), gains.mends(gate, value)]).toEqual([wrongBits(after), mended]);
        if (mended > 0) expect(gains.breaks(gate, value)).toBe(wrongBits(after) - wrongBits(before) + mended);
        helpful += Math.sign(mended);
      }
    }
  }
  expect(helpful).toBeGreaterThan(100);
});

test("an unknown or missing input is reported", () => {
  const circuit = parseCircuit(ODD);
  using simulator = new WideSimulator(circuit, { vectors: 2 });
  const load = (nets, values) =>
    simulator.load({ nets: Int32Array.from(nets), values: Uint8Array.from(values) }, [0, 1]);
  expect([load([0, 1], [0, 1, 1, UNKNOWN]), load([0], [0, 1]), load([1, 0], [0, 1, 1, 1])]).toEqual([
    false,
    false,
    true,
  ]);
});
