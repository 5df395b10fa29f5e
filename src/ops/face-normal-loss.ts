import type * as tf from '@tensorflow/tfjs-core';
import type { Mesh } from '../arguments/mesh.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import type { Edges } from './regularizers/edges.ts';
import { FACE_STRIDE, faceNormals, INVERSE_AREA } from './regularizers/face-normals.ts';
import { checkTriangles, meshLoss } from './regularizers/mesh-loss.ts';
import { Scratch } from './terms/scratch.ts';

const edgeSums = /* @__PURE__ */ new Scratch();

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
    count: ({ facePairs }) => facePairs,
    sum: sumOverPairs,
  });
}

/**
 * On an edge, let s be a face's unit normal, negated if the face runs against the edge, and S = Σs.
 * A pair costs 1 + s·s′, and the products of all pairs add up to (|S|² − Σ|s|²)/2. So the time is
 * linear however many faces share the edge.
 */
function sumOverPairs(edges: Edges, positions: Float64Array, gradient?: Float64Array): number {
  const { corners, edgeOfSide } = edges;
  const faces = faceNormals(corners, positions);
  const sums = edgeSums.filled((edges.ends.length / 2) * 3, 0);
  let unitNormals = 0;
  for (let first = 0, face = 0; first < corners.length; first += 3, face += FACE_STRIDE) {
    if (faces[face + INVERSE_AREA] === 0) continue;
    unitNormals += 3;
    for (let side = first + 2, next = first; next < first + 3; side = next++) {
      const sign = directionOf(corners[side], corners[next]);
      const edge = 3 * edgeOfSide[side];
      sums[edge] += sign * faces[face];
      sums[edge + 1] += sign * faces[face + 1];
      sums[edge + 2] += sign * faces[face + 2];
    }
  }
  let squares = 0;
  for (let at = 0; at < sums.length; at += 3) {
    squares += sums[at] * sums[at] + sums[at + 1] * sums[at + 1] + sums[at + 2] * sums[at + 2];
  }
  if (gradient) addGradient(edges, positions, faces, sums, gradient);
  return Math.max(0, edges.facePairs - unitNormals / 2 + squares / 2);
}

/** 1 along an edge, which runs to its higher vertex, and −1 against it. A branch here is slow. */
function directionOf(from: number, to: number): number {
  return ((to - from) >> 31) | 1;
}

/**
 * The slope for a face's unit normal is Σ±S over its sides. Its part across the normal, over twice
 * the area, is the slope g for u × v. Then that for u = b − a is v × g, and for v = c − a is g × u.
 */
function addGradient(
  { corners, edgeOfSide }: Edges,
  positions: Float64Array,
  faces: Float64Array,
  sums: Float64Array,
  gradient: Float64Array,
): void {
  for (let first = 0, face = 0; first < corners.length; first += 3, face += FACE_STRIDE) {
    const inverseArea = faces[face + INVERSE_AREA];
    if (inverseArea === 0) continue;
    let gx = 0;
    let gy = 0;
    let gz = 0;
    for (let side = first + 2, next = first; next < first + 3; side = next++) {
      const sign = directionOf(corners[side], corners[next]);
      const edge = 3 * edgeOfSide[side];
      gx += sign * sums[edge];
      gy += sign * sums[edge + 1];
      gz += sign * sums[edge + 2];
    }
    const along = gx * faces[face] + gy * faces[face + 1] + gz * faces[face + 2];
    gx = (gx - along * faces[face]) * inverseArea;
    gy = (gy - along * faces[face + 1]) * inverseArea;
    gz = (gz - along * faces[face + 2]) * inverseArea;

    const a = 3 * corners[first];
    const b = 3 * corners[first + 1];
    const c = 3 * corners[first + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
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
}
