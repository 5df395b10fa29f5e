import type { FloatArray } from '../../kernels/reference/queries.ts';

export interface Box {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** The box around some rows of `data`: by default, all of them. */
export function boxAround(data: FloatArray, dimension: number, rows?: Int32Array): Box {
  const low = new Float64Array(dimension).fill(Infinity);
  const high = new Float64Array(dimension).fill(-Infinity);
  for (let place = 0, count = rows?.length ?? data.length / dimension; place < count; place++) {
    for (let axis = 0, at = dimension * (rows ? rows[place] : place); axis < dimension; axis++) {
      const x = data[at + axis];
      if (x < low[axis]) low[axis] = x;
      if (x > high[axis]) high[axis] = x;
    }
  }
  return { low, high };
}

export const sidesOf = ({ low, high }: Box): Float64Array => high.map((x, axis) => x - low[axis]);

export const diagonalOf = (box: Box): number => Math.hypot(...sidesOf(box));

/** The largest magnitude of a coordinate, which sets how coarsely they are rounded. */
export const magnitudeOf = ({ low, high }: Box): number =>
  Math.max(...low.map(Math.abs), ...high.map(Math.abs));
