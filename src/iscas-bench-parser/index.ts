/**
 * A parser for the ISCAS `.bench` netlist format: text in, syntax tree out. It knows no gate types and resolves no
 * names, so it serves every dialect.
 */
export { parseBench } from "./parser.js";
export type { BenchAlias, BenchFile, BenchGate, BenchName, BenchPort, BenchStatement } from "./syntax.js";
export { BenchSyntaxError } from "./syntax.js";
