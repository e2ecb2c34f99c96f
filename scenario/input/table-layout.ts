import { isComment, SPACES } from "./csv-record.ts";
import { headerProblem, type Reading, readings, requiredOf, vendorHeader } from "./header-reading.ts";
import { InputError } from "./input-error.ts";
import type { Column, Layout, TableFormat } from "./table-format.ts";

const DELIMITERS = [",", ";", "\t", "|"];

/** What the top of a file holds, when it is cut by some delimiters. */
interface Search<Name extends string> {
  header?: Reading<Name> | undefined;
  /** The line that names the most columns, if it names only some. */
  partial?: Reading<Name>;
  /** The last line above the rows that is made of words, like a header. */
  wordy?: Reading<Name>;
  firstRow?: Reading<Name>;
}

/** Finds the header, and with it the delimiter: the first of `lines` that names every required column. */
export function findLayout<Name extends string>(
  path: string,
  lines: readonly string[],
  format: TableFormat<Name>,
): Layout<Name> {
  // A vendor's output file names the batch and its first IMSI above the header, which must not pass for rows.
  const vendor = vendorHeader(lines, format);
  if (vendor) return headerLayout(path, vendor, format);

  const delimited = search(lines, format, DELIMITERS);
  // Any sentence has spaces, so they count only where nothing else cuts the file into a table.
  const isTable = delimited.header ?? delimited.firstRow ?? delimited.partial;
  const spaced = isTable ? {} : search(lines, format, [SPACES]);
  const found =
    spaced.header || spaced.firstRow || !delimited.wordy ? { ...delimited, ...spaced } : delimited;
  const { header, partial, wordy, firstRow } = found;
  if (header) return headerLayout(path, header, format);
  if (partial) throw headerProblem(path, partial, format);

  const order = firstRow && format.orderOf?.(firstRow.cells);
  if (order) {
    const columns = new Map(
      order.flatMap((name, index) =>
        name ? [[name, { index, heading: "", unit: undefined }] as const] : [],
      ),
    );
    return { delimiter: firstRow.delimiter, linesAbove: firstRow.line - 1, headings: undefined, columns };
  }
  if (wordy) throw headerProblem(path, wordy, format);
  const needed = requiredOf(format).join(",");
  if (firstRow) {
    const problem = `has no header, and its ${firstRow.cells.length} columns are in no layout that epclab knows`;
    throw new InputError(`${path}, line ${firstRow.line}: ${problem}; add a header that names ${needed}`);
  }
  const empty = lines.every((text) => text.trim() === "" || isComment(text));
  const problem = empty ? `has no ${format.rowsAre}` : "has no header";
  throw new InputError(`${path}: ${problem}; start it with the line ${needed}`);
}

function search<Name extends string>(
  lines: readonly string[],
  format: TableFormat<Name>,
  delimiters: string[],
) {
  const required = requiredOf(format);
  const result: Search<Name> = {};
  let words: Reading<Name> | undefined;
  let withValues: Reading<Name> | undefined;
  for (const reading of readings(lines, format.columns, delimiters)) {
    const { line, cells, found } = reading;
    const complete = required.every((name) => found.has(name));
    // A lone `#` heads a column of row numbers.
    if (isComment(lines[line - 1] ?? "") && cells[0] !== "#") {
      // `# time,device` is how NumPy writes a header; prose that lists the columns is only a comment.
      const named = new Set([...found.values()].flat().map(({ index }) => index));
      if (complete && named.size === cells.length) result.header ??= reading;
      continue;
    }
    const hasValues = cells.some((cell) => /^\d/.test(cell));
    if (complete && !hasValues) return { header: reading };
    // `Source,logger 7,Date,2024-03-01` is the header only if no better one follows.
    if (complete) withValues ??= reading;
    if (cells.length < 2) continue;
    if (hasValues && words?.delimiter === reading.delimiter && words.cells.length === cells.length)
      result.wordy ??= words;
    if (format.looksLikeRow?.(cells))
      return withValues ? { header: withValues } : { ...result, firstRow: reading };
    if (!hasValues) words = reading;
    // One word in common could be a title.
    if (found.size >= required.length / 2 && found.size > (result.partial?.found.size ?? 0) && !hasValues)
      result.partial = reading;
  }
  return withValues ? { header: withValues } : result;
}

function headerLayout<Name extends string>(
  path: string,
  header: Reading<Name>,
  format: TableFormat<Name>,
): Layout<Name> {
  const columns = new Map<Name, Column>();
  for (const [name, [column, twin]] of header.found) {
    if (twin && format.columns[name].incidental) continue;
    if (column && twin) {
      const both = `columns ${column.index + 1} and ${twin.index + 1} are both "${name}"`;
      throw new InputError(`${path}, line ${header.line}: ${both}; remove or rename one`);
    }
    if (column) columns.set(name, column);
  }
  return { delimiter: header.delimiter, linesAbove: header.line, headings: header.cells, columns };
}
