/**
 * The cells of sky130_fd_sc_hd, Nangate45 and sg13g2, and Yosys's latches, without their drive strengths.
 *
 * A row gives its families and then `NAME=function`, in Liberty's notation. Capitals are output pins, and `off` is when
 * they drive nothing. `clock` or `gate`, with `data`, `set` and `reset`, make a flip-flop or a latch whose state is IQ.
 * Every other name in a function is an input, as are those after `idle`.
 */
import { type Term, ZERO } from "../../../circuit/functions.js";
import { range } from "../../../support/collections.js";
import { parseLogic } from "./logic.js";
import { forcing, type StandardCell, tidied } from "./standard.js";

const MUX2 = "A0 !S + A1 S";
const MAJORITY = (c: string): string => `A B + A ${c} + B ${c}`;
const scan = (data: string, input = "SCD", enable = "SCE"): string => `data=(${data}) !${enable} + ${input} ${enable}`;
const BOTH = "Q=IQ; Q_N=!IQ";

/** `[2, 1]` is A1 and A2, and then B1. */
function groups(sizes: string, isAndFirst: boolean, bareSingles = false): string {
  const group = (size: string, i: number): string =>
    range(0, Number(size))
      .map((pin) => "ABCD"[i] + (bareSingles && size === "1" ? "" : pin + 1))
      .join(isAndFirst ? " " : "+");
  return Array.from(sizes, (size, i) => `(${group(size, i)})`).join(isAndFirst ? "+" : " ");
}

/** The families of sky130 and sg13g2 whose names spell their functions: `a21oi`, `nand3b`. */
function spelled(family: string): string | undefined {
  const [, first, sizes, low, inverted] = /^(?:(a)|o)([1-4][1-3]{1,3})(b?)[ao](i?)$/.exec(family) ?? [];
  if (sizes && family.endsWith((first ? "o" : "a") + inverted)) {
    const logic = groups(sizes, first !== undefined).replace("B1", low ? "!B1_N" : "B1");
    return inverted ? `Y=!(${logic})` : `X=${logic}`;
  }
  const [, not, kind, count, lows] = /^(n?)(and|or)([2-4])(b{0,2})$/.exec(family) ?? [];
  if (!kind) return undefined;
  // An AND has its inverted pins first, and an OR last.
  const isLow = (i: number): boolean => (kind === "and" ? i : Number(count) - 1 - i) < lows.length;
  const pins = Array.from("ABCD".slice(0, Number(count)), (pin, i) => (isLow(i) ? `!${pin}_N` : pin));
  const logic = pins.join(kind === "and" ? " " : "+");
  return not ? `Y=!(${logic})` : `X=${logic}`;
}

/** What sky130 and sg13g2 have in common. */
const shared = (): string[] => [
  "buf dlygate4sd1 dlygate4sd2 dlygate4sd3: X=A",
  "inv: Y=!A",
  "xor2: X=A^B",
  "xnor2: Y=!(A^B)",
  `mux2: X=${MUX2}`,
  "mux4: X=(A0 !S0 + A1 S0) !S1 + (A2 !S0 + A3 S0) S1",
  "ebufn: Z=A; off=TE_B",
  "einvn: Z=!A; off=TE_B",
  `dfrbp: ${BOTH}; clock=CLK; data=D; reset=!RESET_B`,
  `sdfbbp: ${BOTH}; clock=CLK; ${scan("D")}; set=!SET_B; reset=!RESET_B SET_B`,
  "fill decap:",
];
const clockGates = (plain: string, tested: string): string[] => [
  `${plain}: GCLK=CLK IQ; gate=!CLK; data=GATE`,
  `${tested}: GCLK=CLK IQ; gate=!CLK; data=GATE+SCE`,
];

function* sky130(): Generator<string> {
  yield* shared();
  yield* clockGates("dlclkp", "sdlclkp");
  yield* [
    "bufbuf clkbuf clkdlybuf4s15 clkdlybuf4s18 clkdlybuf4s25 clkdlybuf4s50 probe_p probec_p: X=A",
    "dlymetal6s2s dlymetal6s4s dlymetal6s6s lpflow_clkbufkapwr: X=A",
    "lpflow_lsbuf_lh_hl_isowell_tap lpflow_lsbuf_lh_isowell lpflow_lsbuf_lh_isowell_tap: X=A",
    "bufinv clkinv clkinvlp lpflow_clkinvkapwr: Y=!A",
    "a2bb2o: X=!A1_N !A2_N + B1 B2",
    "a2bb2oi: Y=!(!A1_N !A2_N + B1 B2)",
    "o2bb2a: X=!(A1_N A2_N) (B1+B2)",
    "o2bb2ai: Y=A1_N A2_N + !(B1+B2)",
    "xor3: X=A^B^C",
    "xnor3: X=!(A^B^C)",
    `maj3: X=${MAJORITY("C")}`,
    `mux2i: Y=!(${MUX2})`,
    "ha: COUT=A B; SUM=A^B",
    `fa: COUT=${MAJORITY("CIN")}; SUM=A^B^CIN`,
    `fah: COUT=${MAJORITY("CI")}; SUM=A^B^CI`,
    `fahcin: COUT=${MAJORITY("!CIN")}; SUM=!(A^B^CIN)`,
    `fahcon: COUT_N=!(${MAJORITY("CI")}); SUM=A^B^CI`,
    "einvp: Z=!A; off=!TE",
    "conb: HI=1; LO=0",
    "macro_sparecell: LO=0",
    "lpflow_inputiso0n: X=A SLEEP_B",
    "lpflow_inputiso0p lpflow_isobufsrc lpflow_isobufsrckapwr: X=A !SLEEP",
    "lpflow_inputiso1n: X=A + !SLEEP_B",
    "lpflow_inputiso1p: X=A + SLEEP",
    "lpflow_inputisolatch: Q=IQ; gate=SLEEP_B; data=D",
    "diode fakediode: idle=DIODE",
    "lpflow_bleeder: idle=SHORT",
    "tap tapvgnd tapvgnd2 tapvpwrvgnd lpflow_decapkapwr:",
  ];
  // The letters: what forces the state, one output or both, and the clock's polarity.
  const forced = { x: "", r: "; reset=!RESET_B", s: "; set=!SET_B", b: "; set=!SET_B; reset=!RESET_B SET_B" };
  const held = "D DE + IQ !DE";
  for (const [force, rest] of Object.entries(forced))
    for (const [count, outputs] of Object.entries({ t: "Q=IQ", b: BOTH }))
      for (const polarity of "pn") {
        const pin = (name: string): string => (polarity === "p" ? name : `!${name}_N`);
        const [letters, common] = [force + count + polarity, outputs + rest];
        yield `dl${letters}: ${common}; gate=${pin("GATE")}; data=D`;
        for (const [kind, data] of Object.entries({ "": "data=D", s: scan("D"), e: `data=${held}`, se: scan(held) }))
          yield `${kind}df${letters}: ${common}; clock=${pin("CLK")}; ${data}`;
      }
}

const sg13g2 = (): string[] => [
  ...shared(),
  ...clockGates("lgcp", "slgcp"),
  "dfrbpq: Q=IQ; clock=CLK; data=D; reset=!RESET_B",
  `sdfrbp: ${BOTH}; clock=CLK; ${scan("D")}; reset=!RESET_B`,
  `sdfrbpq: Q=IQ; clock=CLK; ${scan("D")}; reset=!RESET_B`,
  "dlhq: Q=IQ; gate=GATE; data=D",
  `dlhr: ${BOTH}; gate=GATE; data=D; reset=!RESET_B`,
  "dlhrq: Q=IQ; gate=GATE; data=D; reset=!RESET_B",
  `dllr: ${BOTH}; gate=!GATE_N; data=D; reset=!RESET_B`,
  "dllrq: Q=IQ; gate=!GATE_N; data=D; reset=!RESET_B",
  "tiehi: L_HI=1",
  "tielo: L_LO=0",
  "antennanp: idle=A",
  "sighold: idle=SH",
];

function* nangate45(): Generator<string> {
  for (const count of "234")
    for (const [name, logic] of Object.entries({ AND: groups(count, true), OR: groups(count, false) }))
      yield* [`${name}${count}: ZN=${logic}`, `N${name}${count}: ZN=!${logic}`];
  for (const sizes of ["21", "22", "211", "221", "222", "33"]) {
    const rising = [...sizes].reverse().join("");
    yield* [`AOI${sizes}: ZN=!(${groups(rising, true, true)})`, `OAI${sizes}: ZN=!(${groups(rising, false, true)})`];
  }
  const forced = { "": "", R: "; reset=!RN", S: "; set=!SN", RS: "; set=!SN; reset=!RN" };
  for (const [letters, rest] of Object.entries(forced)) {
    yield `DFF${letters}: Q=IQ; QN=!IQ; clock=CK; data=D${rest}`;
    yield `SDFF${letters}: Q=IQ; QN=!IQ; clock=CK; ${scan("D", "SI", "SE")}${rest}`;
  }
  yield* [
    "BUF CLKBUF: Z=A",
    "INV: ZN=!A",
    "XOR2: Z=A^B",
    "XNOR2: ZN=!(A^B)",
    "MUX2: Z=A !S + B S",
    "HA: CO=A B; S=A^B",
    `FA: CO=${MAJORITY("CI")}; S=A^B^CI`,
    "LOGIC0: Z=0",
    "LOGIC1: Z=1",
    "TBUF: Z=A; off=EN",
    "TINV: ZN=!I; off=EN",
    "DLH: Q=IQ; gate=G; data=D",
    "DLL: Q=IQ; gate=!GN; data=D",
    "TLAT: Q=IQ; off=!OE; gate=G; data=D",
    "CLKGATE: GCK=CK IQ; gate=!CK; data=E",
    "CLKGATETST: GCK=CK IQ; gate=!CK; data=E+SE",
    "ANTENNA: idle=A",
    "FILLCELL TAPCELL WELLTAP:",
  ];
}

function* yosys(): Generator<string> {
  const levels = Object.entries({ P: "", N: "!" });
  yield "TBUF: Y=A; off=!E";
  for (const [e, gate] of levels) {
    const latch = `Q=IQ; gate=${gate}E; data=D`;
    yield `DLATCH_${e}: ${latch}`;
    for (const [r, reset] of levels) yield `SR_${e}${r}: Q=IQ; gate=0; data=0; set=${gate}S; reset=${reset}R`;
    for (const [r, reset] of levels) {
      yield* [`DLATCH_${e}${r}0: ${latch}; reset=${reset}R`, `DLATCH_${e}${r}1: ${latch}; set=${reset}R`];
      for (const [s, set] of levels) yield `DLATCHSR_${e}${s}${r}: ${latch}; set=${set}S; reset=${reset}R`;
    }
  }
}

/** How a cell's name holds its family, the rows, and the families that need no row. */
const LIBRARIES: readonly (readonly [RegExp, () => Iterable<string>, typeof spelled?])[] = [
  [/^sky130_(?:fd|ef)_sc_hd__(\w+?)(?:_\d+)*$/, sky130, spelled],
  [/^sg13g2_(\w+?)(?:_\d+)?$/, sg13g2, spelled],
  [/^(\w+)_X\d+$/, nangate45],
  [/^\$_(\w+)_$/, yosys],
];

function cellOf(name: string, row: string): StandardCell {
  const texts = new Map(row.split(";").flatMap((part) => (part ? [part.trim().split("=") as [string, string]] : [])));
  const inputs = [...new Set([...texts.values()].join(" ").match(/[A-Z]\w*/g))].filter((pin) => pin !== "IQ").sort();
  const term = (key: string): Term => parseLogic(texts.get(key) ?? "0", (pin) => [...inputs, "IQ"].indexOf(pin), Error);
  const isLatch = texts.has("gate");
  const clock = term(isLatch ? "gate" : "clock");
  const state = { name: "IQ", isLatch, clock, data: term("data"), ...forcing(term("set"), term("reset"), ZERO) };
  const pins = [...texts.keys()].filter((key) => /^[A-Z]/.test(key));
  const outputs = pins.map((pin) => ({ pin, logic: term(pin), off: term("off") }));
  return tidied({ name, inputs, states: texts.has("data") ? [state] : [], outputs });
}

export function builtInStandardCell(name: string): StandardCell | undefined {
  for (const [pattern, rows, byName] of LIBRARIES) {
    const family = pattern.exec(name)?.[1];
    if (family === undefined) continue;
    const listed = Array.from(rows(), (row) => row.split(":")).find(([names]) => names.split(" ").includes(family));
    const row = listed?.[1] ?? byName?.(family);
    if (row !== undefined) return cellOf(name, row);
  }
  return undefined;
}
