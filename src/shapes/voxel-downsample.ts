import { runToEnd } from '../../kernels/reference/steps.ts';
import { distinctRows } from '../../kernels/reference/tree/distinct-rows.ts';
import { nextRow } from '../../kernels/reference/tree/site-tree.ts';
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
  if (data.length === 0) return new Float64Array(0);
  const voxels = new Float64Array(data.length);
  for (let at = 0; at < data.length; at++) {
    voxels[at] = Math.floor(data[at] / size);
    if (Math.abs(voxels[at]) <= Number.MAX_SAFE_INTEGER) continue;
    throw new RangeError(
      mismatch('size', `above the rounding of the coordinate ${data[at]}`, size),
    );
  }
  const groups = runToEnd(distinctRows(voxels, dimension));
  const means = new Float64Array(groups.rows.length * dimension);
  groups.rows.sort().forEach((first, voxel) => {
    // Measured from the first point, which keeps the digits of survey coordinates.
    const [from, to] = [first * dimension, voxel * dimension];
    let count = 0;
    for (let row = first; row >= 0; row = nextRow(groups, row), count++) {
      for (let axis = 0; axis < dimension; axis++) {
        means[to + axis] += data[row * dimension + axis] - data[from + axis];
      }
    }
    for (let axis = 0; axis < dimension; axis++) {
      means[to + axis] = data[from + axis] + means[to + axis] / count;
    }
  });
  return means;
}
