/** Connecting the ports of an instance, or of an array of them. Widths that differ are padded or cut, as in Icarus. */
import { Op } from "../../../circuit/circuit.js";
import { Terms } from "../../../circuit/functions.js";
import { didYouMean } from "../../../support/suggest.js";
import { plural, printable, quoted } from "../../../support/words.js";
import type { Scope } from "./scope.js";
import { directionOf, type Instance, widthOf } from "./syntax.js";

/** The nets behind a port that is an expression have names of their own, and are wired to those outside. */
function bindPort(scope: Scope, port: string, outside: number[]): void {
  const { module, builder, at } = scope;
  if (!module.portNets?.has(port)) {
    scope.bind(port, outside);
    return;
  }
  const isInput = directionOf(module, port) === "input";
  for (const [bit, own] of scope.port(port).entries()) {
    const [to, from] = isInput ? [own, outside[bit]] : [outside[bit], own];
    if (to !== from) builder.ideal(to, Op.And, [from], at);
  }
}

/** The nets of a port of the top module. One such as `.pair({a, b})` gets its own, unless a net inside has that name. */
export function outerNets(scope: Scope, port: string): number[] {
  const { module, builder, at } = scope;
  const inner = scope.port(port);
  if (!module.portNets?.has(port) || port.startsWith("#") || module.declarations.has(port)) return inner;
  const nets = inner.map((_, bit) => builder.newNet(inner.length > 1 ? `${port}[${bit}]` : port, at));
  if (nets.length > 1) builder.declaredBuses.set(port, [nets.length - 1, 0]);
  bindPort(scope, port, nets);
  return nets;
}

/** `copies` has one scope for each instance of an array, the rightmost first. */
export function connect(outer: Scope, instance: Instance, copies: readonly Scope[]): void {
  const [{ module }, { connections }, { builder, at }] = [copies[0], instance, outer];
  const ports = instance.ports ?? module.ports;
  if (connections.length !== ports.length && connections.some(Boolean))
    throw outer.error(
      `${printable(module.name)} has ${plural(ports.length, "port")}, but ${connections.length} are given`,
    );
  if (new Set(ports).size < ports.length) throw outer.error("a port is connected twice");
  const terms = new Terms(builder, at);
  const connected = new Set<string>();
  // Plain ports come first, since an expression may name their nets.
  const order = [...ports.entries()];
  if (module.portNets) order.sort(([, a], [, b]) => Number(module.portNets?.has(a)) - Number(module.portNets?.has(b)));
  order.forEach(([i, port]) => {
    const [direction, nested] = [directionOf(module, port), module.portNets?.get(port)];
    const declaration = nested ? undefined : module.declarations.get(port);
    if (!direction)
      throw outer.error(`${printable(module.name)} has no port ${quoted(port)}.${didYouMean(port, module.ports)}`);
    const connection = connections[i];
    if (!connection) return;
    connected.add(port);
    const [width, found] = [nested ? copies[0].width(nested) : widthOf(declaration), outer.width(connection)];
    const isSplit = found === width * copies.length;
    if (!isSplit && found !== width && (connection.kind !== "constant" || connection.sized)) {
      const mismatch = `port ${printable(port)} of ${printable(module.name)} has ${plural(width, "bit")}, but is given ${found}`;
      if (copies.length > 1) throw outer.error(mismatch);
      builder.warn(`${mismatch}: the high bits are padded or dropped`, at);
    }
    const share = <T>(all: readonly T[], copy: number): T[] =>
      isSplit ? all.slice(copy * width, (copy + 1) * width) : all.slice(0, width);
    if (direction === "input" || (direction === "inout" && connection.kind === "constant")) {
      const bits = outer.bits(connection, isSplit ? found : width);
      copies.forEach((inner, copy) => {
        const given = share(bits, copy);
        if (connection.kind !== "operator")
          bindPort(
            inner,
            port,
            given.map((bit) => terms.net(bit)),
          );
        else for (const [bit, net] of inner.port(port).entries()) terms.gate(net, given[bit], "EXPRESSION", true);
      });
      return;
    }
    const nets = outer.targets(connection);
    copies.forEach((inner, copy) => {
      bindPort(inner, port, found < width ? [...nets, ...inner.port(port).slice(found)] : share(nets, copy));
    });
    if (isSplit || direction === "inout") return;
    for (const net of nets.slice(width)) builder.ideal(net, Op.Or, declaration?.signed ? [nets[width - 1]] : [], at);
  });
  if (connected.size === module.ports.length) return;
  for (const port of module.ports) {
    if (connected.has(port) || directionOf(module, port) === "output") continue;
    for (const inner of copies) for (const net of inner.port(port)) builder.leaveOpen(net);
  }
}
