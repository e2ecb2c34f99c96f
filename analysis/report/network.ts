// The nodes of a run and the messages between them, from its metrics.

import type { Sample } from "../../proto/control.ts";
import { ROLES } from "../../proto/topology.ts";
import * as core from "../../runtime/metrics/core-metrics.ts";
import type { MetricDefinition } from "../../runtime/metrics/definition.ts";
import { MESSAGES_SENT } from "../../runtime/metrics/link-metrics.ts";
import { DEVICES_ATTACHED } from "../../runtime/metrics/loadgen-metrics.ts";
import { select, total, totalBy } from "../../runtime/metrics/samples.ts";
import { NON_IP_CONNECTIONS } from "../../runtime/metrics/scef-metrics.ts";
import { counted, formatCount } from "../output/text.ts";
import type { Network } from "./content.ts";

/** The one figure that tells most of each role. */
const HOLDINGS: Record<string, [noun: string, MetricDefinition, Sample["labels"]?]> = {
  mme: ["context", core.CONTEXTS],
  hss: ["vector", core.VECTORS],
  sgw: ["session", core.SESSIONS, { role: "sgw" }],
  pgw: ["session", core.SESSIONS, { role: "pgw" }],
  pcrf: ["session", core.SESSIONS, { role: "pcrf" }],
  scef: ["connection", NON_IP_CONNECTIONS],
  "mtc-server": ["report", core.REPORTS_RECEIVED, { outcome: "accepted" }],
};

export function holdingOf(role: string, samples: readonly Sample[]): string[] {
  const attached = role === "loadgen" && select(samples, DEVICES_ATTACHED).length > 0;
  if (attached) return [`${formatCount(total(samples, DEVICES_ATTACHED))} attached`];
  const [noun, metric, labels] = HOLDINGS[role] ?? [];
  return noun && metric && select(samples, metric).length > 0
    ? [counted(total(samples, metric, labels), noun)]
    : [];
}

/** What the nodes held at the end of a run, and all that they had sent. */
export function networkInAll(samples: readonly Sample[]): Network {
  const hasScef = select(samples, NON_IP_CONNECTIONS).length > 0;
  const nodes = ["loadgen", ...ROLES.filter((role) => role !== "scef" || hasScef)].map((role) => ({
    role,
    lines: holdingOf(role, samples),
  }));
  return { nodes, traffic: totalBy(samples, MESSAGES_SENT, "interface"), unit: "" };
}
