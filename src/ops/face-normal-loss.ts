import type * as tf from '@tensorflow/tfjs-core';
import type { Mesh } from '../arguments/mesh.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import {
  FACE_STRIDE,
  INVERSE_AREA,
  triangleAt,
  writeNormals,
} from './regularizers/face-normals.ts';
import { checkTriangles, meshLoss } from './regularizers/mesh-loss.ts';
import type { Topology } from './regularizers/topology.ts';
import { gradientSums, Scratch } from './terms/scratch.ts';

const normalRows = /* @__PURE__ */ new Scratch();

/**
 * The mean of 1 − cos over the pairs of triangles that share an edge, in a mesh or a batch. A pair
 * costs 0 when flat and 2 when folded shut, whichever way its faces are wound.
 *
 * ```js
 * const vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
 * faceNormalLoss({ vertices, faces: [[0, 1, 2], [1, 0, 3]] }).print(); // 1
 * ```
 */
export function faceNormalLoss(mesh: Mesh<CloudInput>): tf.Scalar {
  checkTriangles(mesh, 'faceNormalLoss');
  return meshLoss('faceNormalLoss', mesh, {
    count: ({ pairs }) => pairs.count,
    sum: sumOverPairs,
  });
}

/** A pair costs 1 + sign·n·n′, and each is met from both of its faces. */
function sumOverPairs(
  topology: Topology,
  positions: Float64Array,
  gradient?: Float32Array,
): number {
  const { corners, pairs } = topology;
  const normals = normalRows.take(pairs.rowCount * FACE_STRIDE);
  normals.fill(0, (corners.length / 3) * FACE_STRIDE);
  writeNormals(corners, positions, normals);
  const ownProducts = sumCrowdedEdges(topology, normals);
  const sums = gradient && gradientSums.filled(gradient.length, 0);
  const products = sumProducts(topology, positions, normals, sums) - ownProducts;
  if (sums) gradient.set(sums);
  return Math.max(0, pairs.count + products / 2);
}

/**
 * A face on a crowded edge is set against the sum of all the normals there, so the time is linear.
 * That sum holds its own normal, so this returns what the faces' products with themselves add.
 */
function sumCrowdedEdges({ pairs }: Topology, normals: Float64Array): number {
  let ownProducts = 0;
  for (const side of pairs.crowdedSides) {
    const face = Math.floor(side / 3) * FACE_STRIDE;
    const row = pairs.rowAcross[side] * FACE_STRIDE;
    for (let axis = 0; axis < 3; axis++) {
      normals[row + axis] += pairs.signAcross[side] * normals[face + axis];
    }
    if (normals[face + INVERSE_AREA] > 0) ownProducts++;
  }
  return ownProducts;
}

/**
 * Σ n·g over the faces, where g = Σ sign·n′ is also the loss's slope for n. Its part across n, over
 * twice the area, is the slope for u × v. Then that for u = b − a is v × g, and for v = c − a is g × u.
 */
function sumProducts(
  { corners, pairs: { rowAcross, signAcross } }: Topology,
  positions: Float64Array,
  normals: Float64Array,
  gradient?: Float64Array,
): number {
  let sum = 0;
  for (let first = 0, face = 0; first < corners.length; first += 3, face += FACE_STRIDE) {
    const i = rowAcross[first] * FACE_STRIDE;
    const j = rowAcross[first + 1] * FACE_STRIDE;
    const k = rowAcross[first + 2] * FACE_STRIDE;
    const si = signAcross[first];
    const sj = signAcross[first + 1];
    const sk = signAcross[first + 2];
    let gx = si * normals[i] + sj * normals[j] + sk * normals[k];
    let gy = si * normals[i + 1] + sj * normals[j + 1] + sk * normals[k + 1];
    let gz = si * normals[i + 2] + sj * normals[j + 2] + sk * normals[k + 2];
    const along = gx * normals[face] + gy * normals[face + 1] + gz * normals[face + 2];
    sum += along;
    if (gradient === undefined) continue;
    const inverseArea = normals[face + INVERSE_AREA];
    gx = (gx - along * normals[face]) * inverseArea;
    gy = (gy - along * normals[face + 1]) * inverseArea;
    gz = (gz - along * normals[face + 2]) * inverseArea;

    const { a, b, c, ux, uy, uz, vx, vy, vz } = triangleAt(corners, first, positions);
    const bx = vy * gz - vz * gy;
    const by = vz * gx - vx * gz;
    const bz = vx * gy - vy * gx;
    const cx = gy * uz - gz * uy;
    const cy = gz * ux - gx * uz;
    const cz = gx * uy - gy * ux;
    gradient[a] -= bx + cx;
    gradient[a + 1] -= by + cy;
    gradient[a + 2] -= bz + cz;
    gradient[b] += bx;
    gradient[b + 1] += by;
    gradient[b + 2] += bz;
    gradient[c] += cx;
    gradient[c + 1] += cy;
    gradient[c + 2] += cz;
  }
  return sum;
}
