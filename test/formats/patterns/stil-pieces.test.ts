import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { readPatterns } from "../../../src/files/devices.js";
import { inOnePiece, longTextOf, opened, PIECE_BYTES } from "../../../src/formats/long-text.js";
import { NetNames } from "../../../src/formats/observations/net-names.js";
import { readStil } from "../../../src/formats/patterns/stil/read.js";
import { parseStil, refuser } from "../../../src/formats/patterns/stil/syntax.js";
import { readCircuit } from "../../../src/index.js";
import { scratch } from "../../helpers/environment.js";

const { path, write } = scratch();
const acc4 = await readCircuit("circuits/acc4.v");
const STIL = readFileSync("observations/acc4.stil", "utf8");
const expected = await readPatterns(acc4, "observations/acc4.stil");
const essence = ({ bits, expected: { values }, cycles }) => [bits.join(), values.join(), cycles.total];

function parsed(text) {
  const tree = parseStil(text, { refuse: refuser("f"), characters: 0 });
  return JSON.stringify(tree.map((at) => ({ ...at, stream: at.stream && [...at.stream()] })));
}

test("the statements and their lines do not depend on where a piece ends", () => {
  const long = "0".repeat(5000);
  const body = `Signals { "größe€𝄞" In; }
Pattern p { Ann {* pattern 3 ${long} *} V { a = 01 /* ${long} */ 1\n0; "b"=${long}; } // ${long} }
  "pattern 4": Call c { 'a + ${long}'=\\r3 0; } }
Timing { t = '${long}'; }`;
  const places = [...body.matchAll(/[^0]/gu)].map(({ index }) => Buffer.byteLength(body.slice(0, index)));
  for (const place of [...places, ...places.map((some) => some + 1), ...places.map((some) => some + 4096)]) {
    const text = `${" ".repeat(PIECE_BYTES - place)}${body}${" ".repeat(9000)}`;
    const long = longTextOf(opened({ file: "f", bytes: Buffer.from(text) }));
    expect(long.first.next).toBeDefined();
    expect(parsed(long)).toBe(parsed(inOnePiece("f", body)));
  }
});

test("the file is never asked for more than a piece, and an error far into it has its line", () => {
  const bytes = Buffer.from(`${STIL}${"// a comment\n".repeat(50_000)}}`);
  const open = opened({ file: "f", bytes });
  const read = vi.spyOn(open, "read");
  const line = STIL.split("\n").length + 50_000;
  expect(() => readStil(longTextOf(open), new NetNames(acc4), () => {})).toThrow(`f:${line}: this } closes nothing`);
  expect(Math.max(...read.mock.calls.map(([, length]) => length))).toBe(PIECE_BYTES + 1);
});

const padded = STIL.replace("Pattern ", `${Array.from({ length: 700_000 }, (_, i) => `// line ${i}\n`).join("")}$&`);
test.each([
  ["plain.pat", () => padded],
  ["packed.stil.gz", () => gzipSync(padded, { level: 1 })],
  ["wide.pat", () => Buffer.from(`\uFEFF${padded}`, "utf16le")],
  ["includes.stil", () => `STIL 1.0; Include "${write("included.stil", padded)}";`],
])("a large %s gives the same patterns, and leaves no file behind", async (name, content) => {
  mkdirSync(path("tmp"), { recursive: true });
  vi.stubEnv("TMPDIR", path("tmp"));
  const patterns = await readPatterns(acc4, write(name, content())).finally(() => vi.unstubAllEnvs());
  expect([essence(patterns), readdirSync(path("tmp"))]).toEqual([essence(expected), []]);
});

test("a large gzip file that is cut short is refused", async () => {
  const cut = write("cut.stil.gz", gzipSync(padded, { level: 1 }).subarray(0, -20));
  await expect(readPatterns(acc4, cut)).rejects.toThrow("the gzip data is damaged");
});
