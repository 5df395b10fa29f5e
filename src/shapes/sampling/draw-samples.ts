import { powerOfTwoBelow } from '../../../kernels/reference/mesh/surface.ts';
import type { FloatArray } from '../../../kernels/reference/queries.ts';
import type { FaceFrame } from './face-frame.ts';
import { uniformNumbers } from './random.ts';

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

/** Independent samples, uniform by area or length, `count` of each item. In face order, all that follows reads memory in order. */
export function drawSamples(
  mesh: SampledMeshes,
  frame: FaceFrame,
  count: number,
  seed: number,
  inFaceOrder = false,
): Samples {
  const { cornersPerFace, items } = mesh;
  const faces = new Int32Array(items.length * count);
  const corners = new Int32Array(faces.length * cornersPerFace);
  // A sample's first number picks its face. The others then make way for its weights.
  const weights = uniformNumbers(seed, corners.length);
  items.forEach(({ firstRow }, item) => {
    const [first, end] = [item * count, (item + 1) * count];
    const own = weights.subarray(first * cornersPerFace, end * cornersPerFace);
    pickFaces(runningSizes(mesh, frame, item), own, faces.subarray(first, end));
    if (inFaceOrder) faces.subarray(first, end).sort();
    for (let sample = first, at = first * cornersPerFace; sample < end; sample++) {
      for (let corner = 0; corner < cornersPerFace; corner++) {
        corners[at++] = firstRow + mesh.corners[faces[sample] * cornersPerFace + corner];
      }
    }
  });
  for (let at = 0; at < weights.length; at += cornersPerFace) {
    // Sorted uniform numbers cut [0, 1] into parts that are uniform on the simplex.
    const first = weights[at + 1];
    const second = cornersPerFace === 3 ? weights[at + 2] : 1;
    weights[at] = Math.min(first, second);
    weights[at + 1] = Math.abs(first - second);
    if (cornersPerFace === 3) weights[at + 2] = 1 - Math.max(first, second);
  }
  return { faces, corners, weights };
}

/**
 * For the first number of each sample, the first face whose sum is above that share of the total. A face
 * of no size repeats a sum, so it is never the first. A table of even shares says where to start looking.
 */
function pickFaces(sums: Float64Array, numbers: Float64Array, faces: Int32Array): void {
  const total = sums[sums.length - 1];
  // A power of two, so that no share is rounded into the next entry.
  const starts = new Int32Array(powerOfTwoBelow(Math.min(sums.length, faces.length + 1)));
  for (let entry = 0, face = 0; entry < starts.length; entry++) {
    while (sums[face] <= (entry / starts.length) * total) face++;
    starts[entry] = face;
  }
  const stride = numbers.length / faces.length;
  for (let sample = 0; sample < faces.length; sample++) {
    faces[sample] = starts[Math.floor(numbers[sample * stride] * starts.length)];
  }
  for (let sample = 0; sample < faces.length; sample++) {
    while (sums[faces[sample]] <= numbers[sample * stride] * total) faces[sample]++;
  }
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
  // Below the normal numbers, a share of the sum could round up to all of it.
  if (sum > 2 ** -1022) return sums;
  const measure = cornersPerFace === 3 ? 'an area' : 'a length';
  throw new RangeError(`${name} must have ${measure} above 0 to be sampled, but found 0`);
}
