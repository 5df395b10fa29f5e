import type { FloatArray } from '../../kernels/reference/queries.ts';

export interface Box {
  readonly low: Float64Array;
  readonly high: Float64Array;
}

/** The box around some rows of `data`: by default, all of them. */
export function boxAround(data: FloatArray, dimension: number, rows?: Int32Array): Box {
  const low = new Float64Array(dimension);
  const high = new Float64Array(dimension);
  // A mesh names each vertex about six times, in no order.
  const isUsed = rows && new Uint8Array(data.length / dimension);
  for (let place = 0; isUsed && place < rows.length; place++) isUsed[rows[place]] = 1;
  for (let axis = 0; axis < dimension; axis++) {
    let [least, most] = [Infinity, -Infinity];
    for (let row = 0, at = axis; at < data.length; row++, at += dimension) {
      if (isUsed && !isUsed[row]) continue;
      if (data[at] < least) least = data[at];
      if (data[at] > most) most = data[at];
    }
    low[axis] = least;
    high[axis] = most;
  }
  return { low, high };
}

export const sidesOf = ({ low, high }: Box): Float64Array => high.map((x, axis) => x - low[axis]);

export const diagonalOf = (box: Box): number => Math.hypot(...sidesOf(box));

/** The largest magnitude of a coordinate, which sets how coarsely they are rounded. */
export const magnitudeOf = ({ low, high }: Box): number =>
  Math.max(...low.map(Math.abs), ...high.map(Math.abs));
