import { createRequire } from "node:module";

/** Loads a dependency at its first use, without `await`. Most runs need few of them, and start-up counts. */
export function lazily<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as Module;
    return loaded;
  };
}

/** A file of the installed package. */
export function packageFile(path: string): string {
  return createRequire(import.meta.url)
    .resolve("circdiag/package.json")
    .replace(/package\.json$/, () => path);
}

/** Our version, or the one that we ask of a dependency. */
export function packageVersion(dependency?: string): string {
  const { version, dependencies } = createRequire(import.meta.url)("circdiag/package.json");
  return dependency === undefined ? version : dependencies[dependency];
}
