// `faults`: what goes wrong in a run, and when.
import type { z } from "zod";
import { LINKS, type Span, type Strike } from "../proto/faults.ts";
import { duration, numberBetween, positiveDuration, probability, section, suggest, text } from "./fields.ts";

/** Each kind is named by its key, and takes these besides `at`. */
const KEYS = {
  restart: ["down"],
  link: ["for", "loss", "delay"],
  slow: ["for", "by"],
  blackout: ["for", "share", "within"],
  reattach: ["share", "within"],
};
export type FaultKind = keyof typeof KEYS;
export const FAULT_KINDS = Object.keys(KEYS) as FaultKind[];

const RADIO =
  "cannot be the radio, which repeats what it loses; use radio.accessFailure, a cell's restart or a blackout";

const written = section({
  at: duration.describe(
    "The time at which the fault begins. Each fault also needs exactly one of `restart`, `link`, " +
      "`slow`, `blackout` and `reattach`.",
  ),
  for: positiveDuration
    .optional()
    .describe("How long the fault lasts. A `link`, `slow` or `blackout` fault needs this key."),
  restart: text
    .optional()
    .describe(
      "The node to kill and restart: a role such as `sgw`, one of several instances such as `mme-2`, or " +
        "a cell such as `cell-1`.",
    ),
  down: duration.optional().describe("How long the node of a `restart` fault stays down. The default is 2s."),
  link: text
    .refine((name) => Object.hasOwn(LINKS, name), {
      error: ({ input }) =>
        input === "radio" ? RADIO : `cannot be "${input}"; ${suggest(input, Object.keys(LINKS))}`,
    })
    .optional()
    .describe(
      "The interface, such as `S6a`, that loses or delays messages during the fault. It needs `loss`, " +
        "`delay` or both.",
    ),
  loss: probability
    .optional()
    .describe("The chance that a message is lost during a `link` fault. The default is 0."),
  delay: duration
    .optional()
    .describe("The time that a `link` fault adds to each message's delay. The default is 0s."),
  slow: text
    .optional()
    .describe(
      "The node that becomes slow, so that its `core.processing` or `core.mme.serviceTime` takes " +
        "longer.",
    ),
  by: numberBetween(1, 1_000_000)
    .optional()
    .describe("How many times as long the node's work takes. A `slow` fault needs this key."),
  blackout: text
    .optional()
    .describe(
      "The name of a fleet whose devices lose power without detaching, and attach again after the " +
        "blackout.",
    ),
  reattach: text.optional().describe("The name of a fleet whose devices the network tells to attach again."),
  share: probability
    .optional()
    .describe(
      "The share of the fleet that a `blackout` or `reattach` fault strikes. The default is 1, the " +
        "whole fleet.",
    ),
  within: duration
    .optional()
    .describe(
      "Each device returns from a `blackout`, or is told to `reattach`, at a random time within this " +
        "long. The default is 0s, so all act together.",
    ),
});

type Written = z.output<typeof written>;
type Spread = Omit<Strike, "stream">;

/** `until` is when the cause is gone: the node is back, the power returns, or the last order has been given. */
export type Fault = Span &
  (
    | { kind: "restart"; restart: string; down: number }
    | { kind: "link"; link: string; loss: number; delay: number }
    | { kind: "slow"; slow: string; by: number }
    | ({ kind: "blackout"; blackout: string } & Spread)
    | ({ kind: "reattach"; reattach: string } & Spread)
  );
export type FaultOf<Kind extends FaultKind> = Extract<Fault, { kind: Kind }>;

function problemOf(fault: Written): [key: string | undefined, message: string] | undefined {
  const [kind, second] = FAULT_KINDS.filter((name) => name in fault);
  if (!kind) return [undefined, `needs one of ${FAULT_KINDS.join(", ")}`];
  if (second) return [second, `cannot go with ${kind}; give each fault an item of its own`];
  const keys = KEYS[kind];
  const stray = Object.keys(fault).find((key) => !["at", kind, ...keys].includes(key));
  if (stray) return [stray, `cannot go with ${kind}, which takes ${keys.join(", ")}`];
  if (keys.includes("for") && fault.for === undefined)
    return ["for", "is missing; it says how long the fault lasts"];
  if (kind === "slow" && fault.by === undefined) return ["by", "is missing; it takes a factor such as 10"];
  if (kind === "link" && (fault.loss ?? fault.delay) === undefined)
    return [undefined, "needs a loss or a delay"];
  return undefined;
}

function withDefaults(fault: Written): Fault {
  const { at, restart, link, slow, blackout, reattach = "" } = fault;
  const { down = 2, loss = 0, delay = 0, by = 1, share = 1, within = 0 } = fault;
  const until = at + (fault.for ?? 0);
  if (restart) return { kind: "restart", at, until: at + down, restart, down };
  if (link) return { kind: "link", at, until, link, loss, delay };
  if (slow) return { kind: "slow", at, until, slow, by };
  if (blackout) return { kind: "blackout", at, until, blackout, share, within };
  return { kind: "reattach", at, until: at + within, reattach, share, within };
}

export const faultSchema = written
  .superRefine((fault, context) => {
    const [key, message] = problemOf(fault) ?? [];
    if (message) context.addIssue({ code: "custom", path: key ? [key] : [], message });
  })
  .transform(withDefaults);

export function faultsOf<Kind extends FaultKind>(faults: readonly Fault[], kind: Kind): FaultOf<Kind>[] {
  return faults.filter((fault): fault is FaultOf<Kind> => fault.kind === kind);
}

/** Its stream does not depend on its place in the list, so one more fault strikes no other devices with this one. */
export function strikeOf(fault: FaultOf<"blackout" | "reattach">): Strike {
  const { kind, at, share, within } = fault;
  return { stream: `${kind}/${victimOf(fault)}/${at}`, share, within };
}

/** A fault of a scenario or of a result. */
type Named = Partial<Record<FaultKind, string>>;

export const victimOf = ({ restart, link, slow, blackout, reattach }: Named): string =>
  restart ?? link ?? slow ?? blackout ?? reattach ?? "";

/** For a mark on a plot. */
export function labelOf(fault: Named): string {
  if (fault.restart) return `${fault.restart} down`;
  if (fault.link) return `${fault.link} impaired`;
  if (fault.slow) return `${fault.slow} slow`;
  return fault.blackout ? `${fault.blackout} without power` : `${fault.reattach} told to attach`;
}

/** The first of a role has no number in the topology. */
export const nodeNamed = (name: string): string => name.replace(/-1$/, "");

export const isCellFault = (fault: Fault): boolean =>
  fault.kind === "restart" && fault.restart.startsWith("cell");
