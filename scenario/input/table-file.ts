import { type CsvRecord, isComment, readRecords } from "./csv-record.ts";
import { numberStyle } from "./decimal-mark.ts";
import { InputError } from "./input-error.ts";
import { jsonLayout, jsonRecords, startsAsJson } from "./json-table.ts";
import type { ReadOptions } from "./read-options.ts";
import { checkWidth, isRow } from "./row-filter.ts";
import type { Layout, TableFormat } from "./table-format.ts";
import { findLayout } from "./table-layout.ts";
import { type Table, TableRow } from "./table-row.ts";
import { decodeChunks, linesOf } from "./text-file.ts";
import { splitUnit } from "./time-cell.ts";
import { Totals } from "./totals.ts";
import { withUnitsRow } from "./units-row.ts";

/** How far down the header may be. */
const HEADER_LINES = 200;
/** How many rows are read ahead to learn the decimal mark. */
const SAMPLE_ROWS = 1000;

/** Streams the rows of a table as people, spreadsheets and databases save them. There is at least one. */
export function* readTable<Name extends string>(
  path: string,
  format: TableFormat<Name>,
  options: ReadOptions,
): Generator<TableRow<Name>, void> {
  const file = decodeChunks(path, format.maxBytes, options.encoding);
  try {
    const start = take(file, 1);
    const chunks = chain(start, file);
    const common = { path, specs: format.columns, options, warned: new Set<string>() };
    const json = startsAsJson(start[0] ?? "") ? format.jsonPaths : undefined;
    let count = 0;
    for (const row of json ? jsonRows(common, chunks, json) : csvRows(common, chunks, format)) {
      if (++count > format.maxRows) {
        const limit = `${format.maxRows.toLocaleString("en")} ${format.rowsAre}`;
        throw new InputError(`${path}, line ${row.line}: is past the limit of ${limit}; split the file`);
      }
      yield row;
    }
    if (count === 0)
      throw new InputError(`${path}: has no ${format.rowsAre}${json ? "" : "; add rows below the header"}`);
  } finally {
    file.return();
  }
}

type Opened<Name extends string> = Omit<Table<Name>, "layout" | "numbers">;

function* jsonRows<Name extends string>(
  opened: Opened<Name>,
  chunks: Iterable<string>,
  paths: NonNullable<TableFormat<Name>["jsonPaths"]>,
) {
  const table = { ...opened, layout: jsonLayout(paths), numbers: numberStyle([], ",") };
  const required = [...table.layout.columns].filter(([name]) => !opened.specs[name].optional);
  for (const { line, cells } of jsonRecords(opened.path, chunks, paths)) {
    // One field alone, such as `id`, may be in any document.
    if (cells.filter(Boolean).length < 2) {
      const fields = required.map(([, { field }]) => field).join(", ");
      throw new InputError(
        `${opened.path}, line ${line}: the document is in no layout that epclab knows; it needs fields such as ${fields}`,
      );
    }
    yield new TableRow(table, line, cells);
  }
}

function* csvRows<Name extends string>(
  opened: Opened<Name>,
  chunks: Iterable<string>,
  format: TableFormat<Name>,
) {
  const { path } = opened;
  const lines = linesOf(path, chunks);
  const head = take(lines, HEADER_LINES);
  const header = findLayout(path, head, format);
  const body = chain(head.slice(header.linesAbove), lines);
  const records = readRecords(path, body, header.delimiter, header.linesAbove + 1);
  const sample = take(records, SAMPLE_ROWS);
  const first = sample.find((record) => isRow(path, record, header, format));
  const withUnits = first && withUnitsRow(path, first, header, format.columns);
  const layout = withUnits ?? header;
  const table = { ...opened, layout, numbers: numberStyle(amountsIn(sample, layout), layout.delimiter) };
  const totals = new Totals(table, format.freeText);
  for (const record of chain(sample, records)) {
    if (!isRow(path, record, layout, format) || (withUnits && record.text === first.text)) continue;
    const row = new TableRow(table, record.line, record.cells);
    if (totals.leavesOut(row, record.cells)) continue;
    checkWidth(path, record, layout);
    yield row;
  }
  totals.finish();
}

function amountsIn<Name extends string>(records: readonly CsvRecord[], layout: Layout<Name>): string[] {
  const timeColumns = Array.from(layout.columns.values()).filter((column) => column.unit !== undefined);
  return records
    .filter(({ text }) => !isComment(text))
    .flatMap(({ cells }) => timeColumns.map(({ index }) => splitUnit(cells[index] ?? "").amount));
}

/** The next `count` items, leaving the iterator open. */
function take<Item>(items: Iterator<Item, void>, count: number): Item[] {
  const taken: Item[] = [];
  while (taken.length < count) {
    const next = items.next();
    if (next.done) break;
    taken.push(next.value);
  }
  return taken;
}

function* chain<Item>(first: Iterable<Item>, rest: Iterable<Item>): Generator<Item, void> {
  yield* first;
  yield* rest;
}
