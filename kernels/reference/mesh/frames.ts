/**
 * Gives each face axes of its own: along its base, across it towards the apex, and normal to both.
 * They are orthonormal however thin the face is, so no area is too small. Nothing divides by one.
 */
import { LEAF_SIZE } from '../tree/site-tree.ts';
import type { FaceTree } from './face-tree.ts';
import {
  ACROSS,
  ALONG,
  FACE_CORNERS,
  FACE_STRIDE,
  FRAME_LINES,
  FRAME_ROUNDING,
  HEIGHT,
  LEAST_SQUARE,
  LEFT,
  MOST_LEAN,
  NORMAL,
  NOWHERE,
  ORIGIN,
  RIGHT,
  TOUCH,
} from './layout.ts';

/** Where a face's entry 0 lies. Its others follow `LEAF_SIZE` apart. */
export function frameAt(place: number): number {
  const lane = place % LEAF_SIZE;
  return FRAME_LINES * (place - lane) + lane;
}

export function writeFrames(tree: FaceTree): void {
  const { dimension, size, leafCount, points, faces, frames } = tree;
  const [origin, base, side, along, across, normal] = Array.from(
    { length: 6 },
    () => new Float64Array(3),
  );
  for (let place = 0; place < size; place++) {
    const corners = FACE_STRIDE * place + FACE_CORNERS;
    for (let axis = 0; axis < dimension; axis++) {
      origin[axis] = points[dimension * faces[corners] + axis];
      base[axis] = points[dimension * faces[corners + 1] + axis] - origin[axis];
      side[axis] = points[dimension * faces[corners + 2] + axis] - origin[axis];
    }
    findAxes(base, side, along, across, normal);
    const length = dot(base, along);
    const left = Math.min(length, Math.max(0, dot(side, along)));
    const at = frameAt(place);
    for (let axis = 0; axis < 3; axis++) {
      frames[at + LEAF_SIZE * (ORIGIN + axis)] = origin[axis];
      frames[at + LEAF_SIZE * (ALONG + axis)] = along[axis];
      frames[at + LEAF_SIZE * (ACROSS + axis)] = across[axis];
      frames[at + LEAF_SIZE * (NORMAL + axis)] = normal[axis];
    }
    frames[at + LEAF_SIZE * LEFT] = left;
    frames[at + LEAF_SIZE * RIGHT] = length - left;
    frames[at + LEAF_SIZE * HEIGHT] = Math.max(0, dot(side, across));
    frames[at + LEAF_SIZE * TOUCH] = FRAME_ROUNDING * length * (FRAME_ROUNDING * length);
  }
  for (let spare = size; spare < LEAF_SIZE * leafCount; spare++) {
    frames[frameAt(spare) + LEAF_SIZE * ORIGIN] = NOWHERE;
    frames[frameAt(spare) + LEAF_SIZE * ALONG] = 1;
  }
}

function findAxes(
  base: Float64Array,
  side: Float64Array,
  along: Float64Array,
  across: Float64Array,
  normal: Float64Array,
): void {
  if (!normalize(base, along)) along.set([1, 0, 0]);
  // Of a thin face, this normal is mostly rounding. The second product is still square to the base.
  cross(along, side, normal);
  cross(normal, along, across);
  if (!normalize(across, across) || Math.abs(dot(across, along)) > MOST_LEAN) {
    squareTo(along, across);
  }
  cross(along, across, normal);
}

/** Makes `across` a unit vector square to `along`. Failing that, it points to the right in 2-D. */
function squareTo(along: Float64Array, across: Float64Array): void {
  const lean = dot(across, along);
  for (let axis = 0; axis < 3; axis++) across[axis] -= lean * along[axis];
  if (dot(across, across) < 0.25) {
    const isUpright = Math.abs(along[2]) > 0.5;
    across[0] = isUpright ? 0 : along[1];
    across[1] = isUpright ? along[2] : -along[0];
    across[2] = isUpright ? -along[1] : 0;
  }
  normalize(across, across);
}

/** Returns false, and writes zeros, for a vector that is too short to have a direction. */
function normalize(vector: Float64Array, out: Float64Array): boolean {
  const squared = dot(vector, vector);
  const length = squared < LEAST_SQUARE ? Infinity : Math.sqrt(squared);
  for (let axis = 0; axis < 3; axis++) out[axis] = vector[axis] / length;
  return length < Infinity;
}

export function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Float64Array, b: Float64Array, out: Float64Array): void {
  out[0] = a[1] * b[2] - a[2] * b[1];
  out[1] = a[2] * b[0] - a[0] * b[2];
  out[2] = a[0] * b[1] - a[1] * b[0];
}
