import fc from "fast-check";
import { expect, test } from "vitest";
import { alu } from "../../bench/lib/generators.js";
import { UNKNOWN } from "../../src/circuit/circuit.js";
import { withPins } from "../../src/circuit/pins.js";
import { FAULT_MODELS } from "../../src/diagnosis/fault-models/table.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { readCircuit } from "../../src/index.js";
import { DEFECT_KINDS, defectDrawer } from "../../src/injection/defects.js";
import { drawUntilFailing, injectFaults } from "../../src/injection/faults.js";
import { locate } from "../../src/locate/locate.js";
import { recurringSuspects } from "../../src/locate/recurring.js";
import { healthyResponses } from "../../src/simulation/respond.js";
import { range, sum } from "../../src/support/collections.js";
import { Random } from "../../src/support/random.js";
import { createDevice } from "../../src/tester/device.js";
import { circuits, load, seeded } from "../helpers/arbitraries.js";
import { agrees, assignments } from "../helpers/brute-force.js";
import { bridgesOf, measure, sitesOf } from "../helpers/defects.js";
import { circdiag, circdiagJson, collect, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const ALU = parseCircuit(alu(6));
const TESTING = { faults: 1, vectors: 300, keepPassing: true };
const one = async (circuit, device, options) => (await collect(locate(circuit, [device], options)))[0];
const namesUpTo = ({ candidates }, rank) => candidates.filter((found) => found.rank <= rank).map(({ name }) => name);
const inject = (kind, seed, testing) => {
  const [circuit, wanted, random] = [withPins(ALU), { ...TESTING, kind, ...testing }, new Random(seed)];
  return drawUntilFailing(circuit, "d", wanted, random, defectDrawer(circuit, wanted, random));
};
const stuckPins = (faults, seed, vectors = 300) =>
  injectFaults(withPins(ALU), "d", { ...TESTING, vectors, faults, model: FAULT_MODELS["stuck-at"] }, new Random(seed));

test("stuck pins and bridges equal a brute force, with their counts", async () => {
  let failing = 0;
  await fc.assert(
    fc.asyncProperty(circuits(7), fc.noBias(fc.nat(1e6)), async (model, pick) => {
      const stuck = sitesOf(model).flatMap((site) =>
        [0, 1].map((value) => [`${site}/${value}`, () => ({ [site]: value })]),
      );
      const defects = new Map([...stuck, ...bridgesOf(model)]);
      const all = assignments(model.inputs);
      const respond = (forcing, inputs) => measure(model, inputs, forcing(measure(model, inputs)));
      const shown = [...defects.values()].filter((forcing) =>
        all.some((inputs) =>
          model.outputs.some((net) => respond(forcing, inputs)[net] !== measure(model, inputs)[net]),
        ),
      );
      if (shown.length === 0) return;
      failing++;
      const vectors = all.map((inputs) => {
        const values = respond(shown[pick % shown.length], inputs);
        return { ...inputs, ...Object.fromEntries(model.outputs.map((net) => [net, values[net]])) };
      });
      const { circuit, device } = load({ model, vectors });
      const result = await one(circuit, device, { limit: 0 });
      expect(result).toMatchObject({ status: "complete", unexplained: 0, least: true, defects: [{ omitted: 0 }] });
      const found = result.defects[0].candidates.filter(({ kind }) => kind !== "gate");
      // A wired bridge has its nets in the circuit's order, which need not be the file's.
      const known = (name) => (defects.has(name) ? name : name.split(" ").reverse().join(" "));
      const exact = [...defects].filter(([, forcing]) =>
        vectors.every((vector) => agrees(respond(forcing, vector), vector)),
      );
      expect(
        found
          .filter(({ tpsf }) => tpsf === 0)
          .map(({ name }) => known(name))
          .sort(),
      ).toEqual(exact.map(([name]) => name).sort());
      for (const { name, tfsf, tfsp, tpsf } of found) {
        const bits = vectors.flatMap((vector) =>
          model.outputs.map((net) => {
            const healthy = measure(model, vector)[net];
            return 2 * (vector[net] ^ healthy) + (respond(defects.get(known(name)), vector)[net] ^ healthy);
          }),
        );
        expect([tfsf, tfsp, tpsf]).toEqual([3, 2, 1].map((kind) => bits.filter((bit) => bit === kind).length));
      }
    }),
    seeded(50),
  );
  expect(failing).toBeGreaterThan(25);
});

test.each(DEFECT_KINDS)("an injected %s defect is one defect, near the top", async (kind) => {
  for (const seed of [1, 2, 3]) {
    const { device, names } = inject(kind, seed);
    const { defects, least } = await one(ALU, device);
    expect([defects.length, least]).toEqual([1, true]);
    expect(namesUpTo(defects[0], 5)).toContain(names[0]);
    const ranks = [...new Set(defects[0].candidates.map(({ rank }) => rank))];
    expect(ranks).toEqual(range(1, ranks.length + 1));
    const scores = defects[0].candidates.map(({ score }) => score);
    expect(scores).toEqual(scores.toSorted((a, b) => b - a));
  }
});

test("a bridge outranks a bad gate, unless a few vectors make the match likely to be chance", async () => {
  const bridged = await one(ALU, inject("dominant", 4).device);
  expect(bridged.defects[0].candidates[0].kind).toBe("bridge");
  const brief = await one(ALU, inject("intermittent", 4, { vectors: 6 }).device, { limit: 0 });
  const kinds = brief.defects[0].candidates.filter(({ tpsf }) => tpsf === 0).map(({ kind }) => kind);
  expect(kinds).toContain("bridge");
  expect(kinds[0]).not.toBe("bridge");
});

test("several defects share the failures between them", async () => {
  for (const seed of [1, 2, 3, 4]) {
    const { defects, failures, unexplained, lowerBound } = await one(ALU, stuckPins(3, seed).device);
    expect(unexplained).toBe(0);
    expect(defects.length).toBeLessThanOrEqual(3);
    expect(lowerBound).toBeLessThanOrEqual(defects.length);
    expect(sum(defects.map(({ candidates }) => candidates[0].tfsf))).toBe(failures);
  }
});

test("three defects are proved where one vector shows them all", async () => {
  const lines = [0, 1, 2].flatMap((i) => [`INPUT(a${i})`, `OUTPUT(y${i})`, `y${i} = NOT(a${i})`]);
  const circuit = parseCircuit(lines.join("\n"));
  const device = createDevice(circuit, "d", [{ a0: 0, a1: 0, a2: 0, y0: 0, y1: 0, y2: 0 }]);
  expect(await one(circuit, device)).toMatchObject({ least: true, lowerBound: 3, defects: { length: 3 } });
});

test("lost failures, unknown inputs and more vectors than one batch do not hide a stuck pin", async () => {
  const { device, names } = stuckPins(1, 5, 5000);
  const healthy = Buffer.concat(
    Array.from(healthyResponses(withPins(ALU), [device], device.nets), ({ values }) => values),
  );
  const failing = range(0, healthy.length).filter((at) => healthy[at] !== device.values[at]);
  const first = async (values) =>
    (await one(ALU, { ...device, values })).defects[0].candidates.find(({ name }) => name === names[0]);
  expect(await first(device.values)).toMatchObject({ rank: 1, tfsf: failing.length, tfsp: 0, tpsf: 0 });
  const lost = new Set(failing.filter((_, i) => i % 100 === 0));
  const lossy = await first(device.values.map((value, at) => (lost.has(at) ? healthy[at] : value)));
  expect(lossy).toMatchObject({ tfsf: failing.length - lost.size, tfsp: 0, tpsf: lost.size });
  const random = new Random(1);
  const isHidden = (at) => device.nets[at % device.nets.length] < ALU.inputCount && random.below(5) === 0;
  expect(await first(device.values.map((value, at) => (isHidden(at) ? UNKNOWN : value)))).toMatchObject({
    rank: 1,
    tpsf: 0,
  });
});

test("it answers when nothing fits, and when time runs out", async () => {
  const circuit = await readCircuit("mult8");
  const { device } = injectFaults(circuit, "d", { ...TESTING, model: FAULT_MODELS.any }, new Random(1));
  const random = new Random(2);
  const result = await one(circuit, { ...device, values: random.bits(device.values.length) }, { timeout: 0.001 });
  expect(result).toMatchObject({ status: "timeout", least: false });
  expect(result.defects.length).toBeGreaterThan(0);
  expect(result.unexplained).toBeGreaterThan(0);
  const tied = parseCircuit("module m(a, y, z); input a; output y, z; assign y = 1'b0; not(z, a); endmodule");
  const odd = await one(tied, createDevice(tied, "d", [{ a: 0, y: 1, z: 1 }]));
  expect(odd.unexplained + odd.defects.length).toBe(1);
});

test("--neighbours confines the aggressors", async () => {
  const observed = await circdiag([
    "observe",
    "alu8",
    "--inject",
    "1",
    "--defect",
    "dominant",
    "--vectors",
    "200",
    "--keep-passing",
    "-o",
    path("b.csv"),
  ]);
  const [, victim, , aggressor] = observed.stdout.split(" ");
  const bridges = async (text) => {
    const { results } = await circdiagJson(["locate", "alu8", path("b.csv"), "--neighbours", write("n.csv", text)]);
    return results[0].defects[0].candidates.filter(({ kind }) => kind === "bridge").map(({ name }) => name);
  };
  expect(await bridges(`net 1,net 2\n${aggressor},${victim},0.14\n`)).toEqual([`${victim} <- ${aggressor}`]);
  expect(await bridges("# none of the two\na0: a1 a2\n")).toEqual([]);
  const { stderr, exitCode } = await circdiag([
    "locate",
    "alu8",
    path("b.csv"),
    "--neighbours",
    write("n.txt", "a0 a1\na0 zz9\n"),
  ]);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/n\.txt:2: alu8 has no net "zz9"/)]);
});

test("the suspects that recur come last, the most frequent first", async () => {
  const rows = (name, output) => [`${name},0,0,${output}`, `${name},1,1,0,0`];
  const circuit = write("two.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(x)\nOUTPUT(y)\nx = NOT(a)\ny = NOT(b)");
  const outputs = ["1,0", "0,1", "1,0", "0,1", "1,0", "1,1"];
  const log = write("lot.csv", ["device,a,b,x,y", ...outputs.flatMap((output, i) => rows(`d${i}`, output))].join("\n"));
  const { results, recurring } = await circdiagJson(["locate", circuit, log]);
  expect(recurring.map(({ nets, devices }) => [nets, devices])).toEqual([
    [
      ["b", "y"],
      ["d0", "d2", "d4"],
    ],
    [
      ["a", "x"],
      ["d1", "d3"],
    ],
  ]);
  expect(recurringSuspects(results)).toEqual(recurring);
  expect(results[5]).toMatchObject({ defects: [], unexplained: 0 });
  expect((await circdiag(["locate", circuit, log])).stdout).toMatch(
    /recur across the 6 devices\n.*\n +3 +b, y .*\n +2 +a, x .*$/,
  );
  const csv = await circdiag(["locate", circuit, log, "--format", "csv"]);
  expect(csv.stdout).toMatch(
    /^device,defect,rank,kind,name,nets,score,tfsf,tfsp,tpsf\r?\nd0,1,1,stuck-at,b\/1,b,1,1,0,0/,
  );
});

test("the report marks pins and bridges", async () => {
  const page = async (kind, ...flags) => {
    const { stdout } = await circdiag([
      "observe",
      "c17",
      "--inject",
      "1",
      "--defect",
      kind,
      "--vectors",
      "64",
      "--keep-passing",
      "-o",
      path("r.csv"),
    ]);
    const name = stdout.slice("injected ".length).replace("<", "&lt;").replace(">", "&gt;");
    return [name, (await circdiag(["report", "c17", path("r.csv"), ...flags])).stdout];
  };
  const [bridge, bridged] = await page("dominant");
  expect(bridged).toContain(`<g class="mark defect"><title>${bridge}</title><path class="bridge"`);
  const [pin, stuck] = await page("pin", "--sites", "pins", "--fault-model", "stuck-at");
  for (const kind of ["defect", "suspect"])
    expect(stuck).toContain(`<g class="mark ${kind}"><title>${pin}</title><circle`);
});
