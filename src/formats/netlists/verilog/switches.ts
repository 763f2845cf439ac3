/** The ISCAS89 files build their flip-flop from switches: two stages of an `nmos` and a `not`, on opposite clocks. */
import type { Expression, Module } from "./syntax.js";

const net = (name: string): Expression => ({ kind: "name", name });

/** If the module is wired just so, whatever its names, its items become one register. */
export function readSwitchesAsFlipFlop({ items, ports, declarations, line }: Module): void {
  if (items.length !== 5 || ports.length !== 3 || [...declarations.values()].some(({ range }) => range)) return;
  const inputsOf = (type: string, output: string | undefined, count: number): (string | undefined)[] => {
    for (const item of items) {
      if (item.kind !== "instance" || item.type !== type || item.connections.length !== count + 1) continue;
      const [driven, ...inputs] = item.connections.map((end) => (end?.kind === "name" ? end.name : undefined));
      if (output !== undefined && driven === output) return inputs;
    }
    return [];
  };
  const isInput = (name: string | undefined): name is string => declarations.get(name ?? "")?.direction === "input";
  const output = ports.find((port) => declarations.get(port)?.direction === "output");
  const [middle, second] = inputsOf("nmos", inputsOf("not", output, 1)[0], 2);
  const [data, first] = inputsOf("nmos", inputsOf("not", middle, 1)[0], 2);
  const [clock, inverted] = isInput(second) ? [second, first] : [first, second];
  if (!output || !isInput(data) || !isInput(clock) || inputsOf("not", inverted, 1)[0] !== clock) return;
  items.splice(0, 5, {
    kind: "register",
    edges: [{ edge: clock === second ? "rising" : "falling", signal: net(clock) }],
    body: { kind: "set", target: net(output), value: net(data) },
    line,
  });
}
