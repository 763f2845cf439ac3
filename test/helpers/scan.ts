// STIL patterns for circuits/acc4.v. The expected values come from arithmetic, not from our simulation.
import { Random } from "../../src/support/random.js";

const HEAD = `STIL 1.0;
Signals {
  "clk" In; "rst_n" In; "se" In; "si1" In { ScanIn; } "si2" In { ScanIn; } "in"[3..0] In;
  "zero" Out; "so1" Out { ScanOut; } "so2" Out { ScanOut; }
}
SignalGroups {
  "_si" = '"si1" + "si2"' { ScanIn; }
  "_so" = '"so1" + "so2"' { ScanOut; }
  "_pi" = '"clk" + "rst_n" + "se" + "_si" + "in"[3..0]';
  "_po" = '"zero" + "_so"';
}
Timing {
  WaveformTable "slow" {
    Period '100ns';
    Waveforms {
      "_pi" { 01N { '0ns' D/U/N; } }
      "clk" { P { '0ns' D; '50ns' U; '70ns' D; } }
      "rst_n" { P { '0ns' U; '50ns' D; '70ns' U; } }
      "_po" { LHX { '0ns' X; '40ns' L/H/X; } }
    }
  }
}
ScanStructures {
  ScanChain "sum" {
    ScanLength 5; ScanIn "si1"; ScanOut "so1"; ScanInversion 1;
    ScanCells "acc4.acc0.SI" "acc4.acc1.SI" ! "acc4.acc2.SI" "acc4.acc3.SI" "acc4.carry_reg.SI";
  }
  ScanChain "operand" {
    ScanLength 4; ScanIn "si2"; ScanOut "so2"; ScanInversion 0;
    ScanCells "acc4.b0.SI" "acc4.b1.SI" "acc4.b2.SI" "acc4.b3.SI";
  }
}
PatternBurst "burst" { PatList { "scan"; } }
PatternExec { PatternBurst "burst"; }
Procedures {
  "load_unload" {
    W "slow";
    C { "_pi"=011 \\r6 N; "_po"=XXX; }
    Shift { V { "clk"=P; "_si"=##; "_so"=##; } }
  }
  "capture" {
    W "slow";
    V { "_pi"=\\r9 #; "_po"=###; }
  }
}
`;

const binary = (value, width) => value.toString(2).padStart(width, "0");
const levels = (text) => text.replaceAll("0", "L").replaceAll("1", "H");

/** Each has `sum` (carry and acc), `b`, `input`, and `pulse`: "clk", "rst_n" or nothing. The first is a chain test. */
export function drawPatterns(count) {
  const random = new Random(4);
  const draw = () => ({ sum: random.below(32), b: random.below(16), input: random.below(16), pulse: "clk" });
  return [{ sum: 0b00110, b: 0b0011, input: 0, pulse: "" }, ...Array.from({ length: count - 1 }, draw)];
}

export function stilOf(patterns) {
  let [text, unload] = [`${HEAD}Pattern "scan" {\n`, ""];
  for (const [i, { sum, b, input, pulse }] of patterns.entries()) {
    const pins = `${pulse === "clk" ? "P" : 0}${pulse === "rst_n" ? "P" : 1}0NN${binary(input, 4)}`;
    text += `  "pattern ${i}": Call "load_unload" { ${unload}"si1"=${binary(sum ^ 0b11100, 5)}; "si2"=${binary(b, 4)}; }\n`;
    text += `  Call "capture" { "_pi"=${pins}; "_po"=${levels(`${Number(sum % 16 === 0)}${sum >> 4}${b >> 3}`)}; }\n`;
    const [nextSum, nextB] = pulse === "clk" ? [(sum % 16) + b, input] : [pulse ? 0 : sum, b];
    unload = `"so1"=${levels(binary(nextSum ^ 0b00011, 5))}; "so2"=${levels(binary(nextB, 4))}; `;
  }
  return `${text}  "end": Call "load_unload" { ${unload}}\n}\n`;
}
