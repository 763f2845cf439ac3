/** Verilog source from disk, with a cache of what Yosys makes of it. */

import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Circuit } from "../circuit/circuit.js";
import type { SourceText } from "../formats/netlists/verilog/directives.js";
import { lineOf } from "../formats/rtl/mismatches.js";
import { SourceReader } from "../formats/rtl/read.js";
import type { SourceOptions } from "../formats/rtl/top.js";
import type { YosysReply, YosysTask } from "../formats/rtl/yosys.js";
import type { Source } from "../formats/source.js";
import { textOf } from "../formats/text.js";
import type { Threads } from "../host/host.js";
import { host } from "../host/index.js";
import { packageFile } from "../host/node/packages.js";
import { InputError, type Place } from "../support/errors.js";
import { Stopped, type Watch } from "../support/watch.js";
import { printable, quoted } from "../support/words.js";
import { cacheFolder } from "./catalog.js";
import { readIncluded } from "./read.js";

/** The oldest go when there are more. */
const MOST_CACHED = 200;

/** Gzip has a checksum, so one that is damaged is passed over. */
function cached(path: string): YosysReply | undefined {
  try {
    return { result: gunzipSync(readFileSync(path)).toString(), log: "" };
  } catch {
    return undefined;
  }
}

function keep(folder: string, name: string, result: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    const part = join(folder, `${name}.${process.pid}`);
    writeFileSync(part, gzipSync(result, { level: 1 }));
    renameSync(part, join(folder, name));
    const paths = readdirSync(folder).map((entry) => join(folder, entry));
    const byAge =
      paths.length > MOST_CACHED
        ? paths.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time)
        : [];
    for (const { path } of byAge.slice(MOST_CACHED)) rmSync(path, { force: true });
  } catch {
    // A cache that cannot be written only costs time.
  }
}

function include(path: string, from: Place): SourceText {
  try {
    const source = readIncluded(path, from.file ?? "");
    return { file: source.file, text: source.bytes.toString().trim() === "" ? "" : textOf(source) };
  } catch (error) {
    throw new InputError(`cannot read ${quoted(path)}: ${(error as InputError).reason}`, lineOf(from));
  }
}

/** A design's files, and Yosys for as long as they are worked on. Its calls throw `InputError`, or `Stopped` if the watch ends. */
export class DesignFiles implements Disposable {
  private readonly folder = cacheFolder("yosys");
  private readonly version = JSON.parse(readFileSync(packageFile("package.json"), "utf8")).dependencies[
    "@yowasp/yosys"
  ];
  private readonly warnings: string[] = [];
  private readonly texts: readonly SourceText[];
  private thread?: Threads;

  constructor(
    sources: readonly Source[],
    private readonly options: SourceOptions,
    private readonly watch: Watch,
  ) {
    this.texts = sources.map((source) => ({
      file: source.file,
      text: textOf(source, (text) => this.warnings.push(text)),
    }));
  }

  /** As they are, or with one of them changed. */
  reader(changed?: SourceText): SourceReader {
    const latest = (source: SourceText): SourceText => (source.file === changed?.file ? changed : source);
    return new SourceReader(this.texts.map(latest), this.options, {
      include: (path, from) => latest(include(path, from)),
      run: (task) => this.run(task),
    });
  }

  async circuit(): Promise<Circuit> {
    const reader = this.reader();
    const circuit = await ((this.options.sites ?? "statements") === "statements"
      ? reader.statements()
      : reader.gates());
    return { ...circuit, warnings: [...this.warnings, ...circuit.warnings] };
  }

  [Symbol.dispose](): void {
    this.thread?.[Symbol.dispose]();
  }

  private async run(task: YosysTask): Promise<YosysReply> {
    const { folder, watch } = this;
    const name = `${createHash("sha256")
      .update(JSON.stringify([this.version, task]))
      .digest("hex")}.gz`;
    const known = cached(join(folder, name));
    if (known) return known;
    this.thread ??= await host.threads?.start("yosys", 1);
    const reply = await this.thread?.run<YosysReply>(task, () => watch.reason !== undefined);
    if (!reply)
      throw new Stopped(watch.reason ?? "interrupted", `while Yosys was reading ${printable(this.texts[0].file)}`);
    if (reply.result !== undefined) keep(folder, name, reply.result);
    return reply;
  }
}
