import { expect, test, vi } from "vitest";
import { host } from "../../src/host/index.js";
import { createEmbeddedSolver } from "../../src/sat/embedded.js";
import { Arena } from "../../src/simulation/wide/kernel.js";
import { range } from "../../src/support/collections.js";
import { Watch } from "../../src/support/watch.js";

const create = () => createEmbeddedSolver(new Watch(), "search");

test("a call takes the same course however fast the clock runs", async () => {
  const efforts = [];
  for (const step of [0, 1000]) {
    using solver = await create();
    solver.reserve(5000);
    solver.onEffort = () => expect(solver.effort).toBeLessThan(1e6);
    let now = host.now() - 1e9;
    const clock = vi.spyOn(host, "now").mockImplementation(() => (now += step));
    expect(await solver.solve(range(1, 5001)).finally(() => clock.mockRestore())).toBe(true);
    efforts.push(solver.effort);
  }
  expect(efforts).toEqual([5000, 5000]);
});

test.each([
  ["reserve", (solver) => solver.reserve(1e9)],
  ["add", (solver) => solver.add([1e9])],
  ["assume", (solver) => solver.solve([1e9])],
])("running out of memory in %s is a SolverError, and the next solver works", async (_, call) => {
  using solver = await create();
  await expect(async () => call(solver)).rejects.toMatchObject({
    name: "SolverError",
    message: expect.stringMatching(/2 GiB.*--solver/),
  });
  using next = await create();
  next.add([1, 2]);
  expect([await next.solve([-1]), next.holds(2)]).toEqual([true, true]);
});

test("the simulation says when it runs out of memory", () => {
  using arena = new Arena();
  expect(() => arena.reserve(2 ** 31)).toThrow(/2 GiB/);
  expect(() => arena.place((base) => (base + 2 ** 31) | 0)).toThrow(/2 GiB/);
});
