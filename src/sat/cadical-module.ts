/**
 * CaDiCaL's C interface, as the cadical-wasm package exports it.
 *
 * The package's own class is not used: it compiles a WebAssembly stub for each solver's terminate callback and keeps
 * books on each literal, which shows when a run makes thousands of small solvers.
 */

import { host } from "../host/index.js";
import { causeOf, SolverError } from "../support/errors.js";

type Handle = number;

export interface CadicalApi {
  init(): Handle;
  release(solver: Handle): void;
  add(solver: Handle, literal: number): void;
  assume(solver: Handle, literal: number): void;
  constrain(solver: Handle, literal: number): void;
  solve(solver: Handle): number;
  val(solver: Handle, literal: number): number;
  failed(solver: Handle, literal: number): number;
  phase(solver: Handle, literal: number): void;
  unphase(solver: Handle, literal: number): void;
  vars(solver: Handle): number;
  declare(solver: Handle, variables: number): number;
  limit(solver: Handle, name: string, value: number): void;
  setOption(solver: Handle, name: string, value: number): void;
  /** Makes the solver poll `shouldStop` while it searches. */
  listen(solver: Handle): void;
  /** One callback serves every solver, since only one runs at a time on a thread. */
  shouldStop: () => boolean;
}

let loading: Promise<CadicalApi> | undefined;

function notLoaded(error: unknown): never {
  throw new SolverError(
    `the embedded solver cannot load cadical.wasm (${causeOf(error)}). If this program is bundled, install ` +
      "cadical-wasm beside the bundle, or keep circdiag out of it: with esbuild, --external:circdiag",
  );
}

/** A call that was cut off leaves the heap full, so the instance is given up and the next solver gets a new one. */
function abandon(api: CadicalApi): never {
  const fail = (): never => {
    throw new SolverError(
      "the embedded solver ran out of memory: WebAssembly gives it 2 GiB at most. " +
        "Use a native one, such as --solver cadical or --solver kissat",
    );
  };
  loading = undefined;
  for (const name of Object.keys(api)) Object.assign(api, { [name]: name === "release" ? () => {} : fail });
  return fail();
}

async function load(): Promise<CadicalApi> {
  // A failed allocation aborts, in whichever call. Throwing from the hook forestalls Emscripten's own message.
  const onAbort = (): void => (isLoaded ? abandon(api) : undefined);
  let isLoaded = false;
  const module = await host
    .importCadical()
    .then(({ createModule }) => createModule({ onAbort, printErr: () => {} }))
    .catch(notLoaded);
  const bind = (name: string, ...parameters: string[]) =>
    module.cwrap(`ccadical_${name}`, "number", parameters) as (...values: (number | string)[]) => number;
  const withLiteral = (name: string) => bind(name, "number", "number");
  const setTerminate = bind("set_terminate", "number", "number", "number");
  const callback = module.addFunction(() => (api.shouldStop() ? 1 : 0), "ii");
  const api: CadicalApi = {
    init: bind("init"),
    release: bind("release", "number"),
    add: withLiteral("add"),
    assume: withLiteral("assume"),
    constrain: withLiteral("constrain"),
    solve: bind("solve", "number"),
    val: withLiteral("val"),
    failed: withLiteral("failed"),
    phase: withLiteral("phase"),
    unphase: withLiteral("unphase"),
    vars: bind("vars", "number"),
    declare: withLiteral("declare_more_variables"),
    limit: bind("limit", "number", "string", "number"),
    setOption: bind("set_option", "number", "string", "number"),
    listen: (solver) => setTerminate(solver, 0, callback),
    shouldStop: () => false,
  };
  isLoaded = true;
  return api;
}

export function cadicalApi(): Promise<CadicalApi> {
  loading ??= load();
  return loading;
}
