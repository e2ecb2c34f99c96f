// The time that a scenario gives to links and nodes, in seconds.
import { ROLES } from "./topology.ts";

/** `radio` lies between a device and its cell. */
export const INTERFACES = [
  "radio",
  "S1-MME",
  "S1-U",
  "S6a",
  "S6m",
  "S11",
  "S11-U",
  "S5",
  "S5-U",
  "Gx",
  "SGi",
  "T5",
  "Tsp",
  "T6a",
  "S6t",
  "T8",
] as const;
export type Interface = (typeof INTERFACES)[number];

/** All that can take time over a message. */
export const WORKERS = [...ROLES, "cell", "device"] as const;
export type Worker = (typeof WORKERS)[number];

/** First come first served, or processor sharing. */
export const DISCIPLINES = ["fifo", "shared"] as const;
export type Discipline = (typeof DISCIPLINES)[number];

export type Plane = "control" | "user";

/** The work for a signalling message and for a user packet. One that has none does not queue. */
export interface Processing extends Partial<Record<Plane, number | undefined>> {
  /** The share of the node's time that others' work takes. */
  load: number;
  queue: Discipline;
}
