import { checkNumber, mismatch } from '../arguments/checks.ts';
import type { FlatPoints, Points } from '../arguments/points.ts';
import { mapClouds } from './each-cloud.ts';

/**
 * The centroid of the points in each voxel of side `size`, in the order of their first points. The
 * grid has a corner at the origin, so the tiles of one survey share it.
 *
 * ```js
 * voxelDownsample([[0.25, 0], [3, 0], [0.75, 0]], 1).data; // [0.5, 0, 3, 0]
 * ```
 */
export function voxelDownsample(points: Points, size: number): FlatPoints<Float64Array> {
  checkNumber('size', size, 'a finite number above 0', (x) => x > 0 && x < Infinity);
  return mapClouds(points, (cloud) => centroids(cloud, size));
}

function centroids({ data, dimension }: FlatPoints, size: number): Float64Array {
  const voxels = new Voxels(data.length / dimension, dimension);
  const [firsts, counts] = [0, 1].map(() => new Int32Array(data.length / dimension));
  // Measured from each voxel's first point, which keeps the digits of survey coordinates.
  const sums = new Float64Array(data.length);
  for (let at = 0; at < data.length; at += dimension) {
    const voxel = voxels.numberOf(data, at, size);
    if (counts[voxel]++ === 0) firsts[voxel] = at;
    for (let axis = 0; axis < dimension; axis++) {
      sums[voxel * dimension + axis] += data[at + axis] - data[firsts[voxel] + axis];
    }
  }
  const means = new Float64Array(voxels.count * dimension);
  for (let voxel = 0, at = 0; voxel < voxels.count; voxel++) {
    for (let axis = 0; axis < dimension; axis++, at++) {
      means[at] = data[firsts[voxel] + axis] + sums[at] / counts[voxel];
    }
  }
  return means;
}

/** Numbers the voxels as they are met. */
class Voxels {
  count = 0;
  private readonly dimension: number;
  /** Each voxel's place in the grid. The row after the last is for the one being looked up. */
  private readonly places: Float64Array;
  /** Open addressing. Each entry is one more than a voxel's number, or 0. */
  private readonly table: Int32Array;

  constructor(most: number, dimension: number) {
    this.dimension = dimension;
    this.places = new Float64Array(most * dimension);
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(2 * most + 1)));
  }

  /** Of the point that begins at `data[at]`. */
  numberOf(data: FlatPoints['data'], at: number, size: number): number {
    const { dimension, places, table } = this;
    const own = this.count * dimension;
    let hash = 0;
    for (let axis = 0; axis < dimension; axis++) {
      const place = (places[own + axis] = Math.floor(data[at + axis] / size));
      if (Math.abs(place) > Number.MAX_SAFE_INTEGER) {
        throw new RangeError(
          mismatch('size', `above the rounding of the coordinate ${data[at + axis]}`, size),
        );
      }
      hash = Math.imul(hash ^ place ^ (place * 2 ** -32), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    for (let slot = hash & (table.length - 1); ; slot = (slot + 1) & (table.length - 1)) {
      if (table[slot] === 0) table[slot] = ++this.count;
      const voxel = table[slot] - 1;
      let axis = 0;
      while (axis < dimension && places[voxel * dimension + axis] === places[own + axis]) axis++;
      if (axis === dimension) return voxel;
    }
  }
}
