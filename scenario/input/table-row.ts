import { ASSUMED_ENCODING, hasStrays, withoutStrays } from "./code-page.ts";
import { isSpreadsheetError } from "./csv-record.ts";
import type { NumberStyle } from "./decimal-mark.ts";
import { InputError } from "./input-error.ts";
import type { ReadOptions } from "./read-options.ts";
import type { Columns, Layout } from "./table-format.ts";
import { parseTimeCell } from "./time-cell.ts";

const MAX_CELL_LENGTH = 256;
const MAX_SHOWN_LENGTH = 40;

/** What the rows of one file have in common. */
export interface Table<Name extends string> {
  readonly path: string;
  readonly specs: Columns<Name>;
  readonly layout: Layout<Name>;
  readonly numbers: NumberStyle;
  readonly options: ReadOptions;
  /** The topics that have had their warning. */
  readonly warned: Set<string>;
}

/** One row of a table. Its errors name the file, line, column and value. */
export class TableRow<Name extends string> {
  constructor(
    readonly table: Table<Name>,
    readonly line: number,
    private readonly cells: readonly string[],
  ) {}

  has(name: Name): boolean {
    return this.table.layout.columns.has(name);
  }

  /** The heading that the file gives this column, in lower case and without punctuation. */
  heading(name: Name): string | undefined {
    return this.table.layout.columns.get(name)?.heading;
  }

  /** The cells under a heading that is no column's. */
  unused(): { heading: string; text: string }[] {
    const { headings = [], columns } = this.table.layout;
    const used = new Set([...columns.values()].map(({ index }) => index));
    return headings.flatMap((heading, index) =>
      used.has(index) ? [] : { heading, text: this.cells[index] ?? "" },
    );
  }

  /** The cell's text; empty when the cell or its column is absent. */
  optional(name: Name): string {
    const text = this.written(name);
    return hasStrays(text) ? withoutStrays(text).trim() : text;
  }

  text(name: Name): string {
    const text = this.optional(name);
    if (text === "") this.refuse(name, "is empty; fill it in or delete the row");
    if (text.length > MAX_CELL_LENGTH) this.refuse(name, `is over ${MAX_CELL_LENGTH} characters; shorten it`);
    return text;
  }

  /** Text in which every letter counts, so that an encoding that was assumed is worth a warning. */
  label(name: Name): string {
    const text = this.text(name);
    if (!/[^ -~]/.test(text)) return text;
    if (text.includes("\ufffd")) {
      this.refuse(name, "has lost a character to a wrong encoding; export the file again as UTF-8");
    }
    if (hasStrays(this.written(name))) {
      const { encodingHint = "windows-1250" } = this.table.options;
      const fix = `if that is wrong, name the encoding, as in ${encodingHint}, or save the file as UTF-8`;
      this.warn("encoding", name, `${ASSUMED_ENCODING}; ${fix}`);
    }
    return text;
  }

  /** Text that names something, where a changed digit would name something else. */
  identifier(name: Name): string {
    const text = this.label(name);
    if (/^\d(?:[.,]\d+)?e\+\d+$/i.test(text)) {
      const fix = "import the original again with this column formatted as text";
      this.refuse(name, `is a number that a spreadsheet has rounded, and its digits are lost; ${fix}`);
    }
    if (isSpreadsheetError(text)) this.refuse(name, "is a spreadsheet's error; repair the formula");
    if (text.includes("\n")) this.refuse(name, "runs over several lines; look for a stray quote");
    // `="007"` is how exports keep a spreadsheet from dropping the zeros.
    return /^="(.+)"$/.exec(text)?.[1] ?? text;
  }

  /** The cell's text, with `01:30` spelt out where the column has a notation. */
  timeText(name: Name): string {
    const text = this.text(name);
    const notation = this.table.layout.columns.get(name)?.notation;
    if (!notation || !/^\d+:[0-5]\d$/.test(text)) return text;
    return notation === "h:mm" ? `${text.replace(":", "h")}m` : `${text.replace(":", "m")}s`;
  }

  seconds(name: Name): number {
    const unit = this.table.layout.columns.get(name)?.unit ?? 1;
    const seconds = parseTimeCell(this.timeText(name), unit, this.table.numbers);
    return typeof seconds === "number" ? seconds : this.refuse(name, seconds);
  }

  /** Takes `value` for this row, unless an earlier row has it. */
  claim(name: Name, value: string, lineOfValue: Map<string, number>): void {
    const first = lineOfValue.get(value);
    if (first !== undefined) this.refuse(name, `is already used on line ${first}; give each row its own`);
    lineOfValue.set(value, this.line);
  }

  /** `problem` continues a sentence whose subject is the cell's value, and ends with the fix. */
  refuse(name: Name, problem: string): never {
    throw new InputError(this.describe(name, problem));
  }

  /** Worded as for `refuse`. A file gets one warning on each topic. */
  warn(topic: string, name: Name, problem: string): void {
    const { warned, options } = this.table;
    if (!warned.has(topic)) options.warn?.(this.describe(name, problem));
    warned.add(topic);
  }

  private written(name: Name): string {
    const column = this.table.layout.columns.get(name);
    return column === undefined ? "" : (this.cells[column.index] ?? "");
  }

  private describe(name: Name, problem: string): string {
    const column = this.table.layout.columns.get(name);
    const place = column?.field ?? `column ${column ? `${column.index + 1} (${name})` : name}`;
    return `${this.table.path}, line ${this.line}, ${place}: ${this.show(name)} ${problem}`;
  }

  private show(name: Name): string {
    const text = this.optional(name);
    if (text === "") return "the cell";
    const { specs } = this.table;
    const fileHasKeys = (Object.keys(specs) as Name[]).some((other) => specs[other].secret);
    if (specs[name].secret || (fileHasKeys && couldBeKey(text))) return "the value";
    return JSON.stringify(text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text);
  }
}

/** A key, or a piece of one, in the wrong column: more digits than an IMSI has, or a run of hexadecimal. */
function couldBeKey(text: string): boolean {
  const runs = text.match(/[\da-f]{6,}/gi) ?? [];
  return text.replace(/[^\da-f]/gi, "").length > 15 || runs.some((run) => /\D/.test(run));
}
