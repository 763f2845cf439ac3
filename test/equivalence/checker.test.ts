import { expect, test } from "vitest";
import { Checker } from "../../src/equivalence/checker.js";
import { valueOn } from "../../src/equivalence/graph.js";
import { openContext } from "../../src/sat/backend.js";
import { Random } from "../../src/support/random.js";
import { Watch } from "../../src/support/watch.js";

const INPUTS = 15;

/** On every vector. */
function isEverOne(graph, edge) {
  const cone = graph.cone([edge]);
  const low = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
  return Array.from({ length: 2 ** (INPUTS - 5) }).some((_, high) => {
    const word = Int32Array.from(graph.inputs, (__, i) => low[i] ?? -((high >> (i - 5)) & 1));
    return valueOn(graph.simulate(cone, word), edge) !== 0;
  });
}

test("a vector is found exactly where there is one, among nodes that are seldom 1", async () => {
  const random = new Random(Number(process.env.CIRCDIAG_SEED ?? 1));
  const answers = new Set();
  for (let round = 0; round < 10; round++) {
    using checker = new Checker(await openContext(undefined, new Watch()));
    const { graph } = checker;
    const edges = Array.from({ length: INPUTS }, () => graph.input());
    const some = () => random.pick(edges) ^ Number(random.below(8) === 0);
    for (let i = 0; i < 200; i++) edges.push(i % 9 ? graph.and(some(), some()) : graph.xor(some(), some()));
    const wanted = Array.from({ length: 20 }, () => graph.and(graph.and(some(), some()), graph.xor(some(), some())));
    for (const edge of wanted) {
      const vector = await checker.find([edge]);
      expect(vector !== null).toBe(isEverOne(graph, edge));
      if (vector) expect(valueOn(graph.simulate(graph.cone([edge]), vector), edge)).toBe(-1);
      answers.add(vector !== null);
    }
  }
  expect(answers.size).toBe(2);
});
