/** What the statements of a `.bench` file mean. */
import { CircuitBuilder } from "../../circuit/builder.js";
import type { Circuit } from "../../circuit/circuit.js";
import { arityFault, GATE, gateType } from "../../circuit/gate-types.js";
import { benchStatements } from "../../iscas-bench-parser/parser.js";
import { type BenchAlias, type BenchGate, BenchSyntaxError } from "../../iscas-bench-parser/syntax.js";
import { didYouMean } from "../../support/suggest.js";
import { quoted } from "../../support/words.js";
import { stemOf } from "../source.js";

const TYPES = Object.keys(GATE);

function addGate(builder: CircuitBuilder, { net, type, parameter, inputs }: BenchGate): void {
  const known = gateType(type.text);
  if (!known) {
    const advice = didYouMean(type.text, TYPES) || ` The types are ${TYPES.join(", ")}.`;
    throw builder.error(`unknown gate type ${quoted(type.text)}.${advice}`, type);
  }
  if (parameter) throw builder.error(`expected "(" after ${type.text}, found ${quoted(parameter.text)}`, parameter);
  const fault = arityFault(known, inputs.length);
  if (fault) throw builder.error(fault, type);
  const pins = inputs.map((input) => builder.net(input.text, input));
  builder.gate(builder.net(net.text, net), known, pins, net);
}

function addAlias(builder: CircuitBuilder, { net, source }: BenchAlias): void {
  const constant = gateType(source.text);
  if (constant?.mostInputs !== 0) throw builder.error(`expected "(" after ${quoted(source.text)}`, source);
  builder.gate(builder.net(net.text, net), constant, [], net);
}

export function parseBenchCircuit(text: string, file: string): Circuit {
  const builder = new CircuitBuilder(file);
  try {
    for (const statement of benchStatements(text)) {
      const { net } = statement;
      if (statement.kind === "gate") addGate(builder, statement);
      else if (statement.kind === "alias") addAlias(builder, statement);
      else if (statement.kind === "input") builder.input(builder.net(net.text, net), net);
      else builder.output(builder.net(net.text, net));
    }
  } catch (error) {
    throw error instanceof BenchSyntaxError ? builder.error(error.reason, error) : error;
  }
  return builder.build(stemOf(file));
}
