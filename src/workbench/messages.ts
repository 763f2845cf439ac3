/** What the page and its worker say to each other. The page holds all that the user has done, and the worker only caches. */

import type { NextResult } from "../analysis/next.js";

export const ROLES = ["netlist", "library", "measurements", "patterns", "log"] as const;
export type Role = (typeof ROLES)[number];

export interface GivenFile {
  /** The same id is the same content. */
  readonly id: number;
  readonly name: string;
  readonly content: Blob;
  /** If the user has overruled the content. */
  readonly role?: Role;
}

/** A reading on a vector from 1, or a gate that is known to be good. */
export type Edit =
  { readonly net: string; readonly vector: number; readonly value: number } | { readonly good: string };

export interface Question {
  readonly files: readonly GivenFile[];
  /** By default, going by the files. */
  readonly sequential?: boolean;
  /** By its place. By default, the first that fails. */
  readonly device?: number;
  readonly stuckAt: boolean;
  /** To that device. */
  readonly edits: readonly Edit[];
}

export interface FileState {
  readonly id: number;
  readonly role: Role;
  readonly error?: string;
  /** A later file has taken its place. */
  readonly isUnused?: boolean;
}

export interface CircuitFacts {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly hasMemory: boolean;
  readonly isSequential: boolean;
  readonly isSource: boolean;
}

export interface DeviceFacts {
  readonly index: number;
  readonly vectors: number;
  /** From 1. */
  readonly failing: readonly number[];
  readonly takesReadings: boolean;
  /** The gates that are in some diagnosis, the likeliest first. */
  readonly suspects: readonly string[];
}

/** It is filled in as the work goes on. Markup comes from the report, which has escaped it. */
export interface View {
  readonly files?: readonly FileState[];
  readonly warnings?: readonly string[];
  /** What is still needed to make a question. */
  readonly missing?: string;
  readonly error?: string;
  readonly circuit?: CircuitFacts;
  readonly devices?: readonly string[];
  readonly lotHtml?: string;
  readonly deviceHtml?: string;
  readonly device?: DeviceFacts;
  readonly next?: NextResult;
  readonly commands?: Readonly<Record<"locate" | "diagnose", string>>;
  /** Nothing once the work has ended. */
  readonly progress?: string;
  readonly wasStopped?: boolean;
}

export interface Puzzle {
  readonly measurements: string;
  readonly fault: string;
  /** By net, what a probe reads on each vector. */
  readonly readings: Readonly<Record<string, readonly number[]>>;
  /** The probes that it takes by following `next`. */
  readonly par: number;
}

export type Download = "locate.csv" | "locate.json" | "diagnose.csv" | "diagnose.json" | "measurements.csv";

/** The worker's methods that the page calls. */
export interface Calls {
  start(assets: Readonly<Record<string, Blob>>): void;
  /** It ends any earlier question, and tells of its progress by `Reply.view`. */
  ask(question: Question): Promise<void>;
  stop(): void;
  /** Throws if the present device cannot take it. */
  check(edit: Edit): void;
  /** For drawn parts: what a healthy circuit gives on a vector, and what was measured. */
  values(vector: number, parts: readonly number[]): [healthy: number, measured: number][];
  download(what: Download): Promise<{ text: string; isWhole: boolean }>;
  csvOf(rows: readonly (readonly string[])[]): string;
  puzzle(netlist: string, seed: number): Promise<Puzzle>;
}

export interface Request {
  readonly id: number;
  readonly method: keyof Calls;
  readonly args: unknown[];
}

export type Reply = { readonly id: number } & (
  | { readonly view: View }
  | { readonly result: unknown }
  | { readonly error: string }
);
