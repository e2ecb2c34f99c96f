// The eNBs, devices and refusals of `epclab serve`, for its page and for `epclab ctl`.
import type { DeviceStatus, EnbStatus, Refusal } from "../../proto/lab.ts";
import { formatDuration } from "../../scenario/input/duration.ts";
import { formatCount } from "../output/text.ts";
import type { Section, Table } from "../report/content.ts";

export const MOST_DEVICES_SHOWN = 100;
const MOST_REFUSALS = 20;

export const isoTime = (unixSeconds: number) => new Date(1000 * unixSeconds).toISOString();
const shortTime = (unixSeconds: number) => isoTime(unixSeconds).replace(/T(.{8}).*/, " $1");
const hexadecimal = (id: number) => `0x${id.toString(16)}`;

export function deviceTable(devices: readonly DeviceStatus[]): Table {
  return [
    ["IMSI", "Address", "State", "eNB", "Radio", "Bearer", "T3324", "T3412", "eDRX", "Last seen (UTC)"],
    ...devices.map(
      ({ imsi, address, state, enb, rat, bearer, activeTime, periodicUpdate, edrx, lastSeen }) => [
        ...[imsi, address ?? "non-IP", state, hexadecimal(enb), rat, bearer],
        activeTime === null ? "-" : formatDuration(activeTime),
        formatDuration(periodicUpdate),
        edrx ? `${edrx.window}s of ${edrx.cycle}s` : "-",
        shortTime(lastSeen),
      ],
    ),
  ];
}

export function enbTable(enbs: readonly EnbStatus[]): Table {
  return [
    ["eNB", "Kind", "Name", "Tracking areas", "Connections", "Up since (UTC)"],
    ...enbs.map(({ id, globalId, name, tacs, nbIotTacs, connections, since }) => [
      ...[hexadecimal(id), globalId.split("-")[1] ?? "", name || "-"],
      tacs.map((tac) => (nbIotTacs.includes(tac) ? `${tac} (NB-IoT)` : tac)).join(", "),
      formatCount(connections),
      shortTime(since),
    ]),
  ];
}

/** The latest refusals. One that repeats takes one row, so that a device which keeps trying hides no other. */
export class Refusals {
  private readonly latest = new Map<string, Refusal & { time: number; count: number }>();

  add(refusal: Refusal, time: number): void {
    const key = `${refusal.who} ${refusal.why}`;
    const count = (this.latest.get(key)?.count ?? 0) + 1;
    this.latest.delete(key);
    this.latest.set(key, { ...refusal, time, count });
    if (this.latest.size > MOST_REFUSALS) this.latest.delete(this.latest.keys().next().value ?? "");
  }

  get table(): Table {
    const rows = [...this.latest.values()].reverse();
    return [
      ["Who", "What", "Likely cause", "Times", "Last (UTC)"],
      ...rows.map(({ who, what, why, count, time }) => [who, what, why, formatCount(count), shortTime(time)]),
    ];
  }
}

function listing(heading: string, table: Table, none: string, note?: string): Section {
  return table.length > 1
    ? { heading, table, paragraphs: note ? [note] : [] }
    : { heading, paragraphs: [none] };
}

export function labSections(
  enbs: EnbStatus[],
  { devices, total }: { devices: DeviceStatus[]; total: number },
  refusals: Refusals,
): Section[] {
  const more = `These are the ${devices.length} of ${formatCount(total)} that were seen last; epclab ctl devices lists all.`;
  return [
    listing("eNBs", enbTable(enbs), "No eNB is connected."),
    listing(
      "Devices",
      deviceTable(devices),
      "No device is attached.",
      total > devices.length ? more : undefined,
    ),
    listing("Last refusals", refusals.table, "Nothing has been refused."),
  ];
}
