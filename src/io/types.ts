import type { Polygons } from './mesh/polygons.ts';

export type FileContent = Uint8Array | ArrayBuffer | DataView | string;

export interface MeshOptions {
  /**
   * A format name or extension such as `'xyz'` or `'.CSV.gz'`, for content that does not name its
   * own format.
   */
  format?: string;
  /** Also read each point's normal. A file without normals throws. Default false. */
  normals?: boolean;
}

export interface ParseOptions extends MeshOptions {
  /** The columns that hold the coordinates, by name or by position from 0, in the order wanted. */
  columns?: (string | number)[];
  /** The name of the array to read from an NPZ file. */
  array?: string;
  /** Whether an NPY or NPZ array has a point in each column. By default its shape decides. */
  transpose?: boolean;
  /** How many float32 numbers make a point in a raw `bin` file. Default 4, or 5 for `pcd.bin`. */
  stride?: number;
}

export interface AsyncParseOptions extends ParseOptions {
  /** Starts the LAZ decoder: laz-perf's `createLazPerf`, or a call of it. Node needs none. */
  lazPerf?: () => PromiseLike<unknown>;
}

export interface Vectors<Dimension extends number = number> {
  /** In file order, `dimension` numbers a row. */
  data: Float64Array;
  dimension: Dimension;
}

export interface ParsedPoints extends Vectors {
  /** How many rows were left out because a coordinate was missing, NaN or infinite. */
  dropped: number;
  /** Each guess that may be wrong, and how to settle it. */
  warnings: string[];
  /** One for each point, if they were asked for. */
  normals?: Vectors;
  /** For a batch, the number of points in each item. The items lie end to end in `data`. */
  lengths?: number[];
}

export interface ParsedMesh {
  vertices: Vectors<3>;
  /** Three vertex numbers for each triangle, counted from 0. */
  faces: Uint32Array;
  /** How many vertices were left out because a coordinate was NaN or infinite. */
  dropped: number;
  warnings: string[];
  /** One for each vertex, if they were asked for. */
  normals?: Vectors;
}

/** Tell them apart with `'faces' in shape`. */
export type ParsedShape = ParsedMesh | ParsedPoints;

export type ColumnRequest = ParseOptions['columns'];

/** What a format's reader is given: decompressed, with UTF-16 text turned into UTF-8. */
export interface Source {
  bytes: Uint8Array;
  /** The bytes were encoded from text, so any binary data in them is no longer intact. */
  wasText: boolean;
}

/** The console shows one warning of each `topic`, which by default is the whole message. */
export type Warn = (message: string, topic?: string) => void;

/** What a format's reader is asked for. */
export interface ReadRequest extends ParseOptions {
  warn: Warn;
  /** Present if the faces are wanted too; the reader adds them here. */
  polygons?: Polygons;
  /** Reads another file that this one names. Absent unless this one came from disk. */
  readBeside?: (name: string) => Promise<Uint8Array>;
}

/** The positions of the columns to read. `normals` is empty unless they were asked for. */
export interface Selection {
  coordinates: number[];
  normals: number[];
}

/** What a format's reader returns. */
export interface Cloud extends Vectors, Pick<ParsedPoints, 'normals' | 'lengths'> {
  /** The rows that were left out, in order and counted from 0. */
  droppedRows: number[];
}

export type Reader = (source: Source, request: ReadRequest) => Cloud;
