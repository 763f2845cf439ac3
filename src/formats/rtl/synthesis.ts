/** What Yosys is asked to do with the source, and its answers in our words. It gets one file, in which all is included. */

import { InputError, type Place } from "../../support/errors.js";
import { printable } from "../../support/words.js";
import type { Marked } from "./marking.js";
import { lineOf } from "./mismatches.js";
import { STORAGE_TYPES, type YosysModule } from "./netlist.js";
import { MARK, MATCH } from "./sites.js";
import { WORD_TYPES } from "./word-cells.js";
import type { YosysReply, YosysTask } from "./yosys.js";

export interface Job {
  readonly top: string;
  readonly parameters: Readonly<Record<string, string>>;
  /** What `$readmemh` and `$readmemb` name. */
  readonly tables: Readonly<Record<string, string>>;
  readonly run: (task: YosysTask) => Promise<YosysReply>;
}

const [SOURCE, KEPT] = ["circdiag.sv", "circdiag_kept"];
const BOXES = [MARK, MATCH].map((name) => `(* blackbox *) module ${name} (input A, B, output Y); endmodule\n`).join("");
/** Under other names, `techmap` passes them over. */
const SPARED = [...WORD_TYPES, ...STORAGE_TYPES].map((type) => `chtype -map $${type} ${KEPT}$${type}`).join("; ");

/** Yosys cannot synthesise a power itself. This is for a small constant exponent. */
const POWERS = `(* techmap_celltype = "$pow" *) module power (A, B, Y);
parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
input [A_WIDTH-1:0] A; input [B_WIDTH-1:0] B; output [Y_WIDTH-1:0] Y;
localparam FITS = &_TECHMAP_CONSTMSK_B_ && _TECHMAP_CONSTVAL_B_ <= 16 && !(B_SIGNED && _TECHMAP_CONSTVAL_B_[B_WIDTH-1]);
localparam N = FITS ? _TECHMAP_CONSTVAL_B_ : 0;
wire _TECHMAP_FAIL_ = !FITS;
wire [Y_WIDTH-1:0] base = {{Y_WIDTH{A_SIGNED ? A[A_WIDTH-1] : 1'b0}}, A};
wire [(N+1)*Y_WIDTH-1:0] all; assign all[0 +: Y_WIDTH] = 1; assign Y = all[N*Y_WIDTH +: Y_WIDTH];
genvar i; for (i = 0; i < N; i = i + 1) assign all[(i+1)*Y_WIDTH +: Y_WIDTH] = all[i*Y_WIDTH +: Y_WIDTH] * base;
endmodule`;
const UNUSED = "delete t:$print t:$check t:$assert t:$assume t:$cover t:$scopeinfo";

export const SCRIPTS = {
  statements: `chtype -set ${MARK} a:${MARK}; chtype -set ${MATCH} a:${MATCH}; proc -norom; flatten; ${UNUSED}; opt_clean; tribuf -merge; opt_reduce; opt_clean; memory_collect; memory_map; opt_expr -keepdc; wreduce -keepdc; opt_clean; ${SPARED}; POWERS techmap`,
  latches: "proc -norom; flatten; opt_clean",
  gates: `proc; flatten; ${UNUSED}; opt_clean; tribuf -logic; POWERS synth -noabc -nofsm; opt_clean -purge; rename -enumerate`,
};

/** From `circdiag.sv:12`, as a message or a `src` attribute has it. Of several, the last is the innermost. */
export function placeIn({ places }: Marked, text = ""): Place {
  const line = Number([...text.matchAll(/circdiag\.sv:(\d+)/g)].at(-1)?.[1]);
  return lineOf(places[line] && line > 0 ? places[line] : { file: places[0].file });
}

function refusal(source: Marked, log: string): InputError {
  const [, before = "", cause = log.trim() || "it stopped without a word"] = /^(.*?)ERROR: ([\s\S]*)/m.exec(log) ?? [];
  const words = cause
    .split("\n")[0]
    .replace(/( at |\$\w*\$?)?circdiag\.sv:[\d.-]+(\$\d+)?/g, "")
    .replace(/`\\?([^']*)'/g, '"$1"')
    .replace(/^Assert .*/, "it has failed on some construct that it does not support, such as an array of gates")
    .replace(/for defparam/, "for the parameter")
    .replaceAll("TOK_", "")
    .replace(/[.!]$/, "");
  return new InputError(`Yosys cannot read this: ${printable(words)}`, placeIn(source, before || cause));
}

/** The top module as Yosys's JSON. Throws `InputError`. */
export async function synthesised(
  source: Marked,
  script: keyof typeof SCRIPTS,
  { top, parameters, tables, run }: Job,
): Promise<string> {
  const changes = Object.entries(parameters).map(([name, value]) => ` -chparam ${name} ${value}`);
  const text = `read_verilog -sv -defer -nosynthesis ${SOURCE}; hierarchy -check -top ${top}${changes.join("")}; ${SCRIPTS[script].replace("POWERS", source.text.includes("**") ? "techmap -map powers.v;" : "")}; write_json`;
  const files = { ...tables, [SOURCE]: source.text, "circdiag.v": BOXES, "powers.v": POWERS };
  const { result, log } = await run({ script: `read_verilog circdiag.v; ${text}`, files });
  if (result === undefined) throw refusal(source, log);
  return result;
}

export function topOfJson(json: string): YosysModule {
  const modules: (YosysModule & { attributes: Record<string, string> })[] = Object.values(
    JSON.parse(json.replaceAll(`"type": "${KEPT}`, '"type": "')).modules,
  );
  return modules.find(({ attributes }) => attributes.top) ?? modules[0];
}
