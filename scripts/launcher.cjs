#!/usr/bin/env node
// Starts the commands from their bytecode. V8 refuses that of another version or other flags, and compiles the source.
const { readFileSync, writeFileSync } = require("node:fs");
const { Script } = require("node:vm");

const [filename, bytecode] = [`${__dirname}/commands.js`, `${__dirname}/commands.bytecode`];
const warmUp = process.env.CIRCDIAG_WARM_UP;
let cachedData;
try {
  cachedData = readFileSync(bytecode);
} catch {
  // It is only for speed.
}
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
const importFile = async (name) => (name.startsWith("node:") ? require(name) : import(name));
const commands = { exports: {} };
script.runInThisContext()(require, importFile, __filename, commands, commands.exports);

if (!warmUp) commands.exports.main(process.argv.slice(2));
else commands.exports.runAll(JSON.parse(warmUp)).then(() => writeFileSync(bytecode, script.createCachedData()));
