/** What the sheets of a workbook share: their names, the table of strings, and which styles show a date. */

import { type Archive, localName } from "./archive.js";

export interface Book {
  /** Those with cells, and so no charts. */
  readonly sheets: readonly { readonly name: string; readonly path: string }[];
  readonly strings: readonly string[];
  /** By the number of a style. */
  readonly isDate: readonly boolean[];
  /** The day that has the number 0, in milliseconds since 1970. */
  readonly epoch: number;
  /** The program that wrote it asks for its formulas to be calculated. */
  readonly isStale: boolean;
}

const isTrue = (value?: string): boolean => value === "1" || value === "true";

/** Gathers the runs of a string, without their phonetic hints. */
export class RichText {
  private text = "";
  private inHint = false;

  open(name: string): void {
    if (name === "rPh") this.inHint = true;
  }

  close(name: string, text: string): void {
    if (name === "rPh") this.inHint = false;
    else if (name === "t" && !this.inHint) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  }
}

function stringsIn(archive: Archive, path: string): string[] {
  const [strings, rich]: [string[], RichText] = [[], new RichText()];
  archive.visit(path, {
    open: (name) => rich.open(name),
    close: (name, text) => void (name === "si" ? strings.push(rich.take()) : rich.close(name, text)),
  });
  return strings;
}

function dateStylesIn(archive: Archive, path: string): boolean[] {
  const [codes, isDate]: [Map<string | undefined, string>, boolean[]] = [new Map(), []];
  let inCellStyles = false;
  archive.visit(path, {
    open(name, { numFmtId, formatCode = "" }) {
      if (name === "numFmt") codes.set(numFmtId, formatCode.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, ""));
      else if (name === "cellXfs") inCellStyles = true;
      else if (name === "xf" && inCellStyles) {
        const code = codes.get(numFmtId);
        isDate.push(
          code === undefined
            ? /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/.test(numFmtId ?? "")
            : /^[^0#?]*[dmyhs]/i.test(code),
        );
      }
    },
    close(name) {
      if (name === "cellXfs") inCellStyles = false;
    },
  });
  return isDate;
}

export function bookOf(archive: Archive): Book {
  const links = archive
    .elements("xl/_rels/workbook.xml.rels", "Relationship")
    .map(({ Id, Type = "", Target = "" }) => ({
      id: Id,
      kind: Type.replace(/^.*\//, ""),
      path: Target.startsWith("/") ? Target.slice(1) : `xl/${Target.replace(/^\.\.\/xl\/|^\.\//, "")}`,
    }));
  const partOf = <T>(wanted: string, read: (archive: Archive, path: string) => T[]): T[] => {
    const path = links.find(({ kind }) => kind === wanted)?.path ?? `xl/${wanted}.xml`;
    return archive.has(path) ? read(archive, path) : [];
  };
  const byId = new Map(links.map((link) => [link.id, link]));
  const sheets: { name: string; path: string }[] = [];
  let [epoch, isStale] = [Date.UTC(1899, 11, 30), false];
  archive.visit("xl/workbook.xml", {
    open(name, attributes) {
      if (name === "workbookPr" && isTrue(attributes.date1904)) epoch = Date.UTC(1904, 0, 1);
      isStale ||= name === "calcPr" && isTrue(attributes.fullCalcOnLoad);
      if (name !== "sheet") return;
      const link = byId.get(Object.entries(attributes).find(([key]) => localName(key) === "id")?.[1]);
      if (link?.kind === "worksheet") sheets.push({ name: attributes.name ?? "", path: link.path });
    },
  });
  return {
    sheets,
    strings: partOf("sharedStrings", stringsIn),
    isDate: partOf("styles", dateStylesIn),
    epoch,
    isStale,
  };
}
