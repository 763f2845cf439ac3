/** The devices of one file, by the reader that its content calls for. */

import { Buffer } from "../../host/index.js";
import { InputError, type Warn } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Device } from "../../tester/device.js";
import { endingOf } from "../source.js";
import { looksLikeBitStrings, readBitStrings } from "./bit-strings.js";
import { Collector } from "./collector.js";
import { refusalByContent, refusalByGuess } from "./foreign.js";
import { looksLikeJson, readJson } from "./json.js";
import type { NetNames } from "./net-names.js";
import { looksLikeScenario, readScenario } from "./scenario.js";
import { sigrokCapture } from "./sigrok.js";
import { readTable } from "./table.js";
import type { DumpOptions } from "./vcd/options.js";
import { VcdReader } from "./vcd/read.js";
import { looksLikeVcd } from "./vcd/syntax.js";

interface Reading extends DumpOptions {
  readonly each?: boolean;
  readonly onWarning?: Warn;
}

function collect(text: string, collector: Collector, each: boolean): void {
  const capture = sigrokCapture(text);
  if (capture) readTable(capture.table, collector, capture.period);
  else if (endingOf(collector.file) === "scn" || looksLikeScenario(text)) readScenario(text, collector, each);
  else if (looksLikeJson(text)) readJson(text, collector);
  else if (looksLikeBitStrings(text, collector)) readBitStrings(text, collector);
  else readTable(text, collector);
}

export function devicesFrom(
  text: string,
  file: string,
  names: NetNames,
  options: Reading,
  firstNumber: number,
): Device[] {
  const { each = false, onWarning = () => {} } = options;
  const collector = new Collector(names, file, onWarning);
  if (endingOf(file) === "vcd" || looksLikeVcd(text)) {
    const reader = new VcdReader(collector, options);
    reader.write(Buffer.from(text));
    return reader.devices(each, firstNumber);
  }
  // Where a gate hides which input is the clock, a table's can be named too.
  const { memory, netByName, inputCount } = names.circuit;
  const clock = memory?.timing && options.clock ? options.clock : undefined;
  if (clock && !((netByName.get(clock) ?? inputCount) < inputCount))
    throw collector.error(`--clock names ${quoted(clock)}, which is no input of ${names.circuit.name}`, 1);
  if ((options.clock && !clock) || options.scope || options.atEdge)
    throw collector.error(
      `${options.atEdge ? "--at-edge is" : "--clock and --scope are"} for VCD files, and this is none. Each row of it is one vector or cycle`,
      1,
    );
  const foreign = refusalByContent(text);
  if (foreign) throw collector.error(foreign, 1);
  try {
    collect(text, collector, each);
    const devices = collector.devices(each, firstNumber);
    return clock ? devices.map((device) => ({ ...device, clock })) : devices;
  } catch (error) {
    const named = error instanceof InputError && refusalByGuess(file, text);
    throw named ? collector.error(named, 1) : error;
  }
}
