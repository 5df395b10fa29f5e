import type { FloatArray } from '../../../kernels/reference/queries.ts';
import { firstAbove } from '../sorted.ts';
import type { FaceFrame } from './face-frame.ts';
import { uniformStream } from './random.ts';

/** Meshes that share their faces. */
export interface SampledMeshes {
  readonly corners: Int32Array;
  readonly cornersPerFace: number;
  /** Where the vertices of each begin, and what an error calls it. */
  readonly items: readonly { readonly firstRow: number; readonly name: string }[];
}

/** Places on a batch of meshes, the items end to end. */
export interface Samples {
  readonly faces: Int32Array;
  /** For each corner of each sample's face, its vertex's row in the whole batch. */
  readonly corners: Int32Array;
  /** The barycentric weight of each of those corners. */
  readonly weights: Float64Array;
}

/** Independent samples, uniform by area or length, `count` of each item. */
export function drawSamples(
  mesh: SampledMeshes,
  frame: FaceFrame,
  count: number,
  seed: number,
): Samples {
  const { cornersPerFace, items } = mesh;
  const random = uniformStream(seed);
  const faces = new Int32Array(items.length * count);
  const corners = new Int32Array(faces.length * cornersPerFace);
  const weights = new Float64Array(corners.length);
  items.forEach(({ firstRow }, item) => {
    const sums = runningSizes(mesh, frame, item);
    for (let sample = item * count; sample < (item + 1) * count; sample++) {
      // A face of no size repeats a sum, so it is never the first.
      const face = firstAbove(sums, random() * sums[sums.length - 1]);
      const at = sample * cornersPerFace;
      faces[sample] = face;
      for (let corner = 0; corner < cornersPerFace; corner++) {
        corners[at + corner] = firstRow + mesh.corners[face * cornersPerFace + corner];
      }
      // Sorted uniform numbers cut [0, 1] into parts that are uniform on the simplex.
      const first = random();
      const second = cornersPerFace === 3 ? random() : 1;
      weights[at] = Math.min(first, second);
      weights[at + 1] = Math.abs(first - second);
      if (cornersPerFace === 3) weights[at + 2] = 1 - Math.max(first, second);
    }
  });
  return { faces, corners, weights };
}

/** Fills `points` with Σ weight·vertex, over the corners of each sample's face. */
export function interpolate<Out extends FloatArray>(
  { faces, corners, weights }: Samples,
  vertices: FloatArray,
  points: Out,
): Out {
  const cornersPerFace = corners.length / faces.length;
  const dimension = points.length / faces.length;
  for (let first = 0, to = 0; first < corners.length; first += cornersPerFace) {
    for (let axis = 0; axis < dimension; axis++) {
      // Measured from the first corner, which keeps the digits of survey coordinates.
      const start = vertices[corners[first] * dimension + axis];
      let step = 0;
      for (let at = first + 1; at < first + cornersPerFace; at++) {
        step += weights[at] * (vertices[corners[at] * dimension + axis] - start);
      }
      points[to++] = start + step;
    }
  }
  return points;
}

/** Fills `normals` with the unit normal of each sample's face. */
export function fillNormals<Out extends FloatArray>(
  { faces, corners }: Omit<Samples, 'weights'>,
  frame: FaceFrame,
  normals: Out,
): Out {
  const cornersPerFace = corners.length / faces.length;
  const dimension = normals.length / faces.length;
  for (let at = 0, to = 0; at < corners.length; at += cornersPerFace) {
    const length = frame.load(corners, at);
    for (let axis = 0; axis < dimension; axis++) normals[to++] = frame.n[axis] / length;
  }
  return normals;
}

/** For each face, the sum of the sizes of the faces up to and including it. */
function runningSizes(mesh: SampledMeshes, frame: FaceFrame, item: number): Float64Array {
  const { corners, cornersPerFace } = mesh;
  const { firstRow, name } = mesh.items[item];
  const sums = new Float64Array(corners.length / cornersPerFace);
  let sum = 0;
  for (let face = 0; face < sums.length; face++) {
    sums[face] = sum += frame.load(corners, face * cornersPerFace, firstRow);
  }
  if (sum > 0) return sums;
  const measure = cornersPerFace === 3 ? 'an area' : 'a length';
  throw new RangeError(`${name} must have ${measure} above 0 to be sampled, but found 0`);
}
