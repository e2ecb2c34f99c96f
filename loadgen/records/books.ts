import type { Span } from "../../proto/faults.ts";
import * as load from "../../runtime/metrics/loadgen-metrics.ts";
import type { Metrics } from "../../runtime/metrics/metrics.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { coverageByIndex } from "../energy/coverage.ts";
import { addUsage, lifetime, noUsage } from "../energy/usage.ts";
import { Absences } from "./absences.ts";
import { AppBooks } from "./app-books.ts";
import { CoverageBooks } from "./coverage-books.ts";
import { LatencyRecorder } from "./latency.ts";
import type {
  Attempt,
  DatagramRecord,
  DeviceRecord,
  ExchangeRecord,
  Feature,
  ProcedureName,
  RecordReader,
  ReportRecord,
} from "./records.ts";
import { FEATURES, fellBack, isTimer } from "./records.ts";
import { ServiceBooks } from "./service-books.ts";
import type { FleetTally, Timelines } from "./tally.ts";
import { byProcedure } from "./tally.ts";
import { TimeBins } from "./time-bins.ts";

class Occurrences extends Map<string, TimeBins> {
  add(name: string, time: number): void {
    if (!this.has(name)) this.set(name, new TimeBins());
    this.get(name)?.add(time);
  }

  toTimelines(): Timelines {
    return Object.fromEntries([...this].map(([name, bins]) => [name, bins.toBins()]));
  }
}

const [DUE, DELIVERED] = [0, 1];

/** Where one fleet's records are written. It folds each into the tally and the metrics, and passes it on. */
export class Books {
  /** These two where the scenario has faults. */
  readonly absences: Absences | undefined;
  private readonly service: ServiceBooks | undefined;
  private readonly attached = new TimeBins();
  private readonly reports = new Occurrences();
  private readonly procedures = byProcedure(() => new Occurrences());
  private readonly turnedAway = new Occurrences();
  private readonly accessFailures = new Occurrences();
  private readonly latency = new LatencyRecorder();
  private readonly durations: Partial<Record<ProcedureName, LatencyRecorder>> = {};
  private readonly sums: Omit<FleetTally, "timelines" | "latency" | "durations"> = {
    lastAttachAt: null,
    lastReportAt: null,
    requested: 0,
    pagesAnswered: 0,
    earlyData: { sent: 0, tooLarge: 0 },
    rejects: byProcedure(() => 0),
    requests: { count: 0, first: Number.POSITIVE_INFINITY, last: 0 },
    grants: {},
    networkDetaches: 0,
    usage: { normal: noUsage(), robust: noUsage(), extreme: noUsage() },
    shortestLife: null,
  };
  private readonly byCoverage: CoverageBooks | undefined;
  private readonly app: AppBooks | undefined;
  private readonly readers: readonly RecordReader[];
  /** By device. */
  private readonly attachedAt: Float64Array;
  private readonly reportCounts: Uint32Array;

  constructor(
    private readonly metrics: Metrics,
    private readonly fleet: Pick<FleetBlueprint, "name" | "devices" | "config">,
    readers: readonly RecordReader[] = [],
    faults: readonly Span[] = [],
  ) {
    this.byCoverage =
      fleet.config.rat === "lte" ? undefined : new CoverageBooks(metrics, fleet.name, coverageByIndex(fleet));
    this.app =
      fleet.config.app || fleet.config.pdn === "non-ip" ? new AppBooks(metrics, fleet.name) : undefined;
    if (faults.length > 0) {
      this.service = new ServiceBooks(faults);
      this.absences = new Absences((record) => {
        for (const reader of this.readers) reader.absence?.(record);
      });
    }
    this.readers = readers.concat(
      this.byCoverage ?? [],
      this.app ?? [],
      this.service ?? [],
      this.absences ?? [],
    );
    this.attachedAt = new Float64Array(fleet.devices).fill(Number.NaN);
    this.reportCounts = new Uint32Array(2 * fleet.devices);
  }

  report(record: ReportRecord): void {
    const { metrics, sums, reportCounts } = this;
    const { name } = this.fleet;
    const { device, due, ended, outcome } = record;
    this.reports.add(outcome, ended);
    (reportCounts[2 * device + DUE] as number)++;
    if (record.requested) sums.requested++;
    if (outcome === "sent") metrics.counter(load.REPORTS_UNOBSERVED, name).inc();
    if (outcome === "delivered") {
      (reportCounts[2 * device + DELIVERED] as number)++;
      sums.lastReportAt = Math.max(sums.lastReportAt ?? ended, ended);
      this.latency.record(ended - due);
      metrics.counter(load.REPORTS_DELIVERED, name).inc();
      metrics.histogram(load.REPORT_LATENCY, name).observe(ended - due);
    }
    for (const reader of this.readers) reader.report?.(record);
  }

  attempt(record: Attempt): void {
    const { procedure, start, end, outcome, accessFailures } = record;
    this.procedures[procedure].add(outcome, end);
    if (accessFailures) for (const cause of accessFailures) this.accessFailures.add(cause, end);
    else if (procedure === "service" || (procedure === "resume" && !fellBack(record))) {
      const { requests } = this.sums;
      requests.count++;
      requests.first = Math.min(requests.first, start);
      requests.last = Math.max(requests.last, start);
    }
    if (outcome === "accepted") this.accepted(record);
    else this.failed(record);
    for (const reader of this.readers) reader.attempt?.(record);
  }

  exchange(record: ExchangeRecord): void {
    for (const reader of this.readers) reader.exchange?.(record);
  }

  datagram(record: DatagramRecord): void {
    for (const reader of this.readers) reader.datagram?.(record);
  }

  /** After the last of its reports and attempts. */
  device(record: DeviceRecord): void {
    const { sums, reportCounts } = this;
    const { device, usage, coverage } = record;
    sums.networkDetaches += record.networkDetaches;
    if (usage) {
      addUsage(sums.usage[coverage], usage);
      const life = lifetime(usage, this.fleet.config.battery);
      if (life < (sums.shortestLife ?? Number.POSITIVE_INFINITY)) sums.shortestLife = life;
    }
    for (const reader of this.readers) {
      const attached = this.attachedAt[device];
      reader.device?.(record, {
        attached: Number.isNaN(attached) ? undefined : attached,
        due: reportCounts[2 * device + DUE] ?? 0,
        delivered: reportCounts[2 * device + DELIVERED] ?? 0,
      });
    }
  }

  tally(): FleetTally {
    const durations = Object.entries(this.durations).map(([name, each]) => [name, each.toRecord()]);
    return {
      ...this.sums,
      timelines: {
        attached: this.attached.toBins(),
        reports: this.reports.toTimelines(),
        procedures: byProcedure((name) => this.procedures[name].toTimelines()),
        turnedAway: this.turnedAway.toTimelines(),
        accessFailures: this.accessFailures.toTimelines(),
      },
      latency: this.latency.toRecord(),
      durations: Object.fromEntries(durations),
      byCoverage: this.byCoverage?.tally(),
      app: this.app?.tally(),
      service: this.service?.tally(),
    };
  }

  private accepted({ device, procedure, earlyData, purpose, start, end, asked, granted }: Attempt): void {
    const { metrics, sums } = this;
    const { name } = this.fleet;
    this.durations[procedure] ??= new LatencyRecorder();
    this.durations[procedure].record(end - start);
    metrics.histogram(load.DEVICE_PROCEDURE_DURATION, name, procedure).observe(end - start);
    if (procedure === "attach" && Number.isNaN(this.attachedAt[device])) {
      this.attachedAt[device] = end;
      this.attached.add(end);
      sums.lastAttachAt = end;
      metrics.counter(load.DEVICES_ATTACHED, name).inc();
    }
    if (earlyData) sums.earlyData[earlyData === "used" ? "sent" : "tooLarge"]++;
    if (purpose === "page") {
      sums.pagesAnswered++;
      metrics.counter(load.PAGES_ANSWERED, name).inc();
    }
    if (asked && granted)
      for (const feature of FEATURES) this.compare(feature, asked[feature], granted[feature]);
  }

  private failed({ procedure, end, outcome, refusedBy }: Attempt): void {
    const { metrics } = this;
    const { name } = this.fleet;
    metrics.counter(load.DEVICE_PROCEDURES_FAILED, name, procedure, outcome).inc();
    if (!refusedBy) return;
    this.turnedAway.add(`${refusedBy}/${outcome}`, end);
    metrics.counter(load.TURNED_AWAY, name, refusedBy, outcome).inc();
    if (refusedBy !== "core") return;
    this.sums.rejects[procedure]++;
    if (procedure === "attach") metrics.counter(load.ATTACH_REJECTS, name, outcome).inc();
    if (procedure === "service") metrics.counter(load.ACCESS_REJECTS, name, outcome).inc();
  }

  private compare(feature: Feature, asked: number | undefined, granted: number | undefined): void {
    if (asked === undefined) return;
    const { metrics, sums } = this;
    const outcome = granted === asked ? "granted" : granted === undefined ? "refused" : "changed";
    sums.grants[feature] ??= { granted: 0, changed: 0, refused: 0, askedSeconds: 0, grantedSeconds: 0 };
    const tally = sums.grants[feature];
    tally[outcome]++;
    tally.askedSeconds += asked;
    tally.grantedSeconds += granted ?? 0;
    metrics.counter(load.GRANTS, this.fleet.name, feature, outcome).inc();
    if (granted !== undefined && isTimer(feature))
      metrics.counter(load.GRANTED_SECONDS, this.fleet.name, feature).inc(granted);
  }
}
