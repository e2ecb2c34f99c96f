import { COVERAGE_CLASSES, type CoverageClass } from "../../../scenario/energy-schema.ts";
import type { FleetInput, ScenarioInput } from "../../../scenario/schema.ts";
import { atMost, bySeed, meanOf, shown } from "../claims.ts";
import type { Lab, Trial } from "../lab.ts";
import { meansBy, measureEach, type Study } from "../study.ts";
import { failsWith } from "../verdicts.ts";
import { COVERAGE_MIX, EXCEPTION_BYTES, SLEEPER } from "./nb-iot-experiments.ts";

const WAYS = {
  "service request": { bearer: "user-plane" },
  "in NAS": { bearer: "control-plane" },
  resume: { bearer: "suspend" },
  "early data in NAS": { bearer: "control-plane", earlyData: true },
  "early data by resume": { bearer: "suspend", earlyData: true },
} as const;
type Way = keyof typeof WAYS;
const NAMES = Object.keys(WAYS) as Way[];

const PAYLOADS = [20, EXCEPTION_BYTES, 200, 1000];
/** No multiple of a cell's periods, so that a device wakes at every phase of the slots. */
const PERIOD = 600.0613;
const REPORTS = 200;
/** Reports a second, between which a cell's capacity is sought, and how often the ratio of the two is halved. */
const SEARCH = { least: 3, most: 48, steps: 6 };

const meters = (way: Way, more: FleetInput): FleetInput => ({
  ...SLEEPER,
  ...WAYS[way],
  rat: "nb-iot",
  releaseAssistance: true,
  ...more,
});

function lone(way: Way, coverage: CoverageClass, bytes: number, releaseAssistance = true): ScenarioInput {
  const traffic = {
    kind: "periodic",
    start: "2m",
    spread: "1m",
    period: `${PERIOD}s`,
    cycles: REPORTS,
    bytes,
  } as const;
  return {
    version: 1,
    fleets: { meters: meters(way, { devices: 1, coverage: { [coverage]: 1 }, releaseAssistance, traffic }) },
  };
}

function loaded(way: Way, uplinkRate: number): ScenarioInput {
  const traffic = {
    kind: "poisson",
    start: "15m",
    uplinkRate,
    bytes: EXCEPTION_BYTES,
    deadline: "30s",
  } as const;
  const fleet = meters(way, { devices: 1200, coverage: COVERAGE_MIX, powerOn: { within: "14m" }, traffic });
  return { version: 1, duration: "22m", fleets: { meters: fleet } };
}

/** The highest rate that was tried at which at most 1% of the reports failed. It says so if that is an end of the search. */
async function capacityOf(lab: Lab, way: Way, seeds: number): Promise<string> {
  let { least, most } = SEARCH;
  for (let step = 0; step < SEARCH.steps; step++) {
    const rate = Number(Math.sqrt(least * most).toFixed(1));
    const trial = await lab.run(loaded(way, rate), seeds);
    if (meanOf(trial.ofFleet("meters", ({ failedPercent }) => failedPercent)) <= 1) least = rate;
    else most = rate;
  }
  if (least === SEARCH.least) return `under ${most}`;
  return most === SEARCH.most ? `over ${least}` : String(least);
}

const latency = (trial: Trial) => trial.ofFleet("meters", ({ latencySeconds }) => latencySeconds.mean);
const joules = (trial: Trial) => trial.ofFleet("meters", ({ energy }) => energy.joulesPerReport);
const messages = (trial: Trial) => trial.ofFleet("meters", ({ messagesPerReport }) => messagesPerReport);
const fillsAt = (trial: Trial) =>
  trial.ofRuns(({ radio }) => {
    const { uplink = 0, downlink = 0, randomAccess = 0 } = radio?.utilisation["nb-iot"] ?? {};
    return 1 / (PERIOD * Math.max(uplink, downlink, randomAccess));
  });

export const fourWays: Study = {
  title: "Four ways to send a packet",
  paper: "3GPP TS 23.401 and TS 36.300",
  async conduct(lab) {
    const seeds = lab.seeds(3, 20);
    const points = NAMES.flatMap((way) =>
      COVERAGE_CLASSES.flatMap((coverage) => PAYLOADS.map((bytes) => [way, coverage, bytes] as const)),
    );
    const eachWay = NAMES.map((way) => [way] as const);
    const [alone, unassisted, capacity] = await Promise.all([
      measureEach(points, (...point) => lab.run(lone(...point), seeds)),
      measureEach(eachWay, (way) => lab.run(lone(way, "robust", EXCEPTION_BYTES, false), seeds)),
      measureEach(eachWay, (way) => capacityOf(lab, way, seeds)),
    ]);
    const inRobust = (way: Way) => joules(alone(way, "robust", EXCEPTION_BYTES));
    const costsLess = (way: Way, rival: Way) =>
      atMost(
        `Energy in robust coverage: ${way}, over ${rival}`,
        "less",
        bySeed([inRobust(way), inRobust(rival)], (own, theirs) => (100 * own) / theirs),
        100,
        "%",
      );
    const at164 = (way: Way) => shown(latency(alone(way, "extreme", EXCEPTION_BYTES)), " s");
    const byPayload = (title: string, read: (trial: Trial) => number[], unit: string, note?: string) => ({
      title,
      ...(note && { note }),
      rows: [
        ["Coverage", "Bytes", ...NAMES],
        ...COVERAGE_CLASSES.flatMap((coverage) =>
          PAYLOADS.map((bytes) => [
            coverage,
            String(bytes),
            ...NAMES.map((way) => shown(read(alone(way, coverage, bytes)), unit)),
          ]),
        ),
      ],
    });
    return {
      method: [
        `Every device is on NB-IoT with the default settings, gives release assistance, and sleeps as soon as it is released. A lone device sends ${REPORTS} reports, each from sleep and without a reply. Each point has ${seeds} seeds. Early data has two forms, so there are five columns.`,
        `For a cell's capacity, 1,200 devices send reports of ${EXCEPTION_BYTES} bytes at random for seven minutes, and one that is not sent within 30 s fails. 88% are in normal coverage, 9% in robust and 3% in extreme. The capacity is the highest rate, to within 5%, at which at most 1% fail.`,
      ],
      claims: [
        ...failsWith(
          "fleets.meters.bearer=suspend",
          costsLess("resume", "service request"),
          costsLess("in NAS", "service request"),
        ),
        ...failsWith(
          "radio.nbIot.earlyDataBits=328",
          costsLess("early data in NAS", "in NAS"),
          costsLess("early data in NAS", "resume"),
          costsLess("early data by resume", "in NAS"),
          costsLess("early data by resume", "resume"),
        ),
      ],
      tables: [
        {
          title: "Latency at 164 dB beside published figures",
          note: `The report has ${EXCEPTION_BYTES} bytes, which IP and UDP make 85. No rule judges these, since the published ones are from memory. Ours are means.`,
          rows: [
            ["Way", "Ericsson's evaluation", "Ours"],
            ["resume", "9.0 s", at164("resume")],
            [
              "early data",
              "5.8 s",
              `${at164("early data in NAS")} in NAS; ${at164("early data by resume")} by resume`,
            ],
            ["in NAS", "-", at164("in NAS")],
            ["service request", "-", at164("service request")],
          ],
        },
        {
          title: `Each way with ${EXCEPTION_BYTES} bytes`,
          note: "The energy is for robust coverage. Without release assistance a device waits 10 s for its release; early data always has it.",
          rows: [
            ["Way", "S1AP and S11 messages", "Energy", "Without release assistance", "A cell's capacity"],
            ...NAMES.map((way) => [
              way,
              shown(messages(alone(way, "robust", EXCEPTION_BYTES))),
              shown(inRobust(way), " J"),
              shown(joules(unassisted(way)), " J"),
              `${capacity(way)} a second`,
            ]),
          ],
        },
        byPayload("Mean latency", latency, " s"),
        byPayload("Energy for a report", joules, " J"),
        byPayload(
          "Reports a second that would fill a carrier",
          fillsAt,
          "",
          "It follows from the share that the lone device takes of the busiest of uplink, downlink and random access. A cell carries fewer, since preambles collide and queues grow.",
        ),
      ],
      charts: [
        {
          title: "Energy for a report in robust coverage",
          x: { label: "Payload (bytes)", log: true },
          y: { label: "Energy (J)", log: true },
          series: NAMES.map((way) => meansBy(way, PAYLOADS, (bytes) => joules(alone(way, "robust", bytes)))),
        },
      ],
    };
  },
};
