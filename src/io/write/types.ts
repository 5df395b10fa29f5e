import type { FlatFaces, Mesh } from '../../arguments/mesh.ts';
import type { FlatPoints, Points } from '../../arguments/points.ts';
import type { Values } from '../../color-scale.ts';
import type { MeshIndex } from '../../mesh/mesh-index.ts';
import type { DistanceIndex } from '../../quadtree-evd/distance-index.ts';

export type WritableShape =
  ((Points | Mesh) & { readonly normals?: Points }) | DistanceIndex | MeshIndex;

export interface WriteOptions {
  /** A format name or extension such as `'ply'` or `'.csv.gz'`. By default, that of the path. */
  format?: string;
  /** `false` writes PLY or STL as text. */
  binary?: boolean;
  /** One for each point or vertex. By default the shape's own, if it has any; `false` for none. */
  normals?: Points | boolean;
  /**
   * Red, green and blue for each point or vertex, in rows or end to end: bytes, or fractions if
   * none is above 1. By default the heat map of `values`.
   */
  colors?: Points | ArrayLike<number>;
  /** A number for each point or vertex, such as its distance to another shape. */
  values?: Values;
  /** The values at the two ends of the heat map, as in `plotShape`. */
  range?: readonly number[];
}

export interface FormatOptions extends WriteOptions {
  format: string;
}

/** What a format's writer is given: checked, and with only the parts that the format holds. */
export interface Content {
  points: FlatPoints;
  faces?: FlatFaces;
  normals?: FlatPoints;
  /** Three bytes for each point. */
  colors?: Uint8Array;
  values?: Float64Array;
}

export type Part = 'faces' | 'segments' | 'normals' | 'colors' | 'values';

export interface WriteRequest {
  binary: boolean;
  warn: (message: string) => void;
}

export interface Writer {
  holds: readonly Part[];
  /** The values that `binary` may have, the default first. */
  binary: readonly boolean[];
  write(content: Content, request: WriteRequest): Uint8Array;
}
