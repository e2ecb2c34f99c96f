import { parseNumber } from "./decimal-mark.ts";
import { readTable } from "./table-file.ts";
import type { TableRow } from "./table-row.ts";
import { TraceClock } from "./trace-clock.ts";
import { settleDateOrder } from "./trace-dates.ts";
import {
  isFromWireshark,
  MAX_REPORT_BYTES,
  SENDERS,
  type TraceColumn,
  type TraceOptions,
  traceFormat,
} from "./trace-format.ts";

/** One report of `device`. */
export interface TraceRow {
  /** Seconds since the traffic starts or, if `absolute`, since some moment that all rows share. */
  time: number;
  absolute: boolean;
  device: string;
  bytes: number | undefined;
  line: number;
}

/**
 * Streams a trace in the order of its rows. Memory does not grow with the file, which opens at the first
 * `next()` and closes when the generator ends, throws or is closed.
 */
export function* readTraceFile(path: string, options: TraceOptions = {}): Generator<TraceRow, void> {
  const format = traceFormat(options);
  let { dateOrder } = options;
  const clock = new TraceClock((row) => {
    dateOrder ??= settleDateOrder(readTable(path, format, { encoding: options.encoding }), row);
    return dateOrder;
  });
  let traits: { trustsLength: boolean; wireshark: boolean } | undefined;
  let [rows, stepsBack, previous] = [0, 0, 0];
  for (const row of readTable(path, format, options)) {
    traits ??= {
      trustsLength:
        SENDERS.includes(row.heading("device") ?? "") ||
        (options.trustsSize === true && /size$/.test(row.heading("length") ?? "")),
      wireshark: isFromWireshark(row.table.layout),
    };
    if (traits.wireshark && row.optional("device") === "") {
      row.warn("sender", "device", "is empty; packets without a source are left out");
      continue;
    }
    const time = clock.seconds(row);
    const { absolute } = clock;
    if (time < previous) stepsBack++;
    if (++rows > 8 && traits.wireshark && !absolute && stepsBack > rows / 4) {
      const fix = "if Wireshark showed the time since the previous packet, export again with another format";
      row.warn("deltas", "time", `is one of many times that are out of order; ${fix}`);
    }
    previous = time;
    const bytes = readSize(row, traits.trustsLength);
    yield {
      time,
      absolute,
      device: row.has("device") ? row.identifier("device") : "0",
      bytes,
      line: row.line,
    };
  }
}

function readSize(row: TableRow<TraceColumn>, trustsLength: boolean): number | undefined {
  const column = row.has("bytes") ? "bytes" : "length";
  const text = row.optional(column);
  if (text === "") return undefined;
  if (column === "length" && !trustsLength) {
    row.warn(
      "size",
      column,
      "is not taken for the report's size; if it is, name the column in traffic.columns.bytes",
    );
    return undefined;
  }
  const amount = text.replace(/\s*(B|bytes?)$/i, "");
  // A size is whole, so the mark in `1,440` can only separate thousands.
  const bytes = /^\d+$|^[1-9]\d{0,2}[.,]\d{3}$/.test(amount)
    ? Number(amount.replace(/\D/, ""))
    : parseNumber(amount, row.table.numbers);
  if (typeof bytes !== "number" || !Number.isInteger(bytes)) {
    const problem = "is not a whole number of bytes";
    if (row.table.specs[column].chosen) row.refuse(column, `${problem}; correct it, or leave the cell empty`);
    // Nobody has said that this column holds sizes, and it may not.
    row.warn("size", column, `${problem}; such reports have traffic.bytes`);
    return undefined;
  }
  if (bytes > MAX_REPORT_BYTES)
    row.warn(
      "large",
      column,
      `is more than a report can hold; such reports are sent with ${MAX_REPORT_BYTES} bytes`,
    );
  return Math.min(bytes, MAX_REPORT_BYTES);
}
