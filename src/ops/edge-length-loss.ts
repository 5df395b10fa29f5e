import type * as tf from '@tensorflow/tfjs-core';
import { checkOptions } from '../arguments/checks.ts';
import type { Mesh } from '../arguments/mesh.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import { checkNonNegative } from './inputs/tensor-arguments.ts';
import { meshLoss } from './regularizers/mesh-loss.ts';

export interface EdgeLengthLossOptions {
  /** The length that costs nothing. Default 0. */
  target?: number;
}

/**
 * The mean of (length − target)² over the distinct edges of a mesh or a batch, of triangles or
 * segments. It keeps edges short and even.
 *
 * ```js
 * edgeLengthLoss({ vertices: [[0, 0], [3, 4]], segments: [[0, 1]] }, { target: 2 }).print(); // 9
 * ```
 */
export function edgeLengthLoss(
  mesh: Mesh<CloudInput>,
  options: EdgeLengthLossOptions = {},
): tf.Scalar {
  checkOptions(options, ['target']);
  const { target = 0 } = options;
  checkNonNegative('target', target);
  return meshLoss('edgeLengthLoss', mesh, {
    count: ({ ends }) => ends.length / 2,
    sum: ({ ends }, positions, gradient) => sumOverEdges(ends, target, positions, gradient),
  });
}

/** With e = b − a, the slope for b is 2·(|e| − target)·e/|e|, and is taken as 0 where e is. */
function sumOverEdges(
  ends: Int32Array,
  target: number,
  positions: Float64Array,
  gradient?: Float64Array,
): number {
  let sum = 0;
  for (let end = 0; end < ends.length; end += 2) {
    const a = 3 * ends[end];
    const b = 3 * ends[end + 1];
    const x = positions[b] - positions[a];
    const y = positions[b + 1] - positions[a + 1];
    const z = positions[b + 2] - positions[a + 2];
    const length = Math.sqrt(x * x + y * y + z * z);
    const excess = length - target;
    sum += excess * excess;
    if (gradient === undefined || length === 0) continue;
    const pull = (2 * excess) / length;
    gradient[a] -= pull * x;
    gradient[a + 1] -= pull * y;
    gradient[a + 2] -= pull * z;
    gradient[b] += pull * x;
    gradient[b + 1] += pull * y;
    gradient[b + 2] += pull * z;
  }
  return sum;
}
