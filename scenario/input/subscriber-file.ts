import { isIPv4 } from "node:net";
import { EXTERNAL_DOMAIN, isImsi } from "../../proto/identities.ts";
import { plain } from "./headings.ts";
import type { ReadOptions } from "./read-options.ts";
import { isBlank, type Row, readHex, readImsi, readKey, readSqn, takesDefault } from "./subscriber-cells.ts";
import { SUBSCRIBERS } from "./subscriber-format.ts";
import { readTable } from "./table-file.ts";

export interface SubscriberRow {
  /** A label, not always unique; the IMSI when the file gives none. */
  name: string;
  algorithm: "milenage" | "xor";
  imsi: string;
  k: Uint8Array;
  operatorKey: { kind: "op" | "opc"; value: Uint8Array };
  amf: number;
  sqn: number;
  qci: number;
  staticAddress?: string;
  /** `epclab serve` refuses it. */
  barred?: true;
  externalId?: string;
}

const DEFAULTS = { amf: 0x8000, sqn: 0, qci: 9 };

/** Reads subscribers as another core or a SIM vendor lists them. No message holds a key. */
export function readSubscriberFile(path: string, options: ReadOptions = {}): SubscriberRow[] {
  const lineOfImsi = new Map<string, number>();
  const lineOfExternalId = new Map<string, number>();
  const lineOfAddress = new Map<string, number>();
  return Array.from(readTable(path, SUBSCRIBERS, options), (row, index) => {
    if (index === 0) warnOfUnused(row, options);
    const algorithm = readAlgorithm(row);
    const imsi = readImsi(row);
    row.claim("imsi", imsi, lineOfImsi);
    const subscriber: SubscriberRow = {
      name: row.optional("name") === "" ? imsi : row.label("name"),
      algorithm,
      imsi,
      k: readKey(row, "key"),
      operatorKey: readOperatorKey(row),
      amf: takesDefault(row, "amf") ? DEFAULTS.amf : readHex(row, "amf", 4),
      sqn: readLastSqn(row),
      qci: takesDefault(row, "qci") ? DEFAULTS.qci : readQci(row),
    };
    const barring = /^inactive$/i.test(row.optional("service"))
      ? "service"
      : row.optional("subscriber_status") === "1"
        ? "subscriber_status"
        : undefined;
    if (barring) {
      subscriber.barred = true;
      row.warn(
        "service",
        barring,
        "bars the subscriber: epclab serve refuses it, but in a run it is served like any other",
      );
    }
    const externalId = readExternalId(row, imsi);
    if (externalId) {
      row.claim("external_id", externalId, lineOfExternalId);
      subscriber.externalId = externalId;
    }
    const staticAddress = readStaticAddress(row);
    if (staticAddress === undefined) return subscriber;
    row.claim("ip_alloc", staticAddress, lineOfAddress);
    return { ...subscriber, staticAddress };
  });
}

/** TS 23.003 §19.7.2. One without a domain gets epclab's. */
function readExternalId(row: Row, imsi: string): string | undefined {
  const text = row.optional("external_id");
  if (text === "") return undefined;
  const [name = "", domain = EXTERNAL_DOMAIN, more] = text.split("@");
  if (name === "" || domain === "" || more !== undefined)
    row.refuse("external_id", "is no external id; write it as name@domain");
  if (domain === EXTERNAL_DOMAIN && isImsi(name) && name !== imsi)
    row.refuse("external_id", "is that of another IMSI; choose another name or domain");
  return `${name}@${domain}`;
}

function readLastSqn(row: Row): number {
  if (!takesDefault(row, "sqn")) return readSqn(row);
  return takesDefault(row, "sequence_number") ? DEFAULTS.sqn : readHex(row, "sequence_number", 12);
}

/** A SIM's keys for updates over the air, and its SMS parameters, are no keys of the network's. */
const NOT_FOR_THE_NETWORK = /^(ki[cdk]\d*|.*ota.*|smsp|adm\d*|.*id)$/;

/** An SQN that is passed over starts again from 0, and a key that is passed over may be the right one. */
function warnOfUnused(row: Row, { warn }: ReadOptions): void {
  for (const { heading, text } of row.unused()) {
    const name = plain(heading);
    const isKey = /^(0x)?[\da-f]{32}$/i.test(text) && !NOT_FOR_THE_NETWORK.test(name);
    const kind = /sqn|^seq|sequence/.test(name) ? "an SQN" : isKey ? "a key" : undefined;
    const fix = isKey ? "key, op or opc" : "sqn_hex or sqn_dec";
    const shown = /[\da-f]{8}/i.test(heading) ? "…" : heading;
    if (kind && text !== "")
      warn?.(
        `${row.table.path}: the column "${shown}" looks like ${kind}, and is not used; to use it, head it ${fix}`,
      );
  }
}

function readAlgorithm(row: Row): SubscriberRow["algorithm"] {
  const text = takesDefault(row, "auth") ? "mil" : row.text("auth").toLowerCase();
  if (text === "mil" || text === "milenage") return "milenage";
  return text === "xor" ? text : row.refuse("auth", "is not an authentication algorithm; write mil or xor");
}

/** Where a row has both keys, and no `op_type` to choose, the OPc counts, as it does in Open5GS. */
function readOperatorKey(row: Row): SubscriberRow["operatorKey"] {
  const stated = row.has("op_type") ? row.text("op_type").toLowerCase() : undefined;
  if (stated !== undefined && stated !== "op" && stated !== "opc")
    row.refuse("op_type", "is not a kind of operator key; write op or opc");
  const takesOp = stated === undefined ? isBlank(row, "op/opc") : stated === "op";
  if (!row.has("op/opc") || (takesOp && !isBlank(row, "op")))
    return { kind: "op", value: readKey(row, "op") };
  // Of the layouts without a header, only Magma's has no `op_type`.
  const kind = stated ?? (row.heading("op/opc") || "opc").replace(/^(security|auth|hex)|hex$/, "");
  if (kind === "op" || kind === "opc") return { kind, value: readKey(row, "op/opc") };
  return row.refuse("op/opc", "could be an OP or an OPc; name the column op or opc, or add a column op_type");
}

function readQci(row: Row): number {
  const qci = /^\d+(\.0)?$/.test(row.text("qci")) ? Number(row.text("qci")) : 0;
  return qci >= 1 && qci <= 254 ? qci : row.refuse("qci", "is not a QCI; write 1 to 254, such as 9");
}

function readStaticAddress(row: Row): string | undefined {
  const text = row.optional("ip_alloc").toLowerCase();
  if (isBlank(row, "ip_alloc") || text === "dynamic" || text === "0.0.0.0") return undefined;
  if (isIPv4(text)) return text;
  return row.refuse("ip_alloc", "is not an address; write dynamic, or an IPv4 address such as 10.45.0.2");
}
