// The time that links and nodes take.
import type { z } from "zod";
import { DISCIPLINES, INTERFACES, WORKERS } from "../proto/node-times.ts";
import { duration, numberBetween, oneOf, section } from "./fields.ts";

function optionalFor<Key extends string, Value extends z.ZodType>(keys: readonly Key[], value: Value) {
  return section(
    Object.fromEntries(keys.map((key) => [key, value.optional()])) as Record<Key, z.ZodOptional<Value>>,
  );
}

export const DELAY_NAMES = ["S1", ...INTERFACES, "controller"] as const;

/** S1, S11 and S5 stand for their user planes too, unless those are named. */
export const delaysSchema = optionalFor(
  DELAY_NAMES,
  duration.describe(
    "The one-way delay of this interface. By default it is `links.delay`, except that `radio`, " +
      "between a device and its cell, has no delay.",
  ),
).transform(({ S1, ...named }) => ({
  "S1-MME": S1,
  "S1-U": S1,
  "S11-U": named.S11,
  "S5-U": named.S5,
  ...named,
}));

const processing = section({
  control: duration
    .optional()
    .describe(
      "The time that the node works on each signalling message that arrives. By default signalling does " +
        "not queue.",
    ),
  user: duration
    .optional()
    .describe(
      "The time that the node works on each user packet that arrives. By default user packets do not " +
        "queue.",
    ),
  load: numberBetween(0, 0.99)
    .default(0)
    .describe(
      "The share of the node's time that background work takes. That work arrives at random, in jobs of " +
        "the size of `control`, or else of `user`.",
    ),
  queue: oneOf(...DISCIPLINES)
    .default("fifo")
    .describe(
      "How the node serves its queue. `fifo` is first come, first served, and `shared` is processor " +
        "sharing.",
    ),
}).refine(({ control, user, load }) => load === 0 || control || user, {
  path: ["load"],
  error: "needs control or user, which gives the size of the others' work",
});

export const processingSchema = optionalFor(WORKERS, processing);
