// The slow and obvious answers. Nothing here is shared with src/.

const FUNCTIONS = {
  AND: (bits) => bits.every(Boolean),
  NAND: (bits) => !bits.every(Boolean),
  OR: (bits) => bits.some(Boolean),
  NOR: (bits) => !bits.some(Boolean),
  XOR: (bits) => bits.filter(Boolean).length % 2 === 1,
  XNOR: (bits) => bits.filter(Boolean).length % 2 === 0,
  NOT: ([bit]) => !bit,
  BUF: ([bit]) => Boolean(bit),
  vdd: () => true,
  gnd: () => false,
};

export function subsets(items) {
  return items.reduce((all, item) => all.concat(all.map((subset) => [...subset, item])), [[]]);
}

export const gateValue = (gate, values) => Number(FUNCTIONS[gate.type](gate.inputs.map((net) => values[net])));

/** The value of every net. `forced` gives some gates a value of their own. */
export function evaluate(model, inputs, forced = {}) {
  const values = { ...inputs };
  for (const gate of model.gates) values[gate.name] = forced[gate.name] ?? gateValue(gate, values);
  return values;
}

export function assignments(names) {
  return subsets(names).map((ones) => Object.fromEntries(names.map((name) => [name, Number(ones.includes(name))])));
}

export const agrees = (values, vector) => Object.entries(vector).every(([net, value]) => values[net] === value);

/** Every full valuation of the nets that the faulty gates allow on this vector, or the first `most` of them. */
export function worlds(model, faulty, vector, most = Infinity) {
  const free = [...model.inputs.filter((net) => vector[net] === undefined), ...faulty];
  const [found, values] = [[], { ...vector }];
  for (let bits = 0; bits < 2 ** free.length && found.length < most; bits++) {
    for (const [i, net] of free.entries()) values[net] = (bits >> i) & 1;
    const fits = (gate) => {
      if (!faulty.includes(gate.name)) values[gate.name] = gateValue(gate, values);
      return (vector[gate.name] ?? values[gate.name]) === values[gate.name];
    };
    if (model.gates.every(fits)) found.push({ ...values });
  }
  return found;
}

export const isDiagnosis = (model, faulty, vectors) =>
  vectors.every((vector) => worlds(model, faulty, vector, 1).length > 0);

/** The subset-minimal sets that pass the test, smallest first. */
export function minimalSets(items, passes) {
  const found = [];
  for (const set of subsets(items).sort((a, b) => a.length - b.length)) {
    if (!found.some((smaller) => smaller.every((item) => set.includes(item))) && passes(set)) found.push(set);
  }
  return found;
}

export function minimalDiagnoses(model, vectors) {
  const gates = model.gates.map((gate) => gate.name);
  return minimalSets(gates, (set) => isDiagnosis(model, set, vectors));
}

export const smallestOf = (sets) => sets.filter((set) => set.length === sets[0].length);

/** For comparing lists of sets whatever their order. Repeats stay. */
export const canonical = (sets) => sets.map((set) => [...set].sort().join(" ")).sort();

export const satisfies = (model, clauses) =>
  clauses.every((clause) => clause.some((literal) => model.includes(Math.abs(literal)) === literal > 0));

/** The models of CIRC[clauses; minimized; varying], by Definition 2 of Xie et al. */
export function circumscriptionModels({
  clauses,
  minimized,
  varying,
  fixed,
  isModel = (model) => satisfies(model, clauses),
}) {
  const models = subsets([...minimized, ...varying, ...fixed]).filter(isModel);
  const atMost = (a, b) =>
    minimized.every((atom) => !a.includes(atom) || b.includes(atom)) &&
    fixed.every((atom) => a.includes(atom) === b.includes(atom));
  return models.filter((model) => !models.some((other) => atMost(other, model) && !atMost(model, other)));
}

/** Faults as `g1/0`, for `evaluate`. */
export const stuckValues = (faults) =>
  Object.fromEntries(faults.map((fault) => [fault.slice(0, -2), Number(fault.at(-1))]));

/** Every full valuation of the nets that the stuck-at faults allow on this vector. */
export function stuckWorlds(model, faults, vector) {
  return assignments(model.inputs.filter((net) => vector[net] === undefined))
    .map((free) => evaluate(model, { ...vector, ...free }, stuckValues(faults)))
    .filter((values) => agrees(values, vector));
}

export function minimalStuckDiagnoses(model, vectors) {
  const sets = model.gates.reduce(
    (all, { name }) => all.flatMap((set) => [set, [...set, `${name}/0`], [...set, `${name}/1`]]),
    [[]],
  );
  const found = [];
  for (const set of sets.sort((a, b) => a.length - b.length)) {
    const covers = found.some((smaller) => smaller.every((fault) => set.includes(fault)));
    if (!covers && vectors.every((vector) => stuckWorlds(model, set, vector).length > 0)) found.push(set);
  }
  return found;
}
