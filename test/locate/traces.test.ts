import { expect, test } from "vitest";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { locate } from "../../src/locate/locate.js";
import { Random } from "../../src/support/random.js";
import { createDevice } from "../../src/tester/device.js";
import { seeded } from "../helpers/arbitraries.js";
import { collect } from "../helpers/environment.js";

const OPS = { AND: (a, b) => a & b, NOR: (a, b) => 1 ^ (a | b), XOR: (a, b) => a ^ b, OR: (a, b) => a | b };
const [INPUTS, STATES] = [
  ["a", "b", "c"],
  ["p", "q", "r", "s"],
];

function machine(random) {
  const nets = [...INPUTS, ...STATES];
  const gates = Array.from({ length: 16 }, (_, i) => {
    const gate = { name: `g${i}`, type: random.pick(["XOR", ...Object.keys(OPS)]), inputs: random.sample(nets, 2) };
    nets.push(gate.name);
    return gate;
  });
  const [data, outputs] = [gates.slice(8, 12), gates.slice(12)].map((some) => some.map(({ name }) => name));
  const text = [
    ...INPUTS.map((net) => `INPUT(${net})`),
    ...outputs.map((net) => `OUTPUT(${net})`),
    ...STATES.map((net, i) => `${net} = DFF(${data[i]})`),
    ...gates.map(({ name, type, inputs }) => `${name} = ${type}(${inputs})`),
  ].join("\n");
  return { nets, gates, data, outputs, circuit: parseCircuit(text) };
}

/** The outputs of each cycle under a defect as `locate` names it. Nothing if it closes a loop. */
function respond({ gates, data, outputs }, rows, name = "") {
  const [victim, joint, other] = name.split(" ");
  const [site, stuck] = name.split("/");
  let state = Object.fromEntries(STATES.map((net) => [net, 0]));
  const responses = [];
  for (const row of rows) {
    let depth = 0;
    const pin = (net, reader) => (site === `${net}->${reader}` ? Number(stuck) : value(net));
    const driven = (net) => {
      const gate = gates.find((some) => some.name === net);
      if (++depth > 40) throw new RangeError("a loop");
      const result = gate ? OPS[gate.type](...gate.inputs.map((input) => pin(input, net))) : (row[net] ?? state[net]);
      depth--;
      return result;
    };
    const value = (net) => {
      if (net === site && stuck) return Number(stuck);
      if (joint === "<-" && net === victim) return driven(other);
      if (joint && joint !== "<-" && (net === victim || net === other))
        return OPS[joint === "&" ? "AND" : "OR"](driven(victim), driven(other));
      return driven(net);
    };
    try {
      responses.push(outputs.map((net) => pin(net, "OUTPUT")));
      state = Object.fromEntries(STATES.map((net, i) => [net, pin(data[i], net)]));
    } catch {
      return undefined;
    }
  }
  return responses.flat();
}

async function located(design, rows, bits) {
  const cycles = rows.map((row, at) => ({
    ...row,
    ...Object.fromEntries(design.outputs.map((net, i) => [net, bits[4 * at + i]])),
  }));
  const [result] = await collect(
    locate(design.circuit, [createDevice(design.circuit, "d", cycles)], { sequential: true, initial: 0, limit: 0 }),
  );
  const healthy = respond(design, rows);
  // Every count of a single stuck pin or bridge is that of simulating it.
  for (const { kind, name, tfsf, tfsp, tpsf } of result.defects.length === 1 ? result.defects[0].candidates : []) {
    if (kind === "gate") continue;
    const own = respond(design, rows, name);
    const count = (fails, isRight) =>
      bits.filter((bit, i) => (bit !== healthy[i]) === fails && (bit === own[i]) === isRight).length;
    expect([name, tfsf, tfsp, tpsf]).toEqual([name, count(true, true), count(true, false), count(false, false)]);
  }
  return result;
}

function* drawn(count, nameOf) {
  const random = new Random(seeded(1).seed);
  for (let left = seeded(count).numRuns; left > 0; ) {
    const design = machine(random);
    const rows = Array.from({ length: 80 }, () => Object.fromEntries(INPUTS.map((net) => [net, random.below(2)])));
    const name = nameOf(design, random);
    const [healthy, bits] = [respond(design, rows), respond(design, rows, name)];
    const failing = bits?.flatMap((bit, i) => (bit === healthy[i] ? [] : i)) ?? [];
    if (failing.length < 12) continue;
    left--;
    yield { design, rows, name, bits, failing };
  }
}

test.each(["<-", "&", "|"])(
  "a bridge A %s B in a trace is ranked first, unless a stuck pin does the same",
  async (joint) => {
    for (const { design, rows, name, bits } of drawn(12, ({ nets }, random) =>
      random.sample(nets, 2).join(` ${joint} `),
    )) {
      const { defects, least } = await located(design, rows, bits);
      const first = defects[0].candidates.filter(({ rank }) => rank === 1);
      const names = first.flatMap(({ name }) => [name, joint === "<-" ? name : name.split(" ").reverse().join(" ")]);
      expect([defects.length, least, first[0].kind === "stuck-at" || names.includes(name)], name).toEqual([
        1,
        true,
        true,
      ]);
    }
  },
);

test("a stuck gate is found though a failure is lost or a stray one is added", async () => {
  let near = 0;
  for (const { design, rows, name, bits, failing } of drawn(
    12,
    ({ gates }, random) => `${random.pick(gates).name}/${random.below(2)}`,
  ))
    for (const spoilt of [failing[5], bits.findLastIndex((_, i) => !failing.includes(i))]) {
      const { defects } = await located(design, rows, bits.with(spoilt, 1 - bits[spoilt]));
      near += Number(
        defects[0].candidates.some((candidate) => candidate.name === name && candidate.tfsp + candidate.tpsf === 1),
      );
    }
  expect(near / seeded(24).numRuns).toBeGreaterThan(0.6);
});
