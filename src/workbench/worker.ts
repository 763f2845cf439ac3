/** The page's worker. It has no network: what its libraries would fetch comes with the page. */

import { csvRows } from "../formats/csv.js";
import { parseCircuit } from "../formats/netlists/read.js";
import { host } from "../host/index.js";
import { causeOf } from "../support/errors.js";
import type { RunYosys } from "./loading.js";
import type { Calls, Reply, Request } from "./messages.js";
import { puzzleOf } from "./puzzle.js";
import { Session } from "./session.js";

const scope = globalThis as unknown as {
  onmessage(event: { data: Request }): void;
  postMessage(reply: Reply): void;
  fetch(url: unknown): Promise<Response>;
  document: object;
  /** From `yosys.ts`, if the page has it. */
  runYosys?: RunYosys;
};

const session = new Session(scope.runYosys);
// Without a document, ELK would take this worker for one of its own.
scope.document = {};

function callsFor(id: number): Calls {
  return {
    start(assets) {
      scope.fetch = async (url) =>
        new Response(assets[host.basename(String(url))], { headers: { "Content-Type": "application/wasm" } });
    },
    ask: (question) => session.ask(question, (view) => scope.postMessage({ id, view })),
    stop: () => session.stop(),
    check: (edit) => session.check(edit),
    values: (vector, parts) => session.values(vector, parts),
    download: (what) => session.download(what),
    csvOf: csvRows,
    puzzle: (netlist, seed) => puzzleOf(parseCircuit(netlist), seed),
  };
}

scope.onmessage = async ({ data: { id, method, args } }) => {
  try {
    scope.postMessage({ id, result: await (callsFor(id)[method] as (...given: unknown[]) => unknown)(...args) });
  } catch (error) {
    scope.postMessage({ id, error: causeOf(error) });
  }
};
