import * as tf from '@tensorflow/tfjs-core';
import type { Neighbors } from '../../kernels/reference/tree/k-nearest.ts';
import { checkInteger, checkNumber, checkOptions } from '../arguments/checks.ts';
import { checkNeighborCount } from '../arguments/neighbor-count.ts';
import {
  batchOfClouds,
  batchOfQueries,
  PADDING_OPTIONS,
  refuseMesh,
  type PaddingOptions,
  type Target,
} from './inputs/batch.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import { checkField, type Norm, type NormOptions } from './inputs/field-options.ts';
import { queryDirections } from './terms/directions.ts';
import { hostOp } from './terms/host-op.ts';
import { perPointResult } from './terms/per-point.ts';
import { neighborsOf } from './terms/measure.ts';
import { neighborTerms } from './terms/point-terms.ts';

export interface NearestNeighborsOptions extends NormOptions, PaddingOptions {
  /** How many neighbors. Default 1. */
  k?: number;
  /** Unsquared. A neighbor that is farther than this is left out. By default none is. */
  radius?: number;
  /** Default false. */
  squared?: boolean;
}

export type NearestNeighbors = { indices: tf.Tensor; distances: tf.Tensor };

/**
 * The exact `k` nearest points of `y` to each point of `x`, nearest first. `x` has shape [..., d]
 * and both results [..., k]. The distances are differentiable. Where padding or `radius` leaves no
 * neighbor, the index is −1 and the distance 0. Look the indices up with `gatherRows`.
 *
 * ```js
 * const { indices, distances } = nearestNeighbors([[0, 0]], [[9, 0], [3, 4], [1, 0]], { k: 2 });
 * indices.print(); // [[2, 1]]
 * distances.print(); // [[1, 5]]
 * ```
 */
export function nearestNeighbors(
  x: CloudInput,
  y: Target,
  options: NearestNeighborsOptions = {},
): NearestNeighbors {
  checkOptions(options, ['k', 'radius', 'squared', 'norm', ...PADDING_OPTIONS]);
  const { k = 1, radius = Infinity, xLengths, yLengths } = options;
  const field = checkField(options, { squared: false, epsilon: 0 });
  checkNumber('radius', radius, 'a number of at least 0', (n) => n >= 0);
  refuseMesh(y, 'nearestNeighbors');
  const padded = xLengths !== undefined || yLengths !== undefined;
  const batch = padded ? batchOfClouds(x, y, options, false) : batchOfQueries(x, y, 'y');
  checkInteger('k', k, 1, batch.yRows);
  const shape = [...batch.x.shape.slice(0, -1), k];
  const indices = new Int32Array(checkNeighborCount(tf.util.sizeFromShape(shape))).fill(-1);
  const directions = queryDirections(batch.pairs);
  const terms = neighborsOf(directions, { k, norm: field.norm }).map((neighbors, at) => {
    if (radius < Infinity) dropBeyond(radius, neighbors, field.norm);
    directions[at].source.partOf(indices, k).set(neighbors.rows);
    return neighborTerms(directions[at], neighbors, field);
  });
  const distances = perPointResult(batch, directions, terms, indices.length);
  return {
    indices: tf.tensor(indices, shape, 'int32'),
    distances: hostOp('nearestNeighbors', batch.tensors, shape, distances),
  };
}

/** Compares in float32, so that a distance which is returned as `radius` is within it. */
function dropBeyond(radius: number, { rows, squared }: Neighbors, norm: Norm): void {
  const limit = Math.fround(radius);
  for (let at = 0; at < rows.length; at++) {
    if (Math.fround(norm === 1 ? squared[at] : Math.sqrt(squared[at])) > limit) {
      rows[at] = -1;
      squared[at] = 0;
    }
  }
}
