// Where other cores and SIM vendors put a subscriber's values.
import type { TableFormat } from "./table-format.ts";

const COLUMNS = {
  name: { optional: true },
  auth: { optional: true, aliases: ["algorithm", "algo"] },
  imsi: { aliases: ["supi"] },
  key: {
    secret: true,
    aliases: ["k", "ki", "securityk", "authkey", "ltekey", "hexkey", "khex", "kihex", "keyhex"],
  },
  op_type: { optional: true },
  "op/opc": {
    secret: true,
    aliases: ["opc", "op", "opvalue", "securityopc", "securityop", "authopc", "hexopc", "opchex"],
  },
  /** Counts where the column above is empty, or is not there. */
  op: { secret: true, optional: true, incidental: true, aliases: ["securityop"] },
  amf: { optional: true, aliases: ["securityamf"] },
  sqn: {
    optional: true,
    aliases: ["securitysqn", "securitysqnnumberlong", "sqndec", "sqndecimal", "sqnhex"],
  },
  /** free5GC's name for the SQN, which is always hexadecimal. */
  sequence_number: { optional: true, aliases: ["seqnum", "seqno", "seqnumber"] },
  qci: { optional: true, aliases: ["slice0session0qosindex", "pdn0qosqci"] },
  ip_alloc: {
    optional: true,
    aliases: ["ip", "ipaddress", "staticip", "slice0session0ueipv4", "slice0session0ueaddr", "pdn0ueaddr"],
  },
  external_id: { optional: true, aliases: ["externalidentifier"] },
  service: { optional: true, incidental: true },
  /** Open5GS: 1 for a subscriber that the operator has barred. */
  subscriber_status: { optional: true },
};

export type SubscriberColumn = keyof typeof COLUMNS;

const isKey = (cell = "") => /^(0x)?[\da-f]{30,34}$/i.test(cell);
const isKind = (cell = "") => /^opc?$/i.test(cell);

/** Each test looks at more than one cell, so that a row with one fault is still refused for that fault. */
function orderOf(cells: readonly string[]): (SubscriberColumn | undefined)[] | undefined {
  const [, second = "", third, fourth, fifth = "", , seventh, eighth = ""] = cells;
  // pySim-prog: the name, ICCID, MCC, MNC, IMSI, SMS parameters, Ki and OPc.
  if (
    /^\d{1,3},\d{1,3}$/.test(`${third},${fourth}`) &&
    /^\d{13,15}$/.test(fifth) &&
    (isKey(seventh) || isKey(eighth))
  )
    return ["name", undefined, undefined, undefined, "imsi", undefined, "key", "op/opc"];
  // srsEPC.
  if (/^(mil|milenage|xor)$/i.test(second) || isKind(fifth))
    return ["name", "auth", "imsi", "key", "op_type", "op/opc", "amf", "sqn", "qci", "ip_alloc"];
  // Magma's upload.
  if (/^(in)?active$/i.test(fifth) || (/^imsi\d/i.test(second) && isKey(third)))
    return ["name", "imsi", "key", "op/opc", "service"];
  if (isKind(fourth) || (isKey(third) && isKey(fifth))) {
    // srsRAN Project's list for Open5GS has no SQN; srsLTE's has no address, and at first had no QCI.
    const tail: SubscriberColumn[] = /^dynamic$|\..*\./i.test(eighth) ? ["qci", "ip_alloc"] : ["sqn", "qci"];
    return [
      "name",
      "imsi",
      "key",
      "op_type",
      "op/opc",
      "amf",
      ...tail.slice(0, Math.max(0, filled(cells) - 6)),
    ];
  }
  // srsLTE before it knew OPc, and at first it had no SQN.
  if (
    [5, 6].includes(filled(cells)) &&
    isKey(third) &&
    isKey(fourth) &&
    /^[\da-f]{4}$/i.test(fifth) &&
    /^\d{6,15}$/.test(second)
  )
    return (["name", "imsi", "key", "op", "amf", "sqn"] as const).slice(0, filled(cells));
  return undefined;
}

const filled = (cells: readonly string[]) => cells.findLastIndex((cell) => cell !== "") + 1;

/** Its web console has them under this key, and its database at the top. */
const inFree5gc = (...paths: string[]) =>
  paths.flatMap((path) => [`AuthenticationSubscription.${path}`, path]);

export const SUBSCRIBERS: TableFormat<SubscriberColumn> = {
  rowsAre: "subscribers",
  columns: COLUMNS,
  maxRows: 5_000_000,
  maxBytes: 2 ** 30,
  // Any one sign is enough: a damaged first row must be refused, not skipped as a title.
  looksLikeRow: (cells) =>
    cells.some((cell) => /^(mil|milenage|xor|(imsi)?\d{13,}|(0x)?[\da-f]{30,})$/i.test(cell)),
  orderOf,
  // Open5GS, whose sessions were called `pdn` before it had slices; Magma's API; and free5GC, old and new.
  jsonPaths: {
    imsi: ["imsi", "id", "ueId"],
    key: ["security.k", "lte.auth_key", ...inFree5gc("permanentKey.permanentKeyValue", "encPermanentKey")],
    "op/opc": ["security.opc", "lte.auth_opc", ...inFree5gc("opc.opcValue", "encOpcKey")],
    op: ["security.op", ...inFree5gc("milenage.op.opValue")],
    amf: ["security.amf", ...inFree5gc("authenticationManagementField")],
    sqn: ["security.sqn"],
    sequence_number: inFree5gc("sequenceNumber.sqn", "sequenceNumber"),
    qci: ["slice.0.session.0.qos.index", "pdn.0.qos.qci"],
    ip_alloc: ["slice.0.session.0.ue.ipv4", "slice.0.session.0.ue.addr", "pdn.0.ue.addr"],
    service: ["lte.state"],
    subscriber_status: ["subscriber_status"],
  },
};
