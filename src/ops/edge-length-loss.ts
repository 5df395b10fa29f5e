import type * as tf from '@tensorflow/tfjs-core';
import { checkOptions } from '../arguments/checks.ts';
import type { Mesh } from '../arguments/mesh.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import { checkNonNegative } from './inputs/tensor-arguments.ts';
import { meshLoss } from './regularizers/mesh-loss.ts';
import type { Topology } from './regularizers/topology.ts';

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
    count: ({ edgeCount }) => edgeCount,
    sum: (topology, positions, gradient) => sumOverEdges(topology, target, positions, gradient),
  });
}

/**
 * With e = a − b, the slope for a is 2·(1 − target/|e|)·e, and 0 where e is. Each edge is met from both
 * ends, which is faster than adding to both.
 */
function sumOverEdges(
  { vertexCount, starts, neighbors }: Topology,
  target: number,
  positions: Float64Array,
  gradient?: Float32Array,
): number {
  let twiceSum = 0;
  for (let vertex = 0, a = 0, entry = 0; vertex < vertexCount; vertex++, a += 3) {
    const ax = positions[a];
    const ay = positions[a + 1];
    const az = positions[a + 2];
    let gx = 0;
    let gy = 0;
    let gz = 0;
    for (const end = starts[vertex + 1]; entry < end; entry++) {
      const b = 3 * neighbors[entry];
      const x = ax - positions[b];
      const y = ay - positions[b + 1];
      const z = az - positions[b + 2];
      const squared = x * x + y * y + z * z;
      let stretch = 1;
      if (target > 0 && squared > 0) stretch -= target / Math.sqrt(squared);
      twiceSum += squared > 0 ? stretch * stretch * squared : target * target;
      gx += stretch * x;
      gy += stretch * y;
      gz += stretch * z;
    }
    if (gradient === undefined) continue;
    gradient[a] = 2 * gx;
    gradient[a + 1] = 2 * gy;
    gradient[a + 2] = 2 * gz;
  }
  return twiceSum / 2;
}
