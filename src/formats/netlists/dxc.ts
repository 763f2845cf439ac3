/** The XML system models of the diagnostic competition (DXC): components, and connections between them. */
import { CircuitBuilder } from "../../circuit/builder.js";
import { type Circuit, Op } from "../../circuit/circuit.js";
import { arityFault, gateType, withFanIn } from "../../circuit/gate-types.js";
import { addTo, DisjointSets } from "../../support/collections.js";
import { didYouMean } from "../../support/suggest.js";
import { printable, quoted } from "../../support/words.js";
import { stemOf } from "../source.js";
import { type Pair, readPairs } from "./dxc-xml.js";

const isJunction = (type: string): boolean => type === "wire" || type === "port" || type === "probe";

/** Connected components form one net. Ports name it before probes, and probes before pins. */
function joinNets(components: Pair[], connections: Pair[], builder: CircuitBuilder): (index: number) => number {
  const indexOf = new Map<string, number>();
  components.forEach((component, index) => {
    if (indexOf.size === indexOf.set(component.first, index).size) {
      throw builder.error(`there are two components named ${quoted(component.first)}`, component);
    }
  });
  const sets = new DisjointSets(components.length);
  const end = (name: string, at: Pair): number => {
    const index = indexOf.get(name);
    if (index !== undefined && isJunction(components[index].second)) return index;
    const advice = index === undefined ? didYouMean(name, indexOf.keys()) : "";
    throw builder.error(`the connection names ${quoted(name)}, which is no wire, port or probe.${advice}`, at);
  };
  for (const connection of connections)
    sets.join(end(connection.first, connection), end(connection.second, connection));
  const nets = new Int32Array(components.length).fill(-1);
  for (const type of ["port", "probe", "wire"]) {
    components.forEach((component, index) => {
      if (component.second !== type) return;
      const set = sets.find(index);
      if (nets[set] < 0) nets[set] = builder.net(component.first, component);
      else if (type !== "wire") builder.ideal(builder.net(component.first, component), Op.And, [nets[set]], component);
    });
  }
  return (index) => nets[sets.find(index)];
}

export function parseDxcModel(text: string, file: string): Circuit {
  const builder = new CircuitBuilder(file);
  const { components, connections } = readPairs(text, file);
  const netOf = joinNets(components, connections, builder);
  const [inputPins, outputPins] = [new Map<string, number[]>(), new Map<string, number[]>()];
  components.forEach(({ first: name, second: type }, index) => {
    if (type === "wire")
      addTo(name.endsWith(".o") ? outputPins : inputPins, name.slice(0, name.lastIndexOf(".")), netOf(index));
  });
  for (const component of components) {
    const { first: name, second: typeName } = component;
    if (isJunction(typeName)) continue;
    const [, stem, width] = /^(.*?)(\d{0,9})$/s.exec(typeName) as RegExpExecArray;
    const type = gateType(stem);
    if (!type) throw builder.error(`component ${printable(name)} has the unknown type ${quoted(typeName)}`, component);
    const inputs = inputPins.get(name) ?? [];
    const [output] = outputPins.get(name) ?? [];
    const declared = width ? withFanIn(type, Number(width)) : type;
    const fault =
      output === undefined
        ? "it has no output pin"
        : (arityFault(type, inputs.length) ?? arityFault(declared, inputs.length));
    if (fault) throw builder.error(`gate ${printable(name)}: ${fault}`, component);
    builder.gate(output, type, inputs, component, name);
  }
  for (const port of components.filter(({ second }) => second === "port")) {
    const net = builder.net(port.first);
    if (builder.isDriven(net)) builder.output(net);
    else builder.input(net, port);
  }
  return builder.build(stemOf(file));
}
