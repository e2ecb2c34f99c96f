/** A kind of table, as its reader describes it. */
export interface TableFormat<Name extends string> {
  /** What a row stands for, in the plural. */
  readonly rowsAre: string;
  readonly columns: Columns<Name>;
  readonly maxRows: number;
  readonly maxBytes: number;
  /** Lets the header be left out: tells the first row from a title above it. */
  readonly looksLikeRow?: (cells: readonly string[]) => boolean;
  /** The columns of a file without a header, in order, if its first row is in a known layout. Undefined is one that is not read. */
  readonly orderOf?: (cells: readonly string[]) => readonly (Name | undefined)[] | undefined;
  /** Lets the file be JSON: for each column, the dotted paths at which a document may have it. */
  readonly jsonPaths?: Readonly<Partial<Record<Name, readonly string[]>>>;
  /** What to do about a column that the header lacks, besides renaming one. */
  readonly headingHint?: (name: Name) => string;
  /** A column whose values may start with `#`, which in first place would pass for a comment. */
  readonly freeText?: Name;
}

export interface ColumnSpec {
  /** Other headings for this column, in lower case and without punctuation. */
  readonly aliases?: readonly string[];
  /** The heading that the user chose; no other will do. */
  readonly chosen?: string;
  readonly optional?: boolean;
  /** Its heading is common enough to mean something else: if two columns have it, neither is read. */
  readonly incidental?: boolean;
  /** Makes this a column of times: the seconds in a bare number, unless the heading names a unit. */
  readonly unit?: number;
  /** Its values never appear in a message. */
  readonly secret?: boolean;
}

export type Columns<Name extends string> = Readonly<Record<Name, ColumnSpec>>;

export interface Column {
  readonly index: number;
  /** In lower case and without punctuation. */
  readonly heading: string;
  readonly unit: number | undefined;
  /** What `01:30` means, where a row of units says so. */
  readonly notation?: "h:mm" | "m:ss";
  /** In JSON, what messages call it. */
  readonly field?: string;
}

/** Where one file has its columns. */
export interface Layout<Name extends string> {
  readonly delimiter: string;
  /** How many lines come before the first row. */
  readonly linesAbove: number;
  /** Undefined when the file has no header. */
  readonly headings: readonly string[] | undefined;
  readonly columns: ReadonlyMap<Name, Column>;
}
