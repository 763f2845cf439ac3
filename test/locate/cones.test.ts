// A log's cones against the whole circuit, which the other tests hold against brute force.
import { expect, test } from "vitest";
import { randomLogic } from "../../bench/lib/generators.js";
import { withPins } from "../../src/circuit/pins.js";
import { diagnosesOf } from "../../src/diagnosis/answer/group.js";
import { modelOf } from "../../src/diagnosis/fault-models/table.js";
import { GROUP_ROWS, settingsFor } from "../../src/diagnosis/question/options.js";
import { finishedRuns } from "../../src/diagnosis/schedule.js";
import { opened } from "../../src/formats/long-text.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { patternsFrom } from "../../src/formats/observations/read.js";
import { LogReader } from "../../src/formats/patterns/logs.js";
import { failLogLines } from "../../src/formats/patterns/write.js";
import { defectDrawer } from "../../src/injection/defects.js";
import { VirtualTester } from "../../src/injection/virtual-tester.js";
import { ChipLocator } from "../../src/locate/chip.js";
import { examine } from "../../src/locate/locate.js";
import { LogCones } from "../../src/simulation/log-cones.js";
import { Random } from "../../src/support/random.js";
import { collect } from "../helpers/environment.js";

/** Three blocks of logic, of which two share an input. */
function chip(random, unknowns) {
  const block = (name) => randomLogic(150, random).replace(/\b[gi]\d+/g, `${name}$&`);
  const circuit = parseCircuit(block("a") + block("b").replace("INPUT(bi0)", "bi0 = BUF(ai0)") + block("c"));
  const inputs = circuit.netNames.slice(0, circuit.inputCount);
  const rows = Array.from({ length: 200 }, () =>
    inputs.map(() => (unknowns && random.below(30) === 0 ? "X" : random.below(2))),
  );
  const patterns = patternsFrom(opened({ file: "p.csv", bytes: Buffer.from([inputs, ...rows].join("\n")) }), circuit);
  const tester = new VirtualTester(withPins(circuit), patterns, random);
  const logged = (kind, faults, failLimit) => {
    const draw = defectDrawer(withPins(circuit), { faults, kind }, random);
    const { names, failing } = tester.firstFailing((drawn = draw()) => drawn && tester.withLogic(drawn));
    const bytes = Buffer.from([...failLogLines(patterns, failing.slice(0, failLimit))].join(""));
    return { names, device: new LogReader(patterns, failLimit).device({ file: "die", bytes }) };
  };
  return { circuit, logged };
}

const listed = ({ defects }) => defects.flatMap(({ candidates }) => candidates);

test.each([
  ["pin", false],
  ["pin", true],
  ["dominant", false],
  ["wired-and", false],
  ["wired-or", false],
])("locate names a defect of the kind %s as on the whole, with unknown inputs: %s", async (kind, unknowns) => {
  const { circuit, logged } = chip(new Random(1, kind), unknowns);
  const locators = [0, Infinity].map((least) => new ChipLocator(circuit, undefined, [], least));
  let [first, kept] = [0, 0];
  for (let i = 0; i < 12; i++) {
    const { names, device } = logged(kind, 1, i % 4 === 3 ? 20 : undefined);
    expect(LogCones.of(circuit, device, 0).reached().length).toBeLessThan(circuit.size);
    const [[sliced], [whole]] = [await examine(locators[0], device, {}), await examine(locators[1], device, {})];
    expect([sliced.failures, sliced.unexplained]).toEqual([whole.failures, whole.unexplained]);
    const counts = new Map(listed(whole).map(({ name, tfsp, tpsf }) => [name, [tfsp, tpsf]]));
    for (const { name, tfsp, tpsf } of whole.defects.length === 1 ? listed(sliced) : [])
      expect([tfsp, tpsf], name).toEqual(counts.get(name) ?? [tfsp, tpsf]);
    const isFirst = (result) => listed(result).some(({ name, rank }) => name === names[0] && rank === 1);
    first += isFirst(whole);
    kept += isFirst(whole) && (isFirst(sliced) || (sliced.defects[0].farBridges === true && kind !== "pin"));
  }
  expect([kept, first > 3]).toEqual([first, true]);
});

test("its lower bound is never above what was injected", async () => {
  const { circuit, logged } = chip(new Random(2), false);
  const locator = new ChipLocator(circuit, undefined, [], 0);
  for (const faults of [2, 2, 3, 3, 4]) {
    const [{ lowerBound, unexplained }] = await examine(locator, logged("pin", faults).device, {});
    expect([lowerBound <= faults, unexplained]).toEqual([true, 0]);
  }
});

test.each([[{}], [{ faultModel: "stuck-at", sites: "pins" }], [{ all: true, maxSize: 2 }]])(
  "diagnose lists the same: %j",
  async (options) => {
    const { circuit: plain, logged } = chip(new Random(3), false);
    const circuit = options.sites ? withPins(plain) : plain;
    const devices = [1, 1, 1, 2, 2, 2].map((faults, i) => logged("pin", faults, i === 2 ? 9 : undefined).device);
    const answers = async (leastNetsToSlice) => {
      const settings = { ...settingsFor(circuit, options, GROUP_ROWS), leastNetsToSlice };
      const names = modelOf(settings).names(circuit);
      return (await collect(finishedRuns(circuit, devices, settings, {}))).map(({ outcome, groups }) => ({
        ...outcome,
        listedUpTo: undefined,
        all: groups
          .flatMap((group) => [...diagnosesOf(group)].map((gates) => gates.map((gate) => names[gate]).join()))
          .sort(),
      }));
    };
    expect(await answers(0)).toEqual(await answers(Infinity));
  },
);
