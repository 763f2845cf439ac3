#!/usr/bin/env node
// Starts the commands, from their bytecode if that can be trusted. V8 crashes on bytecode that is damaged, or that another
// build of the same V8 made, so the file begins with a stamp of this Node, the source and the bytecode itself.
const { readFileSync, statSync, writeFileSync } = require("node:fs");
const { Script } = require("node:vm");
const { crc32 } = require("node:zlib");

const [filename, cache] = [`${__dirname}/commands.js`, `${__dirname}/commands.bytecode`];
const source = readFileSync(filename);

function stampOf(bytecode) {
  const { platform, arch, versions, execPath } = process;
  return `${JSON.stringify([platform, arch, versions, statSync(execPath).size, crc32(source), crc32(bytecode)])}\n`;
}

function trustedBytecode() {
  try {
    const file = readFileSync(cache);
    const start = file.indexOf("\n") + 1;
    return file.toString("utf8", 0, start) === stampOf(file.subarray(start)) ? file.subarray(start) : undefined;
  } catch {
    // It is only for speed.
    return undefined;
  }
}

function storeBytecode() {
  const bytecode = script.createCachedData();
  writeFileSync(cache, Buffer.concat([Buffer.from(stampOf(bytecode)), bytecode]));
}

const script = new Script(source.toString("latin1"), { filename, cachedData: trustedBytecode() });
const importFile = async (name) => (name.startsWith("node:") ? require(name) : import(name));
const commands = { exports: {} };
script.runInThisContext()(require, importFile, __filename, commands, commands.exports);

const warmUp = process.env.CIRCDIAG_WARM_UP;
if (warmUp) commands.exports.runAll(JSON.parse(warmUp)).then(storeBytecode);
else commands.exports.main(process.argv.slice(2));
