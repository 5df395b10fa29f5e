import type * as tf from '@tensorflow/tfjs-core';
import { checkChoice, checkOptions } from '../arguments/checks.ts';
import type { Mesh } from '../arguments/mesh.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import type { Edges } from './regularizers/edges.ts';
import { FACE_STRIDE, faceNormals, INVERSE_AREA } from './regularizers/face-normals.ts';
import { checkTriangles, meshLoss } from './regularizers/mesh-loss.ts';
import { Scratch } from './terms/scratch.ts';

export interface LaplacianLossOptions {
  /**
   * How neighbors are weighted: alike (`'uniform'`, the default), or by the cotangents of the angles
   * that face their edge (`'cot'`, for triangles). The gradient holds the weights fixed.
   */
  method?: 'uniform' | 'cot';
}

interface Weights {
  /** Absent where all are 1. */
  readonly ofEdge?: Float64Array;
  /** The sum over each vertex's edges. */
  readonly ofVertex: Float64Array;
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
    sum(edges, positions, gradient) {
      const weights = cot ? cotangentWeights(edges, positions) : { ofVertex: edges.degrees };
      return sumOverVertices(edges.ends, weights, positions, gradient);
    },
  });
}

/** A vertex's term is |r|/W, where r = L·positions. L is symmetric, so the gradient is L·(r/|r|/W). */
function sumOverVertices(
  ends: Int32Array,
  { ofEdge, ofVertex }: Weights,
  positions: Float64Array,
  gradient?: Float64Array,
): number {
  const offsets = vertexOffsets.filled(positions.length, 0);
  addLaplacian(ends, ofEdge, positions, offsets);
  let sum = 0;
  for (let vertex = 0, at = 0; at < offsets.length; vertex++, at += 3) {
    const x = offsets[at];
    const y = offsets[at + 1];
    const z = offsets[at + 2];
    const squared = x * x + y * y + z * z;
    const divisor = Math.sqrt(squared) * ofVertex[vertex];
    const scale = divisor > 0 ? 1 / divisor : 0;
    sum += squared * scale;
    offsets[at] = scale * x;
    offsets[at + 1] = scale * y;
    offsets[at + 2] = scale * z;
  }
  if (gradient) addLaplacian(ends, ofEdge, offsets, gradient);
  return sum;
}

/** into[a] += Σ weight·(rows[b] − rows[a]), over the neighbors b of each vertex a. */
function addLaplacian(
  ends: Int32Array,
  weights: Float64Array | undefined,
  rows: Float64Array,
  into: Float64Array,
): void {
  for (let edge = 0, end = 0; end < ends.length; edge++, end += 2) {
    const a = 3 * ends[end];
    const b = 3 * ends[end + 1];
    const weight = weights === undefined ? 1 : weights[edge];
    const x = weight * (rows[b] - rows[a]);
    const y = weight * (rows[b + 1] - rows[a + 1]);
    const z = weight * (rows[b + 2] - rows[a + 2]);
    into[a] += x;
    into[a + 1] += y;
    into[a + 2] += z;
    into[b] -= x;
    into[b + 1] -= y;
    into[b + 2] -= z;
  }
}

/** Opposite the side ab, cot c = (a − c)·(b − c) / (twice the area). A collapsed face adds nothing. */
function cotangentWeights(edges: Edges, positions: Float64Array): Weights {
  const { corners, edgeOfSide } = edges;
  const faces = faceNormals(corners, positions);
  const ofEdge = edgeWeights.filled(edges.ends.length / 2, 0);
  const ofVertex = vertexWeights.filled(edges.vertexCount, 0);
  for (let first = 0, face = 0; first < corners.length; first += 3, face += FACE_STRIDE) {
    const inverseArea = faces[face + INVERSE_AREA];
    if (inverseArea === 0) continue;
    for (let corner = 0; corner < 3; corner++) {
      const a = corners[first + corner];
      const b = corners[first + ((corner + 1) % 3)];
      const c = corners[first + ((corner + 2) % 3)];
      let dot = 0;
      for (let axis = 0; axis < 3; axis++) {
        const apex = positions[3 * c + axis];
        dot += (positions[3 * a + axis] - apex) * (positions[3 * b + axis] - apex);
      }
      const cotangent = dot * inverseArea;
      ofEdge[edgeOfSide[first + corner]] += cotangent;
      ofVertex[a] += cotangent;
      ofVertex[b] += cotangent;
    }
  }
  return { ofEdge, ofVertex };
}
