import { INSTALLED } from "../../runtime/mechanisms.ts";
import type { Measures } from "./figures.ts";
import type { Setting } from "./live.ts";

export type Benchmark = (setting: Setting) => Promise<Measures>;

export interface BenchmarksFacet {
  /** For `epclab bench`, by name. */
  benchmarks?: Record<string, Benchmark>;
}

const USUAL = [
  "floor",
  "attach",
  "attach-32",
  "batching",
  "service",
  "ciot",
  "app",
  "t8",
  "latency",
  "overload",
  "sim-attach",
  "sim-paging",
] as const;
const ON_REQUEST = ["million", "memory", "generator"] as const;
export type BenchmarkName = (typeof USUAL)[number] | (typeof ON_REQUEST)[number];

export function ofMechanisms(): Record<string, Benchmark> {
  return Object.assign({}, ...(INSTALLED as BenchmarksFacet[]).map(({ benchmarks }) => benchmarks));
}

export const usualNames = (): string[] => [...USUAL, ...Object.keys(ofMechanisms())];
export const allNames = (): string[] => [...usualNames(), ...ON_REQUEST];
