/** Where in a user's file something is. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** `file:line:column: text`, with whatever is known of the place. */
export function located({ file, line, column }: Place, text: string): string {
  const prefix = [file, line, line === undefined ? undefined : column].filter((part) => part !== undefined).join(":");
  return prefix ? `${prefix}: ${text}` : text;
}

/** A file, an option or an argument is wrong. The message names the place, the cause and, if known, the way out. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  /** The message without the place. */
  readonly reason: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor(reason: string, place: Place = {}) {
    super(located(place, reason));
    this.reason = reason;
    this.file = place.file;
    this.line = place.line;
    this.column = place.column;
  }
}

/** A SAT solver is missing, crashed, or gave an answer that cannot be trusted. */
export class SolverError extends Error {
  override readonly name: string = "SolverError";
}

/** The system refused something: a download, a write. */
export class SystemError extends Error {
  override readonly name: string = "SystemError";
}

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** The cause of any thrown value, in plain words. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[errorCode(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}

export type Warn = (message: string) => void;
