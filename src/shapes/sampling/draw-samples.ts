import type { MeshBatch } from '../../ops/inputs/mesh-input.ts';
import type { FaceFrame } from './face-frame.ts';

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
  mesh: MeshBatch,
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

/** For each face, the sum of the sizes of the faces up to and including it. */
function runningSizes(mesh: MeshBatch, frame: FaceFrame, item: number): Float64Array {
  const { corners, cornersPerFace, vertices } = mesh;
  const { firstRow } = mesh.items[item];
  const sums = new Float64Array(corners.length / cornersPerFace);
  let sum = 0;
  for (let face = 0; face < sums.length; face++) {
    sums[face] = sum += frame.load(corners, face * cornersPerFace, firstRow);
  }
  if (sum > 0) return sums;
  const name = vertices.shape.length === 3 ? `item ${item} of mesh` : 'mesh';
  const measure = cornersPerFace === 3 ? 'an area' : 'a length';
  throw new RangeError(`${name} must have ${measure} above 0 to be sampled, but found 0`);
}

/** `value` is below the last sum. A face of no size repeats a sum, so it is never the first. */
function firstAbove(sums: Float64Array, value: number): number {
  let [low, high] = [0, sums.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sums[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Numbers in [0, 1): a counter, hashed with a key so that nearby seeds give unrelated streams. */
function uniformStream(seed: number): () => number {
  const key = scramble(scramble(Math.floor(seed / 2 ** 32) + 1) ^ seed);
  let counter = 0;
  return () => (scramble(scramble(++counter) ^ key) >>> 0) / 2 ** 32;
}

function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}
