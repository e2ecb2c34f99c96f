import {
  type FleetBlueprint,
  type FleetDraft,
  flag,
  numberBetween,
  oneOf,
  positiveDuration,
  type RadioConfig,
  s6a,
  section,
  wholeNumber,
  type z,
} from "epclab/mechanism";

/** One section for all kinds, so that a change of kind may leave the other keys where they are. */
export const SETTINGS = section({
  kind: oneOf("individual", "group", "backoff", "chunks", "adaptive", "indexed")
    .default("individual")
    .describe(
      "How the MME pages the fleet. `individual` pages each device by itself. `group` pages all at " +
        "once, and `backoff` also spreads their accesses at random. `chunks` pages `size` devices at a " +
        "time, and `adaptive` chooses that size itself. `indexed` gives each paged device its own slot " +
        "and preamble.",
    ),
  size: wholeNumber(1).default(200).describe("The number of devices in a chunk, with `kind: chunks`."),
  minSize: wholeNumber(1)
    .default(100)
    .describe("The first and smallest size of a chunk, with `kind: adaptive`."),
  separate: flag
    .default(true)
    .describe(
      "Whether the devices of a chunk wait until earlier chunks have left the random-access channel " +
        "(the paper's δa). This applies to `chunks` and `adaptive`.",
    ),
  groups: oneOf("given", "learned")
    .default("given")
    .describe(
      "How devices get their ids within the group. With `given` the ids follow the order of the " +
        "subscribers, and with `learned` the order in which the MME first pages the devices.",
    ),
  maxWait: positiveDuration
    .default(30)
    .describe("The longest time for which the MME gathers requests before it sends a group page."),
}).describe(
  "Group paging, with which one page wakes many of the fleet's devices. By default each device is " +
    "paged individually.",
);

export type Settings = z.output<typeof SETTINGS>;

export const RADIO_KEYS = {
  caution: numberBetween(1, 100)
    .default(3)
    .describe(
      "The factor K of group paging. Until a chunk has finished and been timed, each chunk is assumed " +
        "to need K times its ideal time.",
    ),
  accessRate: numberBetween(0.001, 1e6)
    .optional()
    .describe(
      "The number of accesses a second to which a cell paces a paged group. By default it is as many as " +
        "the cell's random access can answer.",
    ),
};

export type CellConfig = RadioConfig & z.output<z.ZodObject<typeof RADIO_KEYS>>;

export function accessRateOf({ accessRate, responses, preambles, rachSlot }: CellConfig): number {
  return accessRate ?? Math.min(responses, preambles) / rachSlot;
}

export function prepareFleet({ settings, fleet }: FleetDraft<Settings>): Settings | false {
  const paging = pagingPolicy(settings, fleet);
  if (!paging) return false;
  fleet.subscription.paging = paging;
  fleet.pagesMayWait = true;
  // The group's, and its own for a page by identity.
  fleet.occasionsPerCycle = 2;
  fleet.s1Extension = "pages for a group";
  return settings;
}

function pagingPolicy(paging: Settings, { firstSubscriber, subscribers }: FleetBlueprint) {
  if (paging.kind === "individual") return undefined;
  const { Kind } = s6a.PagingPolicy;
  const { kind, blockSize, separate } = {
    group: { kind: Kind.GROUP, blockSize: subscribers, separate: false },
    backoff: { kind: Kind.BACKOFF, blockSize: subscribers, separate: false },
    chunks: { kind: Kind.CHUNKS, blockSize: paging.size, separate: paging.separate },
    adaptive: { kind: Kind.ADAPTIVE, blockSize: paging.minSize, separate: paging.separate },
    indexed: { kind: Kind.INDEXED, blockSize: 1, separate: true },
  }[paging.kind];
  return {
    kind,
    firstExternalGroup: firstSubscriber,
    members: subscribers,
    blockSize: Math.min(blockSize, subscribers),
    separate,
    maxWait: paging.maxWait,
  };
}
