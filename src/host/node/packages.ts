import { createRequire } from "node:module";

/** A program that is bundled as CommonJS has no `import.meta`. */
export const requireHere = (): NodeJS.Require => createRequire(import.meta.url ?? __filename);

/** Loads a dependency at its first use, without `await`. Most runs need few of them, and start-up counts. */
export function lazily<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= requireHere()(name) as Module;
    return loaded;
  };
}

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
