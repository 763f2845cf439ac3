import { type Stats, statSync } from "node:fs";

/** Nothing if the path cannot be looked at: reading or writing it will say what is wrong. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export const isFolder = (path: string): boolean => statOf(path)?.isDirectory() === true;
