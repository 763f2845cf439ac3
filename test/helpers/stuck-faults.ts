// Fault simulation, the slow and obvious way. Nothing here is shared with src/.
import { measure, sitesOf } from "./defects.js";

export const faultsOf = (model) => sitesOf(model).flatMap((site) => [`${site}/0`, `${site}/1`]);

/** Empty if the fault does not show. */
export function logOf(model, fault, vectors) {
  const forced = { [fault.slice(0, -2)]: Number(fault.at(-1)) };
  return vectors
    .flatMap((vector, row) => {
      const [healthy, faulty] = [measure(model, vector), measure(model, vector, forced)];
      return model.outputs.filter((net) => healthy[net] !== faulty[net]).map((net) => `${row} ${net}`);
    })
    .join();
}

export function slowGrade(model, vectors) {
  const faults = faultsOf(model);
  const logs = faults.map((fault) => logOf(model, fault, vectors));
  const detected = logs.filter(Boolean).length;
  return {
    counts: {
      faults: faults.length,
      detected,
      coverage: detected / faults.length,
      classes: new Set(logs.filter(Boolean)).size,
    },
    undetected: faults.filter((_, i) => !logs[i]).sort(),
  };
}

export function rowsOfCsv(text) {
  const [header, ...rows] = text
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, Number(row[i])])));
}
