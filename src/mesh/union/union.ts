import type { NearestFaces } from '../../../kernels/reference/mesh/batch.ts';
import { longestEdge } from '../../../kernels/reference/mesh/fill-tree.ts';
import { endWeight } from '../../../kernels/reference/mesh/formulas.ts';
import { dot } from '../../../kernels/reference/mesh/frames.ts';
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import { arrangeFaces } from '../../../kernels/runtime/memory/mesh-trees.ts';
import { orient } from '../inside/orient.ts';
import { solidOf, type RepairedSolid } from '../inside/solid.ts';
import { outerSurfaceOf } from './outer-surface.ts';

/** What an index of a union keeps beside the pieces that it measures to. */
export interface Union {
  /** The mesh as it was given, which the sign comes from. */
  readonly mesh: Surface;
  /** For each piece, the row of its face. */
  readonly rows: Int32Array;
}

export function unionOf(given: Surface): { surface: Surface; union: Union; solid: RepairedSolid } {
  const mesh: Surface = { ...given, role: 'solid' };
  const orientation = orient(mesh);
  const solid = solidOf(mesh, orientation);
  const { list, rows } = outerSurfaceOf(mesh, orientation, solid);
  // No face has an area, so none is buried.
  if (rows.length === 0)
    return { surface: given, union: { mesh, rows: given.order.map((_, row) => row) }, solid };
  return { surface: arrangeFaces(list, mesh.unit), union: { mesh, rows }, solid };
}

/** Replaces each nearest piece by its face, and gives the closest point's weights for that. */
export function answerWithFaces(
  { mesh, rows }: Union,
  { index, barycentric }: NearestFaces,
  points: Float64Array,
): void {
  const { dimension, vertices, corners, unit } = mesh;
  const [base, side, offset] = [0, 0, 0].map(() => new Float64Array(3));
  for (let row = 0; row < index.length; row++) {
    if (index[row] < 0) continue;
    const face = dimension * (index[row] = rows[index[row]]);
    // From the longest edge and the height above it, which is stable however thin the face is.
    const first = dimension === 3 ? longestEdge(vertices, corners, face) : 0;
    const second = (first + 1) % dimension;
    const third = (first + 2) % dimension;
    for (let axis = 0; axis < dimension; axis++) {
      const origin = vertices[dimension * corners[face + first] + axis];
      base[axis] = (vertices[dimension * corners[face + second] + axis] - origin) / unit;
      side[axis] = (vertices[dimension * corners[face + third] + axis] - origin) / unit;
      offset[axis] = (points[dimension * row + axis] - origin) / unit;
    }
    const foot = takeShareOf(base, side);
    const along = takeShareOf(base, offset);
    const apex = Math.min(1, Math.max(0, takeShareOf(side, offset)));
    const end = endWeight(along - foot, apex, foot, 1);
    barycentric[dimension * row + third] = apex;
    barycentric[dimension * row + second] = end;
    barycentric[dimension * row + first] = 1 - apex - end;
  }
}

/** Takes from a vector the multiple of a direction that leaves it square to that, and returns the factor. */
function takeShareOf(direction: Float64Array, vector: Float64Array): number {
  const share = dot(direction, vector) / dot(direction, direction) || 0;
  for (let axis = 0; axis < 3; axis++) vector[axis] -= share * direction[axis];
  return share;
}
