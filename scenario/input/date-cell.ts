// Dates as logs write them. `Date.parse` would guess at the order, and apply this machine's time zone.
import { monthNamed, respelledDate } from "./date-spelling.ts";
import { zoneOf } from "./time-zone.ts";

export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface WrittenDate {
  /** Seconds since 1970, for each order in which the date exists. Without a known zone, as if in UTC. */
  readonly readings: Partial<Record<DateOrder, number>>;
  /** True where the notation leaves no doubt about the order. */
  readonly certain: boolean;
  /** `UTC` for every zone whose offset is known; else the zone as it is written, or nothing. */
  readonly zone: string;
}

/** The day at the start of a text: its midnight in each order, or NaN, and the text that follows. */
interface Day {
  readonly midnights: WrittenDate["readings"];
  readonly certain: boolean;
  readonly rest: string;
}

const WEEKDAY = String.raw`^(?:[\p{L}.-]+,?\s+)??`;
const MONTH = String.raw`(?<month>\p{L}{3,})\.?`;
/** In `Mar 13 10:00:00`, the 10 is no year. */
const YEAR = String.raw`(?<year>\d{4}|(?<!\s)\d\d|\d\d(?!:))(?!\d)\.?`;
const NAMED = [
  String.raw`${WEEKDAY}(?<day>\d\d?)\.?[-/\s]*${MONTH}[-/\s,]*${YEAR}`,
  String.raw`${WEEKDAY}${MONTH}[-\s]+(?<day>\d\d?)[-/\s.,]+${YEAR}`,
  String.raw`^(?<year>\d{4})\.?[-/\s]+${MONTH}[-/\s]+(?<day>\d\d?)\.?`,
].map((pattern) => new RegExp(pattern, "u"));
const NUMERIC = /^(\d{4}|\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d?)(?!\d)/;
const DAY_OF_YEAR = /^(\d{4})[-/](\d{3})(?!\d)/;
const CLOCK =
  /^(?:T|[\s_:,]+|-(?=\d\d[.-]\d\d[.-]))(\d\d?)(?:([:.h-])(\d\d)(?:\2(\d\d(?:[.,]\d+|:\d{3})?))?)?(?:\s*([ap])\.?\s?m\b\.?)?\s*(.*)$/i;

/** Undefined for text that is not shaped like a date. One that does not exist has no readings. */
export function parseDate(text: string): WrittenDate | undefined {
  const date = readDate(text);
  // A word that is left over may be a zone, or another language's "p.m.".
  const isPlain = date && DATE_ORDERS.some((order) => order in date.readings) && /^(UTC)?$/.test(date.zone);
  return isPlain ? date : (readDate(respelledDate(text)) ?? date);
}

function readDate(text: string): WrittenDate | undefined {
  const day = numericDay(text) ?? dayOfYear(text) ?? namedDay(text);
  if (!day) return undefined;
  const { midnights, certain, rest } = day;
  const [, hours = "0", , minutes = "0", seconds = "0", half, after = rest] = CLOCK.exec(rest) ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(/[,:]/, "."));
  const time = hour * 3600 + Number(minutes) * 60 + second;
  const zone = zoneOf(after);
  // A leap second is 60, and meters end their day at 24:00.
  const exists = Number(hours) <= (half ? 12 : 24) && Number(minutes) < 60 && second < 61 && time < 86_401;
  const readings: WrittenDate["readings"] = {};
  for (const order of DATE_ORDERS) {
    const local = (midnights[order] ?? Number.NaN) + time;
    if (zone && exists && !Number.isNaN(local)) readings[order] = local - zone.offsetAt(local);
  }
  return { readings, certain, zone: zone?.name ?? "" };
}

function numericDay(text: string): Day | undefined {
  const [whole, a = "", mark, b = "", c = ""] = NUMERIC.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const rest = text.slice(whole.length);
  if (a.length === 4) return onlyDay(midnight(a, Number(b), c), rest);
  // No country writes the month first with dots.
  if (mark === ".") return onlyDay(midnight(c, Number(b), a), rest);
  const midnights = {
    "day-first": midnight(c, Number(b), a),
    "month-first": midnight(c, Number(a), b),
    "year-first": a.length === 2 && c.length <= 2 ? midnight(a, Number(b), c) : Number.NaN,
  };
  return { midnights, certain: false, rest };
}

function dayOfYear(text: string): Day | undefined {
  const [whole, year, day] = DAY_OF_YEAR.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const date = new Date(Date.UTC(Number(year), 0, Number(day)));
  const exists = date.getUTCFullYear() === Number(year);
  return onlyDay(exists ? date.getTime() / 1000 : Number.NaN, text.slice(whole.length));
}

function namedDay(text: string): Day | undefined {
  for (const pattern of NAMED) {
    const found = pattern.exec(text);
    const { year = "", month: name, day = "" } = found?.groups ?? {};
    const month = name && monthNamed(name);
    if (found && month) return onlyDay(midnight(year, month, day), text.slice(found[0].length));
  }
  return undefined;
}

function onlyDay(time: number, rest: string): Day {
  return { midnights: { "day-first": time }, certain: true, rest };
}

function midnight(written: string, month: number, day: string): number {
  // Two digits mean 1969 to 2068, as in POSIX.
  const year = Number(written) + (written.length > 2 ? 0 : Number(written) < 69 ? 2000 : 1900);
  const time = Date.UTC(year, month - 1, Number(day));
  const exists =
    written.length > 1 && month >= 1 && month <= 12 && Number(day) >= 1 && time < Date.UTC(year, month, 1);
  return exists ? time / 1000 : Number.NaN;
}
