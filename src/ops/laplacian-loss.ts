import type * as tf from '@tensorflow/tfjs-core';
import { checkChoice, checkOptions } from '../arguments/checks.ts';
import type { Mesh } from '../arguments/mesh.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import { inverseLength, triangleAt } from './regularizers/face-normals.ts';
import { checkTriangles, meshLoss } from './regularizers/mesh-loss.ts';
import type { Topology } from './regularizers/topology.ts';
import { Scratch } from './terms/scratch.ts';

export interface LaplacianLossOptions {
  /**
   * How neighbors are weighted: alike (`'uniform'`, the default), or by the cotangents of the angles
   * that face their edge (`'cot'`, for triangles). The gradient holds the weights fixed.
   */
  method?: 'uniform' | 'cot';
}

const edgeWeights = /* @__PURE__ */ new Scratch();
const vertexWeights = /* @__PURE__ */ new Scratch();
const vertexOffsets = /* @__PURE__ */ new Scratch();

/**
 * The mean distance from each vertex to the mean of its neighbors, over a mesh or a batch, of
 * triangles or segments. It keeps a surface smooth. A vertex with no neighbor counts as 0.
 *
 * ```js
 * laplacianLoss({ vertices: [[0, 0], [3, 4]], segments: [[0, 1]] }).print(); // 5
 * ```
 */
export function laplacianLoss(
  mesh: Mesh<CloudInput>,
  options: LaplacianLossOptions = {},
): tf.Scalar {
  checkOptions(options, ['method']);
  const { method = 'uniform' } = options;
  const cot = checkChoice('method', method, ['uniform', 'cot']) === 'cot';
  if (cot) checkTriangles(mesh, 'the method "cot"');
  return meshLoss('laplacianLoss', mesh, {
    count: ({ vertexCount }) => vertexCount,
    sum(topology, positions, gradient) {
      const weights = cot ? cotangentWeights(topology, positions) : undefined;
      return sumOverVertices(topology, weights, positions, gradient);
    },
  });
}

/**
 * A vertex's term is |r|/W, where r = L·positions and W is the sum of its edges' weights. L is
 * symmetric, so the gradient is L·(r/|r|/W).
 */
function sumOverVertices(
  topology: Topology,
  weights: Float64Array | undefined,
  positions: Float64Array,
  gradient?: Float32Array,
): number {
  const offsets = vertexOffsets.take(positions.length);
  const totals = vertexWeights.take(topology.vertexCount);
  applyLaplacian(topology, weights, positions, offsets, totals);
  let sum = 0;
  for (let vertex = 0, at = 0; at < offsets.length; vertex++, at += 3) {
    const x = offsets[at];
    const y = offsets[at + 1];
    const z = offsets[at + 2];
    const squared = x * x + y * y + z * z;
    const divisor = Math.sqrt(squared) * totals[vertex];
    const scale = divisor > 0 ? 1 / divisor : 0;
    sum += squared * scale;
    offsets[at] = scale * x;
    offsets[at + 1] = scale * y;
    offsets[at + 2] = scale * z;
  }
  if (gradient) applyLaplacian(topology, weights, offsets, gradient, totals);
  return sum;
}

/** into[a] = Σ weight·(rows[b] − rows[a]) and totals[a] = Σ weight, over the neighbors b of a. */
function applyLaplacian(
  { vertexCount, starts, neighbors, edgeToNeighbor }: Topology,
  weights: Float64Array | undefined,
  rows: Float64Array,
  into: Float64Array | Float32Array,
  totals: Float64Array,
): void {
  for (let vertex = 0, a = 0, entry = 0; vertex < vertexCount; vertex++, a += 3) {
    const ax = rows[a];
    const ay = rows[a + 1];
    const az = rows[a + 2];
    let x = 0;
    let y = 0;
    let z = 0;
    let total = 0;
    for (const end = starts[vertex + 1]; entry < end; entry++) {
      const b = 3 * neighbors[entry];
      const weight = weights === undefined ? 1 : weights[edgeToNeighbor[entry]];
      x += weight * (rows[b] - ax);
      y += weight * (rows[b + 1] - ay);
      z += weight * (rows[b + 2] - az);
      total += weight;
    }
    into[a] = x;
    into[a + 1] = y;
    into[a + 2] = z;
    totals[vertex] = total;
  }
}

/**
 * With u = b − a and v = c − a, the cotangents at a, b and c are u·v, u·(u − v) and v·(v − u), over
 * |u × v|. Each goes to the side that it faces. A collapsed face adds nothing.
 */
function cotangentWeights(topology: Topology, positions: Float64Array): Float64Array {
  const { corners, edgeOfSide } = topology;
  const weights = edgeWeights.filled(topology.edgeCount, 0);
  for (let side = 0; side < corners.length; side += 3) {
    const { ux, uy, uz, vx, vy, vz } = triangleAt(corners, side, positions);
    const uu = ux * ux + uy * uy + uz * uz;
    const uv = ux * vx + uy * vy + uz * vz;
    const vv = vx * vx + vy * vy + vz * vz;
    const inverse = inverseLength(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx, uu + vv);
    if (inverse === 0) continue;
    weights[edgeOfSide[side]] += (vv - uv) * inverse;
    weights[edgeOfSide[side + 1]] += uv * inverse;
    weights[edgeOfSide[side + 2]] += (uu - uv) * inverse;
  }
  return weights;
}
