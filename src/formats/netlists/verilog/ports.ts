/** Connecting the ports of an instance, or of an array of them. Widths that differ are padded or cut, as in Icarus. */
import { Op } from "../../../circuit/circuit.js";
import { Terms } from "../../../circuit/functions.js";
import { didYouMean } from "../../../support/suggest.js";
import { plural, printable, quoted } from "../../../support/words.js";
import type { Scope } from "./scope.js";
import { type Instance, widthOf } from "./syntax.js";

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
  ports.forEach((port, i) => {
    const declaration = module.declarations.get(port);
    if (!declaration?.direction)
      throw outer.error(`${printable(module.name)} has no port ${quoted(port)}.${didYouMean(port, module.ports)}`);
    const connection = connections[i];
    if (!connection) return;
    connected.add(port);
    const [width, found] = [widthOf(declaration), outer.width(connection)];
    const isSplit = found === width * copies.length;
    if (!isSplit && found !== width && (connection.kind !== "constant" || connection.sized)) {
      const mismatch = `port ${printable(port)} of ${printable(module.name)} has ${plural(width, "bit")}, but is given ${found}`;
      if (copies.length > 1) throw outer.error(mismatch);
      builder.warn(`${mismatch}: the high bits are padded or dropped`, at);
    }
    const share = <T>(all: readonly T[], copy: number): T[] =>
      isSplit ? all.slice(copy * width, (copy + 1) * width) : all.slice(0, width);
    if (declaration.direction === "input" || (declaration.direction === "inout" && connection.kind === "constant")) {
      const bits = outer.bits(connection, isSplit ? found : width);
      copies.forEach((inner, copy) => {
        const given = share(bits, copy);
        if (connection.kind !== "operator")
          inner.bind(
            port,
            given.map((bit) => terms.net(bit)),
          );
        else for (const [bit, net] of inner.signal(port).entries()) terms.gate(net, given[bit], "EXPRESSION", true);
      });
      return;
    }
    const nets = outer.targets(connection);
    copies.forEach((inner, copy) => {
      inner.bind(port, found < width ? [...nets, ...inner.signal(port).slice(found)] : share(nets, copy));
    });
    if (isSplit || declaration.direction === "inout") return;
    for (const net of nets.slice(width)) builder.ideal(net, Op.Or, declaration.signed ? [nets[width - 1]] : [], at);
  });
  if (connected.size === module.ports.length) return;
  for (const port of module.ports) {
    if (connected.has(port) || module.declarations.get(port)?.direction === "output") continue;
    for (const inner of copies) for (const net of inner.signal(port)) builder.leaveOpen(net);
  }
}
