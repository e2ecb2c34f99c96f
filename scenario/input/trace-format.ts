import type { DateOrder } from "./date-cell.ts";
import type { ReadOptions } from "./read-options.ts";
import type { ColumnSpec, Layout, TableFormat } from "./table-format.ts";

/** A report with its headers fits one datagram. */
export const MAX_REPORT_BYTES = 8000;

export type TraceColumn = "time" | "date" | "device" | "bytes" | "length";

export interface TraceOptions extends ReadOptions {
  /** The headings to use. With `false`, no column is taken. */
  readonly columns?:
    | {
        time?: string | undefined;
        date?: string | false | undefined;
        device?: string | undefined;
        bytes?: string | false | undefined;
      }
    | undefined;
  /** Whether a column headed `size` is taken for the report's size without being named. */
  readonly trustsSize?: boolean | undefined;
  readonly dateOrder?: DateOrder | undefined;
  /** The fleet has one device, so the file needs no column for it. */
  readonly oneDevice?: boolean | undefined;
}

const TIMES =
  "timestamp ts datetime unixtime epoch frametimeepoch frametime frametimerelative wscoltime timeutc timestamputc unixtimestamp timeunix epochtime eventtime receivedat createdat date";
const DEVICES = "imsi imei meterid sensorid deveui devid devicename sensor nodeid node clientid";
/** The sender of a packet, as Wireshark and tshark head it. */
export const SENDERS = ["source", "src", "ipsrc", "ipv6src", "wscolsource", "srcip", "sourceip"];

export function traceFormat({ columns = {}, oneDevice = false }: TraceOptions): TableFormat<TraceColumn> {
  const column = (chosen: string | false | undefined, spec: ColumnSpec): ColumnSpec => {
    if (chosen === undefined) return spec;
    return chosen === false
      ? { chosen: "", optional: true }
      : { ...spec, chosen, optional: false, incidental: false };
  };
  const sizes = ["sizebytes", "sizeinbytes", "lengthbytes", "payloadbytes", "framelen", "wscollength"];
  return {
    rowsAre: "arrivals",
    columns: {
      time: column(columns.time, { unit: 1, aliases: TIMES.split(" ") }),
      date: column(columns.date, { optional: true, incidental: true }),
      device: column(columns.device, {
        optional: oneDevice,
        aliases: ["deviceid", ...SENDERS, ...DEVICES.split(" ")],
      }),
      bytes: column(columns.bytes, { optional: true, incidental: true, aliases: sizes }),
      // Outside a packet capture, these headings may mean anything.
      length: column(columns.bytes === undefined ? undefined : false, {
        optional: true,
        incidental: true,
        aliases: ["size", "payloadsize", "packetsize", "len"],
      }),
    },
    freeText: "device",
    headingHint: (name) =>
      `say which to use with traffic.columns, as in {${name}: HEADING}${name === "device" ? ", or for the log of one device set devices: 1" : ""}`,
    maxRows: 1_000_000_000,
    maxBytes: 2 ** 36,
  };
}

export function isFromWireshark({ headings = [] }: Layout<TraceColumn>): boolean {
  return (
    headings.some((heading) => /^(No\.|_ws\.col\..*|frame\..*)$/.test(heading)) &&
    headings.some((heading) => /source$|\.src$/i.test(heading))
  );
}
