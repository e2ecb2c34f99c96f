import type { ScheduledRat } from "../../../scenario/carrier-schema.ts";
import type { CoverageClass } from "../../../scenario/energy-schema.ts";
import { COVERAGE_CLASSES } from "../../../scenario/energy-schema.ts";
import { formatCount } from "../../output/text.ts";
import { atMost, near, shown } from "../claims.ts";
import type { Trial } from "../lab.ts";
import { meansBy, type Study } from "../study.ts";
import { failsWith } from "../verdicts.ts";
import {
  BUSY_SECONDS,
  EXCEPTION_BYTES,
  FLOOD_BYTES,
  LOADS,
  LONE_CASES,
  PUBLISHED_CAPACITY,
  runExperiments,
} from "./nb-iot-experiments.ts";

const WHITE_PAPER = "Evaluation of LTE-M towards 5G IoT requirements (2018)";

const latency = (trial: Trial, key: "mean" | "max") =>
  trial.ofFleet("meter", ({ latencySeconds }) => latencySeconds[key]);
const failed = (trial: Trial) => trial.ofFleet("meters", ({ failedPercent }) => failedPercent);
const slowest = (trial: Trial, coverage: CoverageClass) =>
  trial.ofFleet("meters", ({ byCoverage }) => byCoverage?.[coverage]?.latencySeconds.p99);
const withinAQuarter = (claim: string, published: number, values: number[], unit: string) =>
  near(claim, published, values, unit, published / 4);

export const nbIot: Study = {
  title: "NB-IoT and LTE-M beside published figures",
  paper: `3GPP TR 45.820, and the white paper ${WHITE_PAPER}`,
  async conduct(lab) {
    const { seeds, alone, lives, atLoad, contention, flood } = await runExperiments(lab);
    const years = (fleet: string) => lives.ofFleet(fleet, ({ energy }) => energy.years);
    const inNas = (rat: ScheduledRat, coverage: CoverageClass) => alone(rat, coverage, "control-plane");

    const admitted = contention.ofFleet(
      "meters",
      ({ radio }) => radio && radio.preambles.answered / BUSY_SECONDS,
    );
    const carried = flood.ofFleet(
      "meters",
      ({ reports, lastReportSeconds }) =>
        lastReportSeconds && (reports.delivered * FLOOD_BYTES * 8) / 1000 / (lastReportSeconds - 20),
    );
    return {
      method: [
        "No PHY is modelled, and every radio has its default settings. Devices send over the control plane, and sleep as soon as they are released. " +
          `An exception report has ${EXCEPTION_BYTES} bytes, which IP and UDP make the 85 of TR 45.820 (from memory). A lone device sends 100 of them, each from sleep. ` +
          "The 10 s are TR 45.820's goal as the white paper quotes it, and the four figures for LTE-M are from that paper's summary. Its edge of normal coverage is taken as 144 dB.",
        "For the capacity, which is from memory, 3,000 devices send reports of 50 bytes at random for 20 minutes, at the rate of so many devices with the report's mix of periods. One that is not sent within 30 s fails.  " +
          `88% are in normal coverage, 9% in robust and 3% in extreme, which is our assumption. The report's commands and acknowledgements are left out. Each point has ${seeds} seeds.`,
      ],
      claims: [
        ...failsWith(
          "radio.nbIot.coverage.extreme.uplink=100",
          atMost(
            "NB-IoT: the slowest exception report at 164 dB",
            "within 10 s",
            latency(inNas("nb-iot", "extreme"), "max"),
            10,
            " s",
          ),
        ),
        ...failsWith(
          "radio.nbIot.broadcast=0.7",
          atMost(
            `NB-IoT: the reports that fail in a cell of ${formatCount(PUBLISHED_CAPACITY)} devices`,
            "it carries them",
            failed(atLoad(PUBLISHED_CAPACITY)),
            1,
            "%",
          ),
        ),
        ...failsWith(
          "radio.lteM.coverage.extreme.uplink=100",
          withinAQuarter(
            "LTE-M: an exception report at 164 dB",
            6.2,
            latency(inNas("lte-m", "extreme"), "mean"),
            " s",
          ),
          withinAQuarter("LTE-M: 200 bytes a day at 164 dB", 10.4, years("lte-m-extreme"), " years"),
        ),
        ...failsWith(
          "radio.lteM.coverage.normal.uplink=500",
          near(
            "LTE-M: an exception report at the edge of normal coverage",
            0.1,
            latency(inNas("lte-m", "normal"), "mean"),
            " s",
            0.05,
          ),
          withinAQuarter(
            "LTE-M: 200 bytes a day at the edge of normal coverage",
            35.7,
            years("lte-m-normal"),
            " years",
          ),
        ),
      ],
      checks: [
        near(
          "The best class admits 12 / e / 0.32 s devices a second when collisions destroy",
          12 / Math.E / 0.32,
          admitted,
          " a second",
          0.7,
        ),
        atMost("What a flooded carrier carries", "250 kbit/s", carried, 250, " kbit/s"),
      ],
      tables: [
        {
          title: "Figures that no rule judges",
          rows: [
            ["Figure", "Published", "Source", "Ours"],
            ...(
              [
                ["often", "200 bytes every two hours", "1.7 years"],
                ["daily", "50 bytes a day", "18.1 years"],
              ] as const
            ).map(([fleet, traffic, published]) => [
              `NB-IoT at 164 dB, ${traffic}`,
              published,
              "TR 45.820, as Sauter quotes it",
              `${shown(years(fleet), " years")}; ${shown(years(`${fleet}-bg96`), " years")} with the BG96's powers`,
            ]),
            [
              "A modem's powers in mW: transmit, receive, idle and asleep",
              "589, 80, 3.1, 0.015",
              "Quectel's BG96, in LENA-NB",
              "545, 90, 3, 0.015 by default",
            ],
          ],
        },
        {
          title: "A lone device",
          rows: [
            ["Radio", "Coverage", "Bearer", "Attach", "Mean latency", "Longest", "Energy for a report"],
            ...LONE_CASES.map((point) => {
              const trial = alone(...point);
              return [
                ...point,
                shown(
                  trial.ofFleet("meter", ({ procedures }) => procedures.attach.seconds.mean),
                  " s",
                ),
                shown(latency(trial, "mean"), " s"),
                shown(latency(trial, "max"), " s"),
                shown(
                  trial.ofFleet("meter", ({ energy }) => energy.joulesPerReport),
                  " J",
                ),
              ];
            }),
          ],
        },
        {
          title: "One NB-IoT carrier under load",
          rows: [
            ["Devices", "Reports that fail", ...COVERAGE_CLASSES.map((name) => `p99, ${name}`)],
            ...LOADS.map((devices) => [
              formatCount(devices),
              shown(failed(atLoad(devices)), "%"),
              ...COVERAGE_CLASSES.map((name) => shown(slowest(atLoad(devices), name), " s")),
            ]),
          ],
        },
      ],
      charts: [
        {
          title: "Latency on one NB-IoT carrier",
          note: "Of the reports that arrived, with TR 45.820's mix of periods.",
          x: { label: "Devices in the cell (count)" },
          y: { label: "p99 of latency (s)", log: true },
          series: COVERAGE_CLASSES.map((name) =>
            meansBy(name, LOADS, (devices) => slowest(atLoad(devices), name)),
          ),
        },
      ],
    };
  },
};
