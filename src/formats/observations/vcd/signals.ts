/** Which signals of a dump are which nets. */
import { portsOf } from "../../../circuit/circuit.js";
import { groupBy } from "../../../support/collections.js";
import { didYouMean } from "../../../support/suggest.js";
import { listed, plural, printable, quoted } from "../../../support/words.js";
import { sliceOf } from "../buses.js";
import type { Collector } from "../collector.js";
import type { Variable } from "./syntax.js";

/** A variable's nets, the leftmost bit first. A bit that is no net has -1. */
export interface Signal {
  readonly variable: Variable;
  readonly nets: readonly number[];
}

/** Where Verilator repeats the ports of the top module. */
const ROOT_PORTS = "$rootio";

const pathOf = (scope: readonly string[]): string => scope.join(".");

function netsOf({ names }: Collector, { scope, name, range, width, isLogic }: Variable, depth: number): number[] {
  const base = [...scope.slice(depth), name].join(".");
  const netOf = (text: string): number => {
    const matches = names.matches(text);
    return matches.length === 1 ? (names.circuit.netByName.get(matches[0]) as number) : -1;
  };
  if (!isLogic || width > names.circuit.size) return [];
  if (width === 1)
    return [Math.max(netOf(base + range.replace(/:.*/, "]")), /^(\[0(:0)?\])?$/.test(range) ? netOf(base) : -1)];
  const [left, right] = sliceOf(base + range).range ?? names.circuit.declaredBuses?.get(base) ?? [width - 1, 0];
  if (Math.abs(left - right) + 1 !== width) return [];
  return Array.from({ length: width }, (_, i) => netOf(`${base}[${left > right ? left - i : left + i}]`));
}

const isNamed = ({ nets }: Signal): boolean => nets.some((net) => net >= 0);

function signalsUnder(collector: Collector, variables: readonly Variable[], top: readonly string[]): Signal[] {
  return variables
    .filter(({ scope }) => top.every((name, i) => scope[i] === name))
    .map((variable) => ({ variable, nets: netsOf(collector, variable, top.length) }))
    .filter(isNamed);
}

/** The scope with the most of the circuit's ports, and of those the one with the most nets. A testbench has only the ports. */
function bestScope(collector: Collector, variables: readonly Variable[], line: number): readonly string[] {
  const ports = new Set(portsOf(collector.names.circuit));
  const byScope = groupBy(variables, (variable) => pathOf(variable.scope));
  const all = Array.from(byScope.values(), (own) => {
    const signals = own
      .map((variable) => ({ variable, nets: netsOf(collector, variable, variable.scope.length) }))
      .filter(isNamed);
    const nets = signals.flatMap((signal) => signal.nets).filter((net) => net >= 0);
    const codes = signals.map(({ variable }) => variable.code).sort();
    return {
      scope: own[0].scope,
      ports: nets.filter((net) => ports.has(net)).length,
      nets: nets.length,
      codes: codes.join(" "),
    };
  }).sort((a, b) => b.ports - a.ports || b.nets - a.nets || a.scope.length - b.scope.length);

  const own = all.filter(({ scope }) => scope.at(-1) !== ROOT_PORTS);
  const scopes = own[0]?.ports === all[0]?.ports ? own : all;
  const [best] = scopes;
  // A design beside its specification has the same ports, and guessing could call the wrong one faulty.
  const rival = scopes.find(
    ({ scope, ports: count, codes }) =>
      count > 0 && count === best.ports && codes !== best.codes && scope.length === best.scope.length,
  );
  if (rival)
    throw collector.error(
      `both ${quoted(pathOf(best.scope))} and ${quoted(pathOf(rival.scope))} have the ports of ${collector.names.circuit.name}. Choose one with --scope`,
      line,
    );
  return best?.scope ?? [];
}

function namedScope(
  collector: Collector,
  variables: readonly Variable[],
  wanted: string,
  line: number,
): readonly string[] {
  const scopes = new Map(
    variables.flatMap(({ scope }) => scope.map((_, i) => [pathOf(scope.slice(0, i + 1)), scope.slice(0, i + 1)])),
  );
  const paths = [...scopes.keys()];
  const matches = scopes.has(wanted) ? [wanted] : paths.filter((path) => path.endsWith(`.${wanted}`));
  if (matches.length === 1) return scopes.get(matches[0]) as string[];
  const known = listed((matches.length > 0 ? matches : paths).map(printable));
  throw collector.error(`--scope ${quoted(wanted)} names no single scope. There are ${known || "none"}`, line);
}

export function signalsOf(
  collector: Collector,
  variables: readonly Variable[],
  scope: string | undefined,
  line: number,
): { signals: Signal[]; top: readonly string[] } {
  const top =
    scope === undefined ? bestScope(collector, variables, line) : namedScope(collector, variables, scope, line);
  const signals = signalsUnder(collector, variables, top);
  const { circuit } = collector.names;
  if (signals.length === 0) {
    const examples = listed(variables.slice(0, 4).map(({ name }) => printable(name)));
    throw collector.error(`no signal names a net of ${circuit.name}. The dump has ${examples || "none"}`, line);
  }
  const used = new Set(signals.map(({ variable }) => variable.code));
  const passed = new Map(
    variables
      .filter(({ code, scope }) => !used.has(code) && scope.at(-1) !== ROOT_PORTS)
      .map(({ code, name }) => [code, printable(name)]),
  );
  const where = top.length > 0 ? ` under ${quoted(pathOf(top))}` : "";
  if (passed.size > 0)
    collector.warn(
      `passed over ${plural(passed.size, "signal")} naming no net${where}: ${listed([...passed.values()], 5)}`,
      line,
    );
  return { signals, top };
}

/** The signal of this name or path, which need be no net, and which of its bits. Nearer to `top` is better. */
export function clockIn(
  collector: Collector,
  variables: readonly Variable[],
  name: string,
  top: readonly string[],
  line: number,
): { variable: Variable; bit: number } {
  const found = variables.flatMap((variable) => {
    const { scope, range, width } = variable;
    const [left, right] = sliceOf(variable.name + range).range ?? [width - 1, 0];
    const index = Number(/\[(-?\d+)\]$/.exec(name)?.[1]);
    const bit = width === 1 ? 0 : left > right ? left - index : index - left;
    const own = width === 1 ? variable.name + range : `${variable.name}[${index}]`;
    const isIt =
      `.${pathOf([...scope, own])}`.toLowerCase().endsWith(`.${name.toLowerCase()}`) && bit >= 0 && bit < width;
    const distance = pathOf(scope) === pathOf(top) ? -1 : scope.length;
    return isIt ? { variable, bit, distance } : [];
  });
  if (found.length > 0) return found.sort((a, b) => a.distance - b.distance)[0];
  const advice = didYouMean(name, new Set(variables.map((variable) => variable.name))) || " Name it with --clock";
  throw collector.error(`the dump has no clock ${quoted(name)}.${advice}`, line);
}
