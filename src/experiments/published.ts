/** The papers' own figures, from other hardware and other instances. `-` is a time-out. */
import type { Table } from "./page/document.js";

function table(title: string, head: string, body: string): Table {
  const rows = body.split(/[\n;]/).map((line) => line.trim().split(/\s+/));
  return {
    title: `${title} (published: other hardware, other instances)`,
    head: head.split(", "),
    rows: rows.filter((row) => row[0] !== ""),
  };
}

const SPLITS = [0.1, 0.3, 0.5].flatMap((p) => [0.1, 0.3, 0.5].map((z) => [String(p), String(z)]));
const FOUR = ["circ", "circ-reduct", "aspino", "circ2dlp"];

function bySplit(title: string, methods: readonly string[], body: string): Table {
  const head = ["|P|", "|Z|", ...methods.map((name) => `${name} solved`), ...methods.map((name) => `${name} s`)];
  const { rows, ...rest } = table(title, head.join(", "), body);
  return { ...rest, rows: rows.map((row, i) => [...SPLITS[i], ...row]) };
}

export const XIE_TABLE_1 = table(
  "Table 1, mean CPU seconds; aspino solved 1 of 20 on c6288",
  "circuit, circ, circ-reduct, aspino, circ2dlp",
  `c17 0.00018 0.000211 0.000958 0.0123; c432 0.023595 0.022939 0.002233 -; c499 0.030602 0.032227 0.008674 -
  c880 0.090575 0.087977 0.004910 -; c1355 0.160254 0.157518 0.027911 -; c1908 0.472890 0.502259 0.280355 -
  c2670 0.532106 0.549403 0.025147 -; c3540 1.530130 1.613932 2.445828 -; c5315 1.746824 1.672224 2.904894 -
  c6288 8.322000 7.39054 64.491870 -; c7552 5.782249 5.669364 2.869035 -`,
);

export const XIE_TABLE_2 = bySplit(
  "Table 2, satisfiable",
  FOUR,
  `605 605 447 485 0.12 0.12 105.02 551.57; 605 605 455 485 0.13 0.13 161.86 349.15
  605 605 458 472 0.13 0.12 150.57 297.11; 605 605 232 487 0.13 0.12 328.23 508.93
  605 605 233 424 0.12 0.13 278.90 3445.2; 605 605 223 363 0.14 0.14 235.98 345.23
  605 605 152 462 0.12 0.13 342.85 466.58; 605 605 152 364 0.12 0.13 267.34 381.35
  605 605 153 344 0.15 0.14 344.73 306.30`,
);

export const XIE_TABLE_3 = bySplit(
  "Table 3, unsatisfiable",
  FOUR,
  `172 170 160 139 366.60 308.47 433.19 376.22; 170 170 159 142 284.59 322.54 361.46 495.63
  171 170 156 140 336.75 307.47 315.77 321.30; 170 170 157 142 300.84 311.12 324.04 497.34
  170 170 158 140 298.65 320.17 310.49 417.73; 172 170 157 142 362.98 310.19 339.42 431.81
  171 171 157 141 336.08 361.29 316.01 466.71; 170 169 157 141 310.72 267.67 356.45 426.14
  171 170 158 141 340.94 296.64 372.04 398.69`,
);

export const XIE_TABLES_4_TO_8 = [
  bySplit(
    "Table 4, Collatz",
    FOUR.slice(0, 2),
    `7 7 1549.74 1645.93; 8 8 1376.15 1396.52; 8 8 1346.88 1368.55; 8 8 1418.38 1484.58; 8 8 1342.50 1421.92
    8 8 1453.62 1437.54; 8 8 1500.67 1445.96; 8 8 1362.92 1305.51; 8 8 1405.37 1429.43`,
  ),
  bySplit(
    "Table 5, crypto",
    FOUR.slice(0, 2),
    `10 10 864.08 790.95; 10 10 848.10 837.96; 10 10 827.59 820.00; 10 10 821.66 756.67; 10 10 862.14 824.34
    10 10 831.38 804.78; 10 10 847.98 793.09; 10 10 822.27 806.67; 10 10 838.17 800.66`,
  ),
  bySplit(
    "Table 6, Johnson",
    FOUR,
    `6 6 2 0 1874.11 1836.31 630.27 -; 6 5 2 1 1817.85 891.59 667.37 4794.84; 7 6 2 2 2462.56 1984.04 661.55 5804.20
    7 5 4 1 2497.59 900.14 3264.90 4181.70; 6 5 3 1 1857.05 875.71 1993.10 4541.34
    7 5 4 1 2523.02 889.17 3325.13 4911.33; 7 5 3 1 2431.79 866.36 3107.61 3986.31
    6 5 3 1 1865.32 922.71 3080.66 5184.98; 7 6 3 1 2588.24 1916.91 2783.58 4909.26`,
  ),
  bySplit(
    "Table 7, Giraldez",
    FOUR,
    `18 18 2 4 63.03 60.27 153.66 6650.75; 18 18 2 11 58.11 60.07 118.12 5203.65; 18 18 2 11 62.31 58.64 131.91 5245.27
    18 18 2 11 63.91 57.99 161.29 4470.13; 18 18 2 11 66.90 59.33 160.48 5100.03; 18 18 2 12 65.62 57.83 154.51 4171.95
    18 18 2 11 64.95 59.07 139.26 4099.05; 18 18 2 11 63.88 57.39 109.29 4645.46; 18 18 2 12 65.28 59.68 149.95 4124.79`,
  ),
  bySplit(
    "Table 8, grieu",
    FOUR,
    `10 10 6 5 753.31 853.19 894.55 1185.86; 10 10 7 5 754.60 870.55 1758.11 853.23
    10 10 6 5 712.04 878.16 936.14 851.03; 10 10 5 5 765.83 824.98 581.69 850.02
    10 10 5 5 752.25 870.59 584.62 743.07; 10 10 5 5 720.84 873.77 625.78 739.57
    10 10 5 5 731.53 860.21 1713.07 634.19; 10 10 5 5 707.74 904.30 1693.95 821.94
    10 10 4 5 735.66 959.91 2147.24 607.86`,
  ),
];

export const XIE_PRUNING = table(
  "Section 5.4, the share left after the first reduct",
  "|P|, |Z|, left",
  "0.1 0.1 ≈10%; 0.5 0.5 ≈60%",
);

export const ALVIANO_TABLE_1: Table = {
  ...table(
    "Table 1",
    "instance, circumscriptino s, MB, models, hclasp s, MB, models",
    `EGFR 0.00 0 21 0.00 0 21; EGFR-multi 0.44 36 83 0.10 15 83; TCR 8.33 16 13,016 2.16 9 13,016
    TBH6b - 95 153,405 - 115 758,887`,
  ),
  title: "Table 1 (published: other hardware, another translation)",
};

export const ALVIANO_TABLE_2 = table(
  "Table 2; set 1 has the 63 instances that some solver finished, set 2 the other 332",
  "solver, solved, mean s, models in set 1, models a second, models in set 2, models a second",
  `circumscriptino 63 59.3 534,293 1,875 15,548,418 77; camus_mcs 56 78.6 366,909 1,778 2,508,394 12
  hclasp 42 99.5 351,785 666 13,988,100 69; lbx 56 98.0 477,758 749 6,604,809 33
  mcsls-cld 58 75.7 489,240 895 7,538,687 37; mcsls-els 60 91.0 474,296 892 4,595,938 23`,
);

export const JANOTA_TABLE_1 = table(
  "Table 1",
  "family, tests, Algorithm 3 solved, mean s, circ2dlp+gnt solved, mean s",
  "e-shop 174 174 2.1 95 2.4; BerkeleyDB 30 30 0.9 30 <0.1; model-transf 41 41 1.1 35 2.8; SAT2009 15 3 7.6 2 2.5",
);
