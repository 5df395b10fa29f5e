export interface ParseOptions {
  /**
   * A format name or extension such as `'xyz'` or `'.CSV.gz'`, for content that does not name its
   * own format.
   */
  format?: string;
  /** The columns that hold the coordinates, by name or by position from 0, in the order wanted. */
  columns?: (string | number)[];
}

export interface ParsedPoints {
  /** The coordinates in file order, `dimension` numbers a point. */
  data: Float64Array;
  dimension: number;
  /** How many rows were left out because a coordinate was missing, NaN or infinite. */
  dropped: number;
}

export type ColumnRequest = ParseOptions['columns'];

/** What a format's reader is given: decompressed, with UTF-16 text turned into UTF-8. */
export interface Source {
  bytes: Uint8Array;
  /** The bytes were encoded from text, so any binary data in them is no longer intact. */
  wasText: boolean;
}
