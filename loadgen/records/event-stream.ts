import type { NodeEvent } from "../../proto/control.ts";
import type { EventFile, EventRow } from "../../proto/events.ts";
import type { FleetBlueprint } from "../../scenario/blueprint/types.ts";
import { ACTIVITIES, noUsage, outlook, STATES, secondsIn } from "../energy/usage.ts";
import type {
  AbsenceRecord,
  Attempt,
  DatagramRecord,
  DeviceRecord,
  ExchangeRecord,
  Life,
  RecordReader,
  ReportRecord,
} from "./records.ts";
import { FEATURES } from "./records.ts";

const ROWS_PER_BATCH = 1000;

export const time = (seconds: number | undefined) => seconds && Math.round(seconds * 1e6) / 1e6;
export const amount = (value: number) => (Number.isFinite(value) ? Number(value.toPrecision(9)) : undefined);

/** Sends one file's rows on, many at a time. */
export class RowBatches {
  private readonly rows: EventRow[] = [];

  constructor(
    private readonly file: EventFile,
    private readonly emit: (event: NodeEvent) => void,
  ) {}

  add(row: EventRow): void {
    if (this.rows.push(row) >= ROWS_PER_BATCH) this.flush();
  }

  flush(): void {
    if (this.rows.length > 0) this.emit({ kind: "events", file: this.file, rows: this.rows.splice(0) });
  }
}

/** Their columns stand before `level`. */
const FIRST_FEATURES = FEATURES.slice(0, 3);

type FleetFile = Exclude<EventFile, "carriers">;

/** Passes a fleet's records on as the rows of `--events`, in the order of `EVENT_COLUMNS`. */
export class EventStream implements RecordReader {
  private readonly batches: Record<FleetFile, RowBatches>;

  constructor(
    private readonly fleet: FleetBlueprint,
    emit: (event: NodeEvent) => void,
  ) {
    const of = (file: FleetFile) => new RowBatches(file, emit);
    this.batches = {
      reports: of("reports"),
      procedures: of("procedures"),
      devices: of("devices"),
      exchanges: of("exchanges"),
      datagrams: of("datagrams"),
      absences: of("absences"),
    };
  }

  report({ device, due, sent, ended, outcome, bytes, requested }: ReportRecord): void {
    const received = outcome === "delivered" ? ended : undefined;
    this.add("reports", device, [
      time(due),
      time(sent),
      time(received),
      outcome,
      bytes,
      time(ended),
      Number(requested),
    ]);
  }

  attempt(record: Attempt): void {
    const { device, cell, procedure, start, end, outcome, preambles, purpose, asked, granted } = record;
    this.add("procedures", device, [
      ...[cell + 1, procedure, time(start), time(end), outcome, preambles, purpose],
      ...[record.refusedBy, record.accessFailures?.join(" ")],
      ...FIRST_FEATURES.flatMap((feature) => [asked?.[feature], granted?.[feature]]),
      ...[record.level, asked?.suspend, granted?.suspend, record.earlyData],
    ]);
  }

  exchange({ device, start, end, outcome, retransmissions, bytes }: ExchangeRecord): void {
    this.add("exchanges", device, [time(start), time(end), outcome, retransmissions, bytes]);
  }

  datagram({ device, passed, received, kind, bytes }: DatagramRecord): void {
    this.add("datagrams", device, [time(passed), time(received), kind, bytes]);
  }

  absence({ device, start, end, cause, isOpen }: AbsenceRecord): void {
    this.add("absences", device, [time(start), time(end), cause, Number(isOpen)]);
  }

  device(record: DeviceRecord, { attached, due, delivered }: Life): void {
    const { device, imsi, cell, coverage, networkDetaches, usage = noUsage() } = record;
    const { joulesPerDay, years } = outlook(usage, this.fleet.config.battery);
    const { onAir, awake, attachSeconds, attachJoules, reports, joules } = usage;
    const energy = [
      ...[onAir, awake, attachSeconds, attachJoules, secondsIn(usage), reports],
      ...STATES.map((state) => usage[state]),
      ...ACTIVITIES.map((activity) => joules[activity]),
    ];
    this.add("devices", device, [
      ...[imsi, cell + 1, coverage, time(attached), due, delivered],
      ...[amount(joulesPerDay), amount(years), networkDetaches],
      ...energy.map((value) => record.usage && amount(value)),
    ]);
  }

  flush(): void {
    for (const rows of Object.values(this.batches)) rows.flush();
  }

  private add(file: FleetFile, device: number, cells: EventRow): void {
    const { name, ids } = this.fleet;
    this.batches[file].add([name, ids?.[device] ?? device, ...cells]);
  }
}
