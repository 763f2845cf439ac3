import fc from "fast-check";
import { expect, test } from "vitest";
import { explain } from "../../src/analysis/explain.js";
import { nextMeasurements } from "../../src/analysis/next.js";
import { suspects } from "../../src/analysis/suspects.js";
import { gatesOf } from "../../src/circuit/circuit.js";
import { withPins } from "../../src/circuit/pins.js";
import { diagnose } from "../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { createDevice } from "../../src/tester/device.js";
import { cases, load, seeded } from "../helpers/arbitraries.js";
import { agrees, assignments, canonical } from "../helpers/brute-force.js";
import { signature } from "../helpers/circuits.js";
import { measure, sitesOf } from "../helpers/defects.js";
import { circdiag, circdiagJson, collect, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const siteNames = (circuit) => gatesOf(withPins(circuit)).map((site) => withPins(circuit).gateNames[site]);

function minimalUpToTwo(members, passes) {
  if (passes([])) return [[]];
  const singles = members.filter((member) => passes([member]));
  const rest = members.filter((member) => !singles.includes(member));
  return [
    ...singles.map((one) => [one]),
    ...rest.flatMap((a, i) => rest.slice(0, i).map((b) => [a, b])).filter(passes),
  ];
}

const fits = (model, vector, forced) =>
  assignments(model.inputs.filter((net) => vector[net] === undefined)).some((free) =>
    agrees(measure(model, { ...vector, ...free }, forced), vector),
  );

const BRUTE_FORCE = {
  any: (model, vectors) =>
    minimalUpToTwo(sitesOf(model), (sites) =>
      vectors.every((vector) => assignments(sites).some((forced) => fits(model, vector, forced))),
    ),
  "stuck-at": (model, vectors) =>
    minimalUpToTwo(
      sitesOf(model).flatMap((site) => [`${site}/0`, `${site}/1`]),
      (faults) => {
        const forced = Object.fromEntries(faults.map((fault) => [fault.slice(0, -2), Number(fault.at(-1))]));
        return Object.keys(forced).length === faults.length && vectors.every((vector) => fits(model, vector, forced));
      },
    ),
};

test.each(["any", "stuck-at"])("pin diagnoses under %s equal a brute force", async (faultModel) => {
  await fc.assert(
    fc.asyncProperty(cases({ maxGates: 6, maxVectors: 3 }), async (drawn) => {
      const { circuit, device } = load(drawn);
      expect(siteNames(circuit).sort()).toEqual(sitesOf(drawn.model).sort());
      const options = { faultModel, sites: "pins", all: true, maxSize: 2, limit: 0 };
      const [result] = await collect(diagnose(circuit, [device], options));
      expect(canonical([...result.diagnoses()])).toEqual(
        canonical(BRUTE_FORCE[faultModel](drawn.model, drawn.vectors)),
      );
    }),
    seeded(60),
  );
});

test("a richer gate has one pin for a net, and another name for a net is the same net", () => {
  const circuit = parseCircuit(`module m(s, a, b, y, z); input s, a, b; output y, z; wire w;
    assign w = s; assign y = w ? a : b; assign z = s & y; endmodule`);
  expect(siteNames(circuit).filter((name) => name.includes("->"))).toEqual(["w->y", "y->OUTPUT", "s->z", "y->z"]);
  expect(signature(withPins(circuit))).toEqual(signature(circuit));
});

const FORK = "INPUT(a)\nINPUT(b)\nOUTPUT(x)\nOUTPUT(y)\nOUTPUT(z)\nx = NOT(a)\ny = AND(a, b)\nz = XOR(a, b)";
const STUCK_INPUT = "a,b,x,y,z\n1,1,1,0,1\n0,1,1,0,1\n1,0,1,0,0";

test("the analyses take pins", async () => {
  const circuit = parseCircuit(FORK);
  const device = createDevice(circuit, "d", [{ a: 1, b: 1, x: 0, y: 0, z: 0 }]);
  const options = { sites: "pins", faultModel: "stuck-at" };
  const [ranked] = await collect(suspects(circuit, [device], options));
  expect(ranked.suspects.map(({ gate }) => gate)).toEqual(["a->y/0", "b->y/0", "y/0"]);
  expect(new Set(ranked.suspects.map((suspect) => suspect.class)).size).toBe(1);
  expect((await collect(nextMeasurements(circuit, [device], options)))[0].indistinguishable).toBe(true);
  expect((await collect(explain(circuit, [device], ["b->y/0"])))[0].minimal).toBe(true);
  expect((await collect(explain(circuit, [device], ["b/0"], options)))[0].diagnosis).toBe(false);
});

test("without the flag, a line names the pin that explains more", async () => {
  const files = [write("fork.bench", FORK), write("stuck.csv", STUCK_INPUT)];
  const hint = (name) => `A single input or pin fault, ${name}, explains this device: use --sites pins`;
  expect((await circdiag(["diagnose", ...files])).stdout).toContain(hint("a"));
  const stuck = ["--fault-model", "stuck-at"];
  expect((await circdiag(["diagnose", ...files, ...stuck, "--format", "csv"])).stderr).toContain(hint("a/0"));
  expect((await circdiagJson(["suspects", ...files])).results[0].notes.join()).toContain(hint("a"));
  const { stdout } = await circdiag(["diagnose", ...files, ...stuck, "--sites", "pins"]);
  expect(stdout).toContain("At least 1 site must be faulty");
  expect(stdout).not.toContain("--sites");
  const gate = await circdiag(["diagnose", files[0], "--observe", "a=1,b=1,x=1,y=1,z=0"]);
  expect(gate.stdout).not.toContain("--sites");
});

test("the line comes exactly when pins bring the size down to one", async () => {
  await fc.assert(
    fc.asyncProperty(cases({ maxGates: 7, maxVectors: 2, unknowns: false }), async (drawn) => {
      const { circuit, device } = load(drawn);
      const [[plain], [pins]] = await Promise.all(
        [{}, { sites: "pins" }].map((options) => collect(diagnose(circuit, [device], options))),
      );
      const [{ notes }] = await collect(suspects(circuit, [device]));
      expect(notes.join().includes("--sites pins")).toBe(pins.size === 1 && plain.size !== 1);
    }),
    seeded(150),
  );
});

test("observe and encode take pins", async () => {
  const flags = ["--sites", "pins", "--fault-model", "stuck-at"];
  const vectors = ["--vectors", "20", "--keep-passing", "--devices", "12"];
  const { stdout } = await circdiag(["observe", "c17", "--inject", "1", ...flags, ...vectors, "-o", path("o.csv")]);
  expect(stdout).toContain("->");
  const { results } = await circdiagJson(["diagnose", "c17", path("o.csv"), ...flags]);
  for (const [i, line] of stdout.split("\n").entries())
    expect(results[i].diagnoses).toContainEqual([line.split(" ")[3]]);
  const encoded = await circdiag(["encode", "c17", path("o.csv"), "--device", "1", ...flags]);
  expect(encoded.stdout).toMatch(/^c minimize 1-34 /);
  expect(encoded.stdout).toMatch(/^c \d+ 16->22\/0$/m);
});
