import type { ArrayType } from '../../saving/envelope.ts';

/** The arrays of a saved index, in their order. The first that are listed are float64, the rest int32. */
export const FLOAT_ARRAYS = [
  'coordinates',
  'splits',
  'shrinkBoxes',
  'patches',
  'routers',
  'rings',
] as const;
export const INT_ARRAYS = ['rows', 'repeats', 'links', 'leaves'] as const;
export const ARRAYS = [...FLOAT_ARRAYS, ...INT_ARRAYS];

export type Arrays = Record<(typeof FLOAT_ARRAYS)[number], Float64Array> &
  Record<(typeof INT_ARRAYS)[number], Int32Array>;

/** What a file holds. */
export interface Saved extends Arrays {
  readonly epsilon: number;
  readonly maxTies: number;
  readonly dimension: number;
  readonly root: number;
}

export function arrayTypeOf(name: string): ArrayType {
  if (name === 'reaches') return Uint8Array;
  return (INT_ARRAYS as readonly string[]).includes(name) ? Int32Array : Float64Array;
}
