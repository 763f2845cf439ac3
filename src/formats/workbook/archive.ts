/** The XML parts of an `.xlsx` file (ECMA-376). fflate unpacks them, and saxes parses them. */

import { Buffer, host } from "../../host/index.js";
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Source } from "../source.js";
import { recoderFor } from "../text.js";

const MOST_UNPACKED_BYTES = 200 << 20;

export type Attributes = Readonly<Record<string, string | undefined>>;
/** Names come without their prefixes. `close` gets the text since the last tag. */
export interface Visitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string, text: string): void;
}

export const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export class Archive {
  private readonly parts: Map<string, Uint8Array>;

  /** The size is measured before anything is unpacked. */
  constructor(private readonly source: Source) {
    let size = 0;
    try {
      const parts = host.library("fflate").unzipSync(source.bytes, {
        filter: ({ name, size: packed, originalSize }) => {
          if (!/\.(xml|rels)$/i.test(name)) return false;
          size += Math.max(packed, originalSize);
          if (size > MOST_UNPACKED_BYTES) throw this.tooLarge(`unpacks to more than ${MOST_UNPACKED_BYTES >> 20} MiB`);
          return true;
        },
      });
      this.parts = new Map(
        Object.entries(parts).map(([name, part]) => [name.replaceAll("\\", "/").toLowerCase(), part]),
      );
    } catch (error) {
      throw error instanceof InputError ? error : this.damaged("it cannot be unpacked");
    }
  }

  tooLarge(what: string): InputError {
    return new InputError(`the workbook ${what}, which is the limit. Save the sheet as CSV`, {
      file: this.source.file,
    });
  }

  damaged(cause: string): InputError {
    return new InputError(`the workbook is damaged: ${cause}. Save it again, or as CSV`, { file: this.source.file });
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  visit(path: string, { open, close }: Visitor): void {
    const part = this.parts.get(path.toLowerCase());
    if (!part) throw this.damaged(`it lacks the part ${quoted(path)}`);
    const parser = new (host.library("saxes").SaxesParser)({ position: false });
    let text = "";
    parser.on("error", () => {
      throw this.damaged(`its part ${quoted(path)} is no valid XML`);
    });
    for (const event of ["text", "cdata"] as const)
      parser.on(event, (more) => {
        text += more;
      });
    parser.on("opentag", ({ name, attributes }) => {
      text = "";
      open?.(localName(name), attributes as Attributes);
    });
    parser.on("closetag", ({ name }) => close?.(localName(name), text));
    const bytes = Buffer.from(part.buffer, part.byteOffset, part.length);
    parser.write(recoderFor(bytes)(bytes).toString()).close();
  }

  /** The attributes of each element of this name. */
  elements(path: string, wanted: string): Attributes[] {
    const found: Attributes[] = [];
    this.visit(path, { open: (name, attributes) => void (name === wanted && found.push(attributes)) });
    return found;
  }
}
