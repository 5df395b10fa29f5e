import * as tf from '@tensorflow/tfjs-core';
import { powerOfTwoBelow } from '../../kernels/reference/mesh/surface.ts';
import { checkInteger, checkOptions } from '../arguments/checks.ts';
import type { Faces, Mesh } from '../arguments/mesh.ts';
import { boxAround, diagonalOf, magnitudeOf } from '../clouds/box.ts';
import {
  drawSamples,
  fillNormals,
  interpolate,
  type Samples,
} from '../shapes/sampling/draw-samples.ts';
import { FaceFrame } from '../shapes/sampling/face-frame.ts';
import { checkSeed } from '../shapes/sampling/random.ts';
import type { CloudInput } from './inputs/cloud-input.ts';
import { readMeshBatch, type MeshBatch } from './inputs/mesh-input.ts';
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
  /** Each point's weight for each corner of its face, to carry colours or UVs over from the vertices. */
  barycentric: tf.Tensor;
};

/** This many times its own size away, a mesh has lost three of float32's seven digits. */
const FAR_FROM_ORIGIN = 1000;
/** A training loop would repeat the warning at every step. */
let hasWarned = false;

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
  const seed = checkSeed(options.seed);
  checkInteger('count', count, 0);
  const batch = readMeshBatch(mesh, 'mesh');
  const { vertices, cornersPerFace } = batch;
  const dimension = vertices.shape.at(-1)!;
  const frame = new FaceFrame(vertices.values, dimension, cornersPerFace);
  const items = batch.items.map(({ firstRow }, item) => ({
    firstRow,
    name: vertices.shape.length === 3 ? `item ${item} of mesh` : 'mesh',
  }));
  const samples = drawSamples({ ...batch, items }, frame, count, seed);
  warnOfRounding(batch);

  const shape = [...vertices.shape.slice(0, -2), count, dimension];
  const points = linearOp('sampleSurface', vertices, shape, interpolation(batch, samples));
  const indices = tf.tensor(samples.faces, shape.slice(0, -1), 'int32');
  const weights = new Float32Array(samples.weights);
  const barycentric = tf.tensor(weights, [...indices.shape, cornersPerFace]);
  if (cornersPerFace < dimension) return { points, indices, barycentric };
  const normals = hostOp(
    'sampleSurface',
    [vertices.tensor],
    shape,
    normalsOf(batch, samples, frame),
  );
  return { points, normals, indices, barycentric };
}

function warnOfRounding({ items }: MeshBatch): void {
  for (const { data, dimension } of items) {
    if (hasWarned) return;
    const box = boxAround(data, dimension);
    const [magnitude, diagonal] = [magnitudeOf(box), diagonalOf(box)];
    if (magnitude <= FAR_FROM_ORIGIN * diagonal) continue;
    hasWarned = true;
    const step = powerOfTwoBelow(magnitude) * 2 ** -23;
    const [size, rounding] = [diagonal, step].map((x) => Number(x.toPrecision(2)));
    console.warn(
      `sampleSurface: the mesh is ${size} across, and so far from the origin that float32 rounds ` +
        `its samples to steps of ${rounding}. Put its vertices through normalizePoints first, ` +
        'or use samplePoints, which stays in float64.',
    );
  }
}

/** point = Σ weight·vertex, over the corners of its face. */
function interpolation({ vertices, cornersPerFace }: MeshBatch, samples: Samples): LinearMap {
  const { faces, corners, weights } = samples;
  const dimension = vertices.shape.at(-1)!;
  return {
    apply: (values) => interpolate(samples, values, new Float32Array(faces.length * dimension)),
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
  samples: Samples,
  frame: FaceFrame,
): HostResult {
  const { faces, corners } = samples;
  const dimension = vertices.shape.at(-1)!;
  const values = fillNormals(samples, frame, new Float32Array(faces.length * dimension));
  const pullBack = (dy: Float32Array): HostResult => {
    const sums = gradientSums.filled(vertices.values.length, 0);
    for (let sample = 0; sample < faces.length; sample++) {
      frame.addNormalGradient(corners, sample * cornersPerFace, dy, sample * dimension, sums);
    }
    return { values: sums };
  };
  return { values, pullBack };
}
