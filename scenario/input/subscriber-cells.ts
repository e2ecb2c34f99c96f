import { MAX_SQN } from "../../proto/security/eps-aka.ts";
import { plain } from "./headings.ts";
import type { SubscriberColumn } from "./subscriber-format.ts";
import type { TableRow } from "./table-row.ts";

export type Row = TableRow<SubscriberColumn>;

/** Columns that only OAI's table `users` has. */
const OAI_HEADING = /^(mmeidentity_?idmmeidentity|ms_?ps_?status|urrp_?mme|rau_?tau_?timer|rfsp.?index)$/i;
const MONGO_LONG = /^(?:\{"\$numberLong":|(?:Number)?Long\()["']?(\d+)["']?[)}]$/;

/** Also true for how databases, programs and people write an empty value. */
export function isBlank(row: Row, column: SubscriberColumn): boolean {
  return /^(|null|\\N|none|nan?|n\/a|-)$/i.test(row.optional(column));
}

/** Under a header, an empty cell takes the default. Without one, it is a sign of columns out of place. */
export function takesDefault(row: Row, column: SubscriberColumn): boolean {
  return !row.has(column) || (row.table.layout.headings !== undefined && isBlank(row, column));
}

/** A leading apostrophe is how people keep a spreadsheet from dropping zeros. */
function digitsOf(row: Row, column: SubscriberColumn): string {
  return row.identifier(column).replace(/^'|'$|\s/g, "");
}

export function readImsi(row: Row): string {
  const imsi = digitsOf(row, "imsi").replace(/^imsi-?|\.0$|[,.](?=\d{3}\b)/gi, "");
  if (!/^\d+$/.test(imsi)) row.refuse("imsi", "is not an IMSI; write its digits and nothing else");
  // No country code starts with 1 (ITU-T E.212), so that is what a spreadsheet leaves of the test code 001.
  if (imsi.length === 15 || /^(00\d|[2-9]\d\d)\d{11}$/.test(imsi)) return imsi;
  const fix = /^(1\d{11,13}|01\d{12})$/.test(imsi)
    ? `a spreadsheet has probably dropped its leading zeros: write ${imsi.padStart(Math.min(15, imsi.length + 2), "0")} and format the column as text`
    : "check it for missing or extra digits, leading zeros included";
  const fault =
    imsi.length === 14
      ? "starts with no country code"
      : `has ${imsi.length} digits, but an IMSI has 14 or 15`;
  return row.refuse("imsi", `${fault}; ${fix}`);
}

export function readKey(row: Row, column: SubscriberColumn): Uint8Array {
  const written = digitsOf(row, column);
  // Magma's API has its keys in Base64.
  if (/^[\da-z+/]{22}==$/i.test(written)) return Uint8Array.from(Buffer.from(written, "base64"));
  const hex = written.replace(/^0x|[:-]/gi, "");
  if (/^[\da-f]{32}$/i.test(hex)) return Uint8Array.from(Buffer.from(hex, "hex"));
  const problem = hex.length === 32 ? "is not hexadecimal" : `has ${hex.length} characters`;
  return row.refuse(column, `${problem}; a key is 32 digits of 0-9 and a-f`);
}

export function readHex(
  row: Row,
  column: "amf" | "sqn" | "sequence_number",
  maxDigits: number,
  hint = "",
): number {
  const hex = digitsOf(row, column).replace(/^0x|(?<=^\d+)\.0$/i, "");
  if (/^[\da-f]+$/i.test(hex) && hex.length <= maxDigits) return Number.parseInt(hex, 16);
  return row.refuse(column, `is not valid; write up to ${maxDigits} hexadecimal digits${hint}`);
}

/** Digits alone do not show their base, so the SQN is decimal only where the layout says so. */
export function readSqn(row: Row): number {
  const digits = digitsOf(row, "sqn").replace(MONGO_LONG, "$1");
  const headings = row.table.layout.headings ?? [];
  const likeOai = row.heading("key") === "key" && headings.some((heading) => plain(heading) === "msisdn");
  // MySQL fills OAI's column with zeros to 20 digits.
  const fromOai =
    (likeOai && /^\d{20}$/.test(digits)) || headings.some((heading) => OAI_HEADING.test(heading));
  const decimal =
    /^(securitysqn|sqndec)/.test(row.heading("sqn") ?? "") || (fromOai && row.heading("sqn") === "sqn");
  if (decimal && !/^0x/i.test(digits)) {
    const sqn = /^\d+(\.0)?$/.test(digits) ? Number(digits) : Number.NaN;
    return sqn <= MAX_SQN
      ? sqn
      : row.refuse("sqn", `is not valid; in this layout it is a decimal number up to ${MAX_SQN}`);
  }
  const hint = "head the column sqn_dec if it is decimal";
  if (likeOai && row.heading("sqn") === "sqn" && /^[1-9]\d{1,10}$/.test(digits))
    row.warn("sqn", "sqn", `is read as hexadecimal; ${hint}, as OAI's is, or else sqn_hex`);
  return readHex(row, "sqn", 12, headings.length > 0 ? `, or ${hint}` : "");
}
