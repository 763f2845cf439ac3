/** What an experiment is: a list of jobs, and a way to turn their rows into a page. */
import type { Circuit } from "../circuit/circuit.js";
import type { Circumscription, Model } from "../circumscription/theory.js";
import type { Device } from "../tester/device.js";
import type { Section } from "./page/document.js";

export type Scale = "quick" | "default" | "full";

/** All that decides which jobs there are and what they measure. A run resumes or merges only under equal settings. */
export interface Settings {
  readonly experiment: string;
  readonly scale: Scale;
  readonly seed: number;
  /** Seconds for each run. */
  readonly timeout: number;
  readonly peers: readonly string[];
  /** The SHA-256 of each input file, by its name. */
  readonly inputs: Readonly<Record<string, string>>;
}

export interface Instance {
  readonly theory: Circumscription;
  /** What the theory encodes, if it is a diagnosis problem. */
  readonly diagnosis?: { readonly circuit: Circuit; readonly device: Device };
  /** Checks a model against the problem itself, in place of the theory. */
  readonly confirms?: (model: Model) => boolean;
}

/** The columns that say which instance a row is about. */
export interface Labels {
  readonly family: string;
  readonly instance: string;
  readonly atoms?: number;
  readonly ratio?: number;
  /** The shares of minimised and of varying atoms. */
  readonly p?: number;
  readonly z?: number;
}

/** One model, so many models with or without their variants on Z, or the closure. */
export type Task =
  | { readonly kind: "one" | "closure"; readonly unsteered?: boolean }
  | { readonly kind: "list"; readonly most: number; readonly variants: boolean };

export interface Case {
  readonly labels: Labels;
  readonly task: Task;
  /** Each of these is run once; a name may come several times. */
  readonly methods: readonly string[];
  load(): Promise<Instance>;
}

export interface Measurement {
  /** `limit`: it gave as many models as were asked for. `failed`: a peer crashed. */
  readonly status: "solved" | "unsatisfiable" | "limit" | "timeout" | "failed";
  /** CPU time for ours, and for a peer the wall time of its process. */
  readonly seconds: number;
  readonly wall: number;
  /** The first model's true minimised atoms, or the closure's free atoms. */
  readonly size?: number;
  readonly models?: number;
  readonly calls?: number;
  readonly clauses: number;
  /** The clauses left after each reduct, separated by spaces. */
  readonly reducts?: string;
  /** A digest of the closure, to compare methods by. */
  readonly answer?: string;
  /** The outcome of the check that follows the timed part. */
  readonly checked?: "right" | "WRONG" | "undecided";
}

export interface Row extends Labels, Measurement {
  readonly id: number;
  readonly method: string;
  readonly run: number;
}

export interface Experiment {
  readonly title: string;
  readonly paper: string;
  /** The paper's protocol, in a sentence. */
  readonly protocol: string;
  readonly timeout: Readonly<Record<Scale, number>>;
  /** The peers that can do its task. */
  readonly peers: readonly string[];
  readonly reads: "circuits" | "folder" | "folder or generated" | "nothing";
  /** The endings of the files in its folder, if they are not CNF. */
  readonly endings?: readonly string[];
  /** What this scale runs. */
  describe(settings: Settings): string;
  /** How it departs from the paper, apart from scale and time-out. */
  readonly departures: readonly string[];
  /** `files` has the path of each input. */
  cases(settings: Settings, files: ReadonlyMap<string, string>): Iterable<Case>;
  sections(rows: readonly Row[], settings: Settings): Section[];
}
