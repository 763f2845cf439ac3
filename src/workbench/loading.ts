/** From the user's files to a circuit and its devices. A bad file gets its message, and the others are read all the same. */

import { type Circuit, hasFlipFlops, isScanNotice } from "../circuit/circuit.js";
import { circuitUnder } from "../diagnosis/question/options.js";
import { opened } from "../formats/long-text.js";
import type { SourceText } from "../formats/netlists/verilog/directives.js";
import { type Found, namedApart } from "../formats/observations/named-apart.js";
import { NetNames } from "../formats/observations/net-names.js";
import { patternsFrom, vectorsIn } from "../formats/observations/read.js";
import { looksLikeVcd } from "../formats/observations/vcd/syntax.js";
import { LogReader } from "../formats/patterns/logs.js";
import { type Unreadable, unreadableLine } from "../formats/results/writer.js";
import { netlistIn } from "../formats/rtl/or-netlist.js";
import { SourceReader } from "../formats/rtl/read.js";
import { isVerilog } from "../formats/rtl/recognise.js";
import type { YosysReply, YosysTask } from "../formats/rtl/yosys.js";
import { type Source, stemOf } from "../formats/source.js";
import { textOf } from "../formats/text.js";
import { Buffer, host } from "../host/index.js";
import { InputError, type Place } from "../support/errors.js";
import type { Watch } from "../support/watch.js";
import { quoted } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import { observationWarnings, unseenFlipFlops } from "../text/observation-warnings.js";
import type { FileState, GivenFile, Role } from "./messages.js";
import { type Given, rolesOf } from "./roles.js";

export type RunYosys = (task: YosysTask) => Promise<YosysReply>;

type File = Given & { readonly id: number };

/** As on the command line. */
const MOST_BYTES = 500 << 20;

async function bytesOf({ name: file, content }: GivenFile): Promise<Buffer> {
  const tooLarge = new InputError(`the file has more than ${MOST_BYTES >> 20} MiB, which is the limit`, { file });
  if (content.size > MOST_BYTES) throw tooLarge;
  const head = new Uint8Array(await content.slice(0, 2).arrayBuffer());
  if (head[0] !== 0x1f || head[1] !== 0x8b) return Buffer.from(await content.arrayBuffer());
  let length = 0;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform(piece, next) {
      length += piece.length;
      if (length > MOST_BYTES) throw tooLarge;
      next.enqueue(piece);
    },
  });
  try {
    return Buffer.from(
      await new Response(
        content.stream().pipeThrough(new DecompressionStream("gzip")).pipeThrough(limited),
      ).arrayBuffer(),
    );
  } catch {
    throw length > MOST_BYTES ? tooLarge : new InputError("the gzip data is damaged", { file });
  }
}

export class Loading {
  readonly warnings: string[] = [];
  netlist?: Circuit;
  /** As the devices are read for it. */
  circuit?: Circuit;
  devices: Device[] = [];
  readonly unreadable: Unreadable[] = [];
  private files: File[] = [];
  private readonly states = new Map<number, FileState>();

  constructor(
    private readonly given: readonly GivenFile[],
    private readonly runYosys: RunYosys | undefined,
    private readonly watch: Watch,
  ) {}

  get fileStates(): FileState[] {
    return [...this.states.values()];
  }

  /** What is still needed to make a question. */
  get missing(): string | undefined {
    if (!this.netlist) return "a netlist";
    if (this.devices.length > 0) return undefined;
    if (this.having("patterns").length > 0) return "a fail log";
    return this.having("log").length > 0
      ? "the patterns that the logs belong to"
      : "measurements, or patterns and fail logs";
  }

  /** The files that are in use. */
  having(role: Role): File[] {
    return this.files.filter(({ id }) => {
      const state = this.states.get(id);
      return state?.role === role && !state.error && !state.isUnused;
    });
  }

  async run(sequential: boolean | undefined): Promise<void> {
    for (const one of this.given) {
      this.states.set(one.id, { id: one.id, role: one.role ?? "measurements" });
      await this.attempt(one, async () =>
        this.files.push({ id: one.id, file: one.name, role: one.role, bytes: await bytesOf(one) }),
      );
    }
    for (const [i, role] of rolesOf(this.files).entries())
      this.states.set(this.files[i].id, { id: this.files[i].id, role });
    const netlist = await this.latest("netlist", (file) => this.readCircuit(file));
    if (!netlist) return;
    this.netlist = netlist;
    const hasLogs = this.having("patterns").length + this.having("log").length > 0;
    const circuit = await this.latest("netlist", async () =>
      circuitUnder(netlist, { sequential: !hasLogs && (sequential ?? this.isOverTime(netlist)) }),
    );
    if (!circuit) return;
    this.circuit = circuit;
    this.warnings.push(...circuit.warnings.filter((warning) => !(hasLogs && isScanNotice(warning))));
    this.devices = namedApart(await (hasLogs ? this.readLogs(circuit) : this.readMeasurements(circuit)));
    if (this.devices.length === 0) return;
    this.warnings.push(...observationWarnings(circuit, this.devices, false));
    if (this.unreadable.length > 0) this.warn(unreadableLine(this.unreadable));
  }

  private readonly warn = (message: string): void => void this.warnings.push(message);

  private mark(id: number, change: Partial<FileState>): void {
    this.states.set(id, { ...(this.states.get(id) as FileState), ...change });
  }

  private async attempt<T>({ id }: { id: number }, read: () => Promise<T>): Promise<T | undefined> {
    if (this.watch.due) await this.watch.pause();
    try {
      return await read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const library = this.having("library").find(({ file }) => file === error.file);
      this.mark(library?.id ?? id, { error: error.message });
      return library ? this.attempt({ id }, read) : undefined;
    }
  }

  /** Only one file can have the role: the last that can be read. */
  private async latest<T>(role: Role, read: (file: File) => Promise<T>): Promise<T | undefined> {
    let found: T | undefined;
    for (const file of this.having(role).reverse()) {
      if (found) this.mark(file.id, { isUnused: true });
      else found = await this.attempt(file, () => read(file));
    }
    return found;
  }

  private included(path: string, from: Place): Source {
    const found = this.files.find(({ file }) => file === host.basename(path));
    if (!found) throw new InputError(`cannot include ${quoted(path)}: it is not among the files`, from);
    return found;
  }

  private async readCircuit(file: File): Promise<Circuit> {
    const [sources, seen] = [[file, ...this.having("library")], new Set<string>()];
    const textIn = (source: Source): SourceText => ({ file: source.file, text: textOf(source) });
    const include = (path: string, from: Place): SourceText => textIn(this.included(path, from));
    const netlist = netlistIn(sources, {}, (path, from) =>
      seen.size < seen.add(path).size ? include(path, from) : undefined,
    );
    if (netlist) return netlist;
    if (!this.runYosys)
      throw new InputError(
        "this is Verilog source, and this page takes netlists. Make one for source with: circdiag workbench --with-yosys",
        file,
      );
    return new SourceReader(sources.filter(isVerilog).map(textIn), {}, { include, run: this.runYosys }).statements();
  }

  /** Rows are clock cycles unless a table gives the flip-flops' values, as a test by full scan does. */
  private isOverTime(netlist: Circuit): boolean {
    if (!hasFlipFlops(netlist) || netlist.loops || netlist.design) return hasFlipFlops(netlist);
    if (this.having("measurements").some(({ bytes }) => looksLikeVcd(bytes.toString("latin1", 0, 1 << 12))))
      return true;
    const names = new NetNames(netlist);
    try {
      const devices = this.having("measurements").flatMap((file) => vectorsIn(opened(file), names, {}, 1));
      return unseenFlipFlops(netlist, devices).length > 0;
    } catch (error) {
      if (error instanceof InputError) return true;
      throw error;
    }
  }

  private async readEach(role: Role, read: (file: File, count: number) => Device[]): Promise<Found[]> {
    const found: Found[] = [];
    for (const file of this.having(role)) {
      for (const device of (await this.attempt(file, async () => read(file, found.length))) ?? [])
        found.push({ device, file: file.file });
      const cause = this.states.get(file.id)?.error;
      if (cause) this.unreadable.push({ device: stemOf(file.file), file: file.file, cause });
    }
    return found;
  }

  private readMeasurements(circuit: Circuit): Promise<Found[]> {
    const names = new NetNames(circuit);
    return this.readEach("measurements", (file, count) =>
      vectorsIn(opened(file), names, { onWarning: this.warn }, count + 1),
    );
  }

  private async readLogs(circuit: Circuit): Promise<Found[]> {
    for (const { id } of this.having("measurements")) this.mark(id, { isUnused: true });
    const patterns = await this.latest("patterns", async (file) =>
      patternsFrom(opened(file), circuit, this.warn, (path, from) => opened(this.included(path, { file: from }))),
    );
    if (!patterns) return [];
    const reader = new LogReader(patterns, undefined, this.warn);
    const found = await this.readEach("log", (file) => devicesFor(circuit, [reader.device(file)]));
    reader.finish();
    return found;
  }
}
