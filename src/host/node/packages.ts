import { createRequire } from "node:module";
import type { Host } from "../host.js";
import type { Libraries } from "../libraries.js";

/** A program that is bundled as CommonJS has no `import.meta`. */
export const requireHere = (): NodeJS.Require => createRequire(import.meta.url ?? __filename);

const loaded: Partial<Libraries> = {};

export const library: Host["library"] = (name) => (loaded[name] ??= requireHere()(name));

/** A file of the installed package. */
export function packageFile(path: string): string {
  return requireHere()
    .resolve("circdiag/package.json")
    .replace(/package\.json$/, () => path);
}

/** Our version, or the one that we ask of a dependency. */
export function packageVersion(dependency?: string): string {
  const { version, dependencies } = requireHere()("circdiag/package.json");
  return dependency === undefined ? version : dependencies[dependency];
}
