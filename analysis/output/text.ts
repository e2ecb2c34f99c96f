// Numbers, times and users' names as text for a terminal, a page or a drawing.

/** Control characters in users' text would upset a terminal, and XML forbids them. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");

export const formatCount = (count: number): string => Math.round(count).toLocaleString("en-US");

export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Columns of text: the first flush left, the others flush right. */
export function formatTable(rows: string[][]): string {
  const plain = rows.map((row) => row.map(printable));
  const width = (column: number) => Math.max(...plain.map((row) => row[column]?.length ?? 0));
  const pad = (cell: string, column: number) =>
    column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column));
  return plain.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** Safe as the content or the attribute of an HTML or SVG element. Line ends stay. */
export function escapeMarkup(text: string): string {
  return text.replace(/[^\n]+/g, printable).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function shorten(text: string, length: number): string {
  const letters = [...printable(text)];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : letters.join("");
}

/** To three digits, or in whole numbers where those have more. */
export function formatNumber(value: number): string {
  if (!Number.isFinite(value)) return "-";
  return value.toLocaleString("en-US", Math.abs(value) >= 100 ? WHOLE : THREE_DIGITS);
}

const WHOLE = { maximumFractionDigits: 0 };
const THREE_DIGITS = { maximumSignificantDigits: 3 };

export function formatTime(seconds: number): string {
  if (!Number.isFinite(seconds)) return "-";
  if (seconds > 0 && seconds < 1) return `${formatNumber(seconds * 1000)} ms`;
  return seconds < 10_000 ? `${formatNumber(seconds)} s` : `${formatNumber(seconds / 3600)} h`;
}

/** A figure with its unit, but for counts and ratios, whose labels say what they are. */
export function formatFigure(value: number | null | undefined, unit = "ratio"): string {
  if (typeof value !== "number" || !Number.isFinite(value)) return "-";
  if (unit === "s") return formatTime(value);
  if (unit === "count" || unit === "ratio") return formatNumber(value);
  return `${formatNumber(value)}${unit === "%" ? "" : " "}${unit}`;
}

export const capitalised = (text: string): string =>
  /^p\d/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);

export const sentence = (text: string): string => `${capitalised(text)}.`;
