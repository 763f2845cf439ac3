import { expect, test } from "vitest";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { readPriors } from "../../src/formats/priors.js";

const circuit = parseCircuit("INPUT(a)\nOUTPUT(22)\nmid = NOT(a)\n22 = AND(a, mid)");

const read = async (text) => readPriors(circuit, { file: "p.csv", bytes: Buffer.from(text) });

test.each([
  ["rate,gate\n0.2,mid", { mid: 0.2 }],
  ["0.2,22", { 22: 0.2 }],
  ["type,gate,rate\nNOT,mid,0.2\nAND,,0.1", { mid: 0.2, AND: 0.1 }],
  ["mid,NOT,0.2", { mid: 0.2 }],
  ["Failure rates\nno;Gate;tested;Failure rate\n1;22;500;0,2", { 22: 0.2 }],
  ["gate,rate (%)\nmid,0.5\n22,2%", { mid: 0.005, 22: 0.02 }],
  ["gate,rate [ppm]\nmid,500", { mid: 0.0005 }],
])("%j", async (text, expected) => expect(await read(text)).toEqual(expected));

test.each([
  ["gate,old rate,new rate\nmid,0.1,0.2", "p.csv:1: the rates could be under any of"],
  ["rate,gate\nhigh,mid\n0.1,22", "p.csv:2: expected a gate or a type and one rate"],
  ["gate,rate\nmid,0,2", "p.csv:2: expected a gate or a type and one rate"],
])("%j is refused", (text, message) => expect(read(text)).rejects.toThrow(message));
