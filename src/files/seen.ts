/** The files that a command has read, those that others include too, so that it writes over none of them. */

let seen: Set<string> | undefined;

/** Starts a new list. The library keeps none. */
export function watchReads(): void {
  seen = new Set();
}

export const noteRead = (path: string): void => void seen?.add(path);

export const pathsRead = (): string[] => [...(seen ?? [])];
