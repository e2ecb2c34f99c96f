// Every number of a run's result. The summary, the pages, sweeps, comparisons and `expect` know it only from here.

/** Times are scenario seconds, unless the label says otherwise. */
export const UNITS = ["count", "s", "%", "ratio", "per s", "J", "J a day", "years", "bytes", "MiB"] as const;
export type Unit = (typeof UNITS)[number];

export interface FigureEntry {
  /** Its dotted path in a run's result, by which it is read. `*` stands for a fleet, a procedure or another name. */
  key: string;
  /** `{}` stands for those names in turn, but for the fleet's. */
  label: string;
  unit: Unit;
  /** Left out where neither way is. */
  better?: "lower" | "higher";
  /** It holds a count for each cause that occurred. The key gives their sum, and any other cause is 0. */
  byCause?: true;
  /** It has a column, with this heading, in the table of fleets; `outOf` is the fleet's key that it is a part of. */
  column?: string;
  outOf?: string;
  /** Sweeps and comparisons show it unasked. */
  main?: true;
  /** Any of it at all is shown in red. */
  wrong?: true;
  /** One of a mechanism's `counters`. */
  counter?: true;
  /** The mechanism's gauge or distribution that it is a figure of. */
  measure?: string;
}

export interface FiguresFacet {
  /** For the keys that `conclude` adds to the result. */
  figures?: readonly FigureEntry[];
}

const [lower, higher] = [{ better: "lower" }, { better: "higher" }] as const;
const [byCause, main] = [{ byCause: true }, { main: true }] as const;

type More = Omit<FigureEntry, "key" | "label" | "unit">;
const entry = (key: string, label: string, unit: Unit, ...more: More[]): FigureEntry =>
  Object.assign({ key, label, unit }, ...more);
const under = (prefix: string, ...entries: FigureEntry[]) =>
  entries.map((one) => ({ ...one, key: `${prefix}.${one.key}` }));

const SPREAD = {
  mean: "mean",
  p50: "median",
  p90: "p90",
  p95: "p95",
  p99: "p99",
  p999: "p99.9",
  max: "longest",
};
const spread = (prefix: string, what: string, more: Record<string, More> = {}) =>
  Object.entries(SPREAD).map(([key, name]) =>
    entry(`${prefix}.${key}`, `${name} ${what}`, "s", lower, more[key] ?? {}),
  );

const OF_FLEETS = under(
  "fleets.*",
  entry("devices", "devices", "count"),
  entry("attached", "devices attached", "count", higher, { column: "attached", outOf: "devices" }),
  entry("failedPercent", "reports failed", "%", lower, main),
  entry("lastAttachSeconds", "last attach", "s", lower, main, { column: "last attach" }),
  entry("rejects", "rejects", "count", lower, main),
  entry("turnedAway", "attempts turned away", "count", lower, byCause, main, { column: "turned away" }),
  entry("attachRejects", "attach rejects", "count", lower),
  entry("accessRejects", "service rejects", "count", lower),
  entry("accessFailures", "accesses that ended or waited in the cell", "count", lower, byCause),
  entry("pagesAnswered", "pages answered", "count"),
  entry("nonIp.downlink", "non-IP packets from applications", "count"),
  entry("earlyData.sent", "packets sent as early data", "count"),
  entry("earlyData.tooLarge", "packets too large for early data", "count", lower),
  entry("networkDetaches", "detaches by the network", "count", lower),
  entry("reports.due", "reports due", "count"),
  entry("reports.requested", "reports requested", "count"),
  entry("reports.delivered", "reports delivered", "count", higher, {
    column: "delivered",
    outOf: "reports.due",
  }),
  entry("reports.sent", "reports sent", "count", higher, { column: "sent", outOf: "reports.due" }),
  entry("reports.failed", "reports failed", "count", lower, byCause, { column: "failed" }),

  ...spread("latencySeconds", "latency", {
    p50: { ...main, column: "p50" },
    p99: { ...main, column: "p99" },
  }),
  entry("lastReportSeconds", "last report", "s", lower),
  entry("paging.completionSeconds", "polling done in", "s", lower, main),
  entry("paging.waitSeconds", "mean wait for the answer to a page", "s", lower),
  entry("paging.outsideWindow", "pages outside the eDRX window", "count", lower),
  entry("messagesPerReport", "signalling messages per report", "ratio", lower, main),
  entry("onAirSeconds", "time on air per device", "s", lower, main),
  entry("awakeSeconds", "time awake per device", "s", lower),
  ...under(
    "procedures.*",
    entry("accepted", "{} attempts accepted", "count"),
    entry("failed", "{} attempts failed", "count", lower, byCause),
    entry("failedPercent", "{} attempts failed", "%", lower),
    ...spread("seconds", "{} time"),
  ),
  ...under(
    "grants.*",
    entry("asked", "{} asked for", "count"),
    entry("granted", "{} granted", "count"),
    entry("changed", "{} changed", "count"),
    entry("refused", "{} refused", "count", lower),
    entry("askedSeconds", "mean {} timer asked for", "s"),
    entry("grantedSeconds", "mean {} timer granted", "s"),
  ),
  ...under(
    "energy",
    entry("joulesPerDay", "energy of the mean device", "J a day", lower),
    entry("years", "battery life", "years", higher),
    entry("worstYears", "shortest battery life", "years", higher),
    entry("byState.*", "energy in the state {}", "J a day", lower),
    entry("byActivity.*", "energy for {}", "J a day", lower),
    entry("joulesPerReport", "energy per report", "J", lower),
    entry("firstAttachJoules", "energy of the first attach", "J", lower),
    entry("observedSeconds", "time that the energy figures rest on", "s"),
    entry("byCoverage.*.devices", "devices in {} coverage", "count"),
    entry("byCoverage.*.joulesPerDay", "energy in {} coverage", "J a day", lower),
    entry("byCoverage.*.years", "battery life in {} coverage", "years", higher),
  ),
  ...under(
    "app",
    entry("sent", "exchanges begun", "count"),
    entry("answered", "exchanges answered", "count", higher),
    entry("retransmissions", "retransmissions", "count", lower, main),
    entry("failed", "exchanges failed", "count", lower, byCause),
    ...spread("roundTripSeconds", "round trip", { p99: main }),
    entry("downlink", "datagrams that came unasked", "count"),
    ...spread("downlinkSeconds", "wait of an unasked datagram"),
    entry("ignored", "datagrams ignored", "count", lower, byCause),
  ),
  ...under(
    "byCoverage.*",
    entry("devices", "devices in {} coverage", "count"),
    entry("attached", "devices attached in {} coverage", "count", higher),
    entry("reports.due", "reports due in {} coverage", "count"),
    entry("reports.delivered", "reports delivered in {} coverage", "count", higher),
    entry("reports.sent", "reports sent in {} coverage", "count", higher),
    entry("reports.failed", "reports failed in {} coverage", "count", lower, byCause),
    entry("failedPercent", "reports failed in {} coverage", "%", lower),
    ...spread("latencySeconds", "latency in {} coverage"),
    ...spread("attachSeconds", "attach time in {} coverage"),
    entry("escalated", "attempts from {} coverage that went on to a worse class", "count", lower),
    entry("joulesPerReport", "energy per report in {} coverage", "J", lower),
  ),
  ...under(
    "radio",
    entry("accesses", "random accesses", "count"),
    entry("transmissionsPerAccess", "preambles per access", "ratio", lower),
    entry("transmissionsPerSuccess", "preambles per success", "ratio", lower),
    entry("preambles", "preambles", "count", byCause),
    entry("collisionRatio", "share of preambles that collided", "ratio", lower),
    entry("collisionProbability", "collision probability", "ratio", lower),
    entry("pagesMissed", "pages dropped", "count", lower),
  ),
);

export const RADIO_NAMES = { "nb-iot": "NB-IoT", "lte-m": "LTE-M" };
export const LINK_NAMES = { uplink: "uplink", downlink: "downlink", randomAccess: "random access" };

const OF_RADIOS = Object.entries(RADIO_NAMES).flatMap(([rat, radio]) =>
  Object.entries(LINK_NAMES).flatMap(([link, name]) => [
    entry(`radio.utilisation.${rat}.${link}`, `share of ${radio}'s ${name} in use`, "ratio", lower, main),
    entry(`radio.utilisation.${rat}.peak.${link}`, `peak share of ${radio}'s ${name} in use`, "ratio", lower),
  ]),
);

const OF_CORE = under(
  "core",
  entry("peakContexts", "peak contexts", "count", lower, main),
  entry("peakTunnels", "peak tunnels", "count", lower, main),
  entry("imsiOverlaps", "overlaps on an IMSI", "count", lower),
  entry("contextsLeft", "contexts left", "count", lower),
  entry("contexts", "contexts before the final detach", "count", byCause),
  entry("subscribers", "subscribers", "count"),
  entry("tunnelsOpened", "tunnels opened", "count", byCause),
  entry("pages", "pages", "count"),
  entry("implicitDetaches", "implicit detaches", "count", lower, byCause),
  entry("reauthentications", "new authentications in updates", "count", lower),
  entry("resynchronisations", "resynchronisations", "count", lower),
  entry("sqnsExhausted", "authentications without an SQN left", "count", lower),
  entry("retransmissions", "GTP-C retransmissions", "count", lower),
  entry("triggers.buffered", "triggers buffered", "count"),
  entry("triggers.outcomes", "triggers ended", "count", byCause),
  entry("nat.peakBindings", "peak NAT bindings", "count"),
  entry("nat.passed", "datagrams that the NAT let in", "count"),
  entry("nat.expired", "datagrams lost to an expired binding", "count", lower, main, { wrong: true }),
  entry("nat.filtered", "datagrams that the NAT filtered", "count", lower),
  entry("nat.detached", "datagrams for a device that had lost its address", "count", lower),
  entry("nat.undelivered", "datagrams let in that reached no device", "count", lower),
  entry("mme.requestsPerSecond", "service requests", "per s"),
  entry("mme.ksDistance", "distance of their gaps from exponential", "ratio"),
  entry("mme.capacity.*.time", "time of the pool's step {}", "s"),
  entry("mme.capacity.*.capacity", "capacity from the pool's step {}", "ratio"),
  entry("mme.capacitySeconds", "MME capacity times time", "s", lower),
  entry("processing.*.messages", "messages at the {}", "count"),
  entry("processing.*.meanSeconds", "mean time at the {}", "s", lower),
);

const OF_HOST = [
  entry("wallSeconds", "wall time", "s"),
  entry("nodes.*.pid", "process id of {}", "count"),
  entry("nodes.*.cpuSeconds", "CPU time of {}", "s", lower),
  entry("nodes.*.rssStartBytes", "first memory of {}", "bytes", lower),
  entry("nodes.*.rssPeakBytes", "peak memory of {}", "bytes", lower),
  ...under(
    "host",
    entry("socketBufferBytes", "smallest socket buffer", "bytes"),
    entry("longestWaitSeconds", "longest wait for a buffer", "s", lower),
    entry("droppedDatagrams", "datagrams dropped", "count", lower, byCause),
    entry("stalledSeconds", "longest stall", "s", lower, byCause),
    entry("busySeconds", "longest time without CPU to spare", "s", lower, byCause),
    entry("cold.*.count", "{} on cold code", "count"),
    entry("cold.*.untilSeconds", "last of the {} on cold code", "s"),
    entry("cold.*.meanSeconds", "mean time of the {} on cold code", "s"),
    entry("cold.*.warmMeanSeconds", "mean time of the later {}", "s"),
  ),
];

/** Sums over the fleets and the processes. They are not in the result, but are read like those that are. */
const TOTALS = under(
  "total",
  entry("devices", "devices", "count"),
  entry("attached", "devices attached", "count", higher, main, { outOf: "devices" }),
  entry("due", "reports due", "count"),
  entry("delivered", "reports delivered", "count", higher, main, { outOf: "due" }),
  entry("sent", "reports sent", "count", higher, main, { outOf: "due" }),
  entry("failed", "reports failed", "count", lower, main, { wrong: true }),
  entry("turnedAway", "attempts turned away", "count", lower, main),
  entry("rejects", "rejects", "count", lower),
  entry("unrecovered", "faults without a recovery", "count", lower, main, { wrong: true }),
  entry("recoverySeconds", "longest recovery", "s", lower, main),
  entry("cpuSeconds", "the core's CPU time", "s", lower, main),
  entry("peakMebibytes", "the core's memory", "MiB", lower, main),
);

const recovery = (prefix: string, what: string) =>
  under(
    prefix,
    entry("seconds", `recovery from ${what}`, "s", lower),
    entry("usualAttemptsPerSecond", `usual attempts before ${what}`, "per s"),
    entry("peakAttemptsPerSecond", `peak of attempts with ${what}`, "per s", lower),
    entry("peakOverUsual", `peak over usual attempts with ${what}`, "ratio", lower),
    entry("attemptsPerSuccess", `attempts per success with ${what}`, "ratio", lower),
  );

export const STANDARD_FIGURES: readonly FigureEntry[] = [
  entry("seed", "seed", "count"),
  entry("scenarioSeconds", "length of the run", "s"),
  entry("faults.*.at", "beginning of fault {}", "s"),
  entry("faults.*.until", "end of fault {}", "s"),
  ...recovery("faults.*.recovery", "fault {}"),
  ...recovery("faults.*.recovery.fleets.*", "fault {} in {}"),
  entry("commands.sent", "commands sent", "count"),
  entry("commands.delivered", "commands delivered", "count"),
  entry("commands.lost", "commands lost", "count", lower, byCause),
  ...TOTALS,
  ...OF_FLEETS,
  ...OF_RADIOS,
  ...OF_CORE,
  ...OF_HOST,
];
