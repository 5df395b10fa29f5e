import * as tf from '@tensorflow/tfjs-core';
import { checkInteger, checkOptions } from '../arguments/checks.ts';
import type { Faces, Mesh } from '../arguments/mesh.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import { readMeshBatch, type MeshBatch } from './inputs/mesh-input.ts';
import { drawSamples, type Samples } from '../shapes/sampling/draw-samples.ts';
import { FaceFrame } from '../shapes/sampling/face-frame.ts';
import { hostOp, type HostResult } from './terms/host-op.ts';
import { linearOp, type LinearMap } from './terms/linear-op.ts';
import { gradientSums } from './terms/scratch.ts';

export interface SampleSurfaceOptions {
  /** An integer. The same seed and mesh give the same samples. By default each call draws anew. */
  seed?: number;
}

export type SurfaceSamples = {
  points: tf.Tensor;
  /** The unit normal of each point's face. Segments in 3-D have none. */
  normals?: tf.Tensor;
  /** The number of each point's face. */
  indices: tf.Tensor;
};

/**
 * `count` random points on a mesh, uniform by area, of shape [count, 3] or [B, count, 3]. Points
 * and normals are differentiable for the vertices; which faces were drawn is held fixed.
 *
 * ```js
 * const vertices = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];
 * sampleSurface({ vertices, faces: [[0, 1, 2]] }, 1).normals.print(); // [[0, 0, 1]]
 * ```
 */
export function sampleSurface(
  mesh: { readonly vertices: CloudInput; readonly faces: Faces },
  count: number,
  options?: SampleSurfaceOptions,
): Required<SurfaceSamples>;
/** On segments, uniform by length. In 2-D a normal points to the right of its segment. */
export function sampleSurface(
  mesh: Mesh<CloudInput>,
  count: number,
  options?: SampleSurfaceOptions,
): SurfaceSamples;
export function sampleSurface(
  mesh: Mesh<CloudInput>,
  count: number,
  options: SampleSurfaceOptions = {},
): SurfaceSamples {
  checkOptions(options, ['seed']);
  const { seed = Math.floor(Math.random() * 2 ** 32) } = options;
  checkInteger('seed', seed, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
  checkInteger('count', count, 0);
  const batch = readMeshBatch(mesh, 'mesh');
  const { vertices, cornersPerFace } = batch;
  const dimension = vertices.shape.at(-1)!;
  const frame = new FaceFrame(vertices.values, dimension, cornersPerFace);
  const samples = drawSamples(batch, frame, count, seed);

  const shape = [...vertices.shape.slice(0, -2), count, dimension];
  const points = linearOp('sampleSurface', vertices, shape, interpolation(batch, samples));
  const indices = tf.tensor(samples.faces, shape.slice(0, -1), 'int32');
  if (cornersPerFace < dimension) return { points, indices };
  const normals = hostOp(
    'sampleSurface',
    [vertices.tensor],
    shape,
    normalsOf(batch, samples, frame),
  );
  return { points, normals, indices };
}

/** point = Σ weight·vertex, over the corners of its face. */
function interpolation(
  { vertices, cornersPerFace }: MeshBatch,
  { faces, corners, weights }: Samples,
): LinearMap {
  const dimension = vertices.shape.at(-1)!;
  return {
    apply(values) {
      const points = new Float32Array(faces.length * dimension);
      for (let first = 0, to = 0; first < corners.length; first += cornersPerFace) {
        for (let axis = 0; axis < dimension; axis++) {
          let sum = 0;
          for (let at = first; at < first + cornersPerFace; at++) {
            sum += weights[at] * values[corners[at] * dimension + axis];
          }
          points[to++] = sum;
        }
      }
      return points;
    },
    transpose(dy) {
      const sums = gradientSums.filled(vertices.values.length, 0);
      for (let at = 0, from = 0; at < corners.length; from += dimension) {
        for (const end = at + cornersPerFace; at < end; at++) {
          for (let axis = 0; axis < dimension; axis++) {
            sums[corners[at] * dimension + axis] += weights[at] * dy[from + axis];
          }
        }
      }
      return sums;
    },
  };
}

function normalsOf(
  { vertices, cornersPerFace }: MeshBatch,
  { faces, corners }: Samples,
  frame: FaceFrame,
): HostResult {
  const dimension = vertices.shape.at(-1)!;
  const values = new Float32Array(faces.length * dimension);
  for (let sample = 0, to = 0; sample < faces.length; sample++) {
    const length = frame.load(corners, sample * cornersPerFace);
    for (let axis = 0; axis < dimension; axis++) values[to++] = frame.n[axis] / length;
  }
  const pullBack = (dy: Float32Array): HostResult => {
    const sums = gradientSums.filled(vertices.values.length, 0);
    for (let sample = 0; sample < faces.length; sample++) {
      frame.addNormalGradient(corners, sample * cornersPerFace, dy, sample * dimension, sums);
    }
    return { values: sums };
  };
  return { values, pullBack };
}
