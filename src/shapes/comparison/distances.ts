/** The exact distances from the points of each shape to the other shape. */
import { MESH_REACH } from '../../../kernels/reference/mesh/layout.ts';
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import { findAllNeighbors } from '../../../kernels/runtime/calls/cloud-neighbors.ts';
import { nearestInMesh } from '../../../kernels/runtime/calls/mesh-queries.ts';
import { hasSides } from '../../mesh/arguments.ts';
import { ROUNDING } from '../../mesh/face-planes.ts';
import { surfaceOf } from '../../mesh/mesh-index.ts';
import { faceNormals } from '../face-normals.ts';
import type { Indexes } from '../indexes.ts';
import { takeRows } from '../rows.ts';
import { isSurface, type FlatCloud, type FlatShape } from '../shape.ts';

export interface Direction {
  readonly source: FlatCloud;
  readonly target: FlatShape;
}

export interface Measured {
  readonly distances: Float64Array;
  /** The target's normal at the nearest place to each point, if both have normals. */
  readonly normals?: Float64Array;
}

export function measure(directions: readonly Direction[], indexes: Indexes): Measured[] {
  // In one call, so that two clouds each get one tree for both directions.
  const toClouds = directions.filter(({ target }) => !isSurface(target));
  const found = findAllNeighbors(toClouds as { source: FlatCloud; target: FlatCloud }[], 1, false);
  return directions.map(({ source, target }) => {
    if (isSurface(target)) return toSurface(source, surfaceOf(indexes.ofSurface(target)));
    const { rows, squared } = found.shift()!;
    const normals = source.normals && target.normals;
    return {
      distances: squared.map(Math.sqrt),
      normals: normals && takeRows(normals, target.dimension, rows),
    };
  });
}

/** For a union, `surface` is its outer pieces. */
function toSurface(source: FlatCloud, surface: Surface): Measured {
  const count = source.data.length / source.dimension;
  const [faces, distances] = [new Int32Array(count), new Float64Array(count)];
  const barycentric = new Float64Array(count * surface.cornersPerFace);
  nearestInMesh(surface, source.data, { index: faces, distance: distances, barycentric });
  // A point that was put on a face is off it by its rounding, and must read 0.
  const mostRounding = 2 * ROUNDING * MESH_REACH * surface.unit;
  for (let row = 0; row < count; row++) {
    if (distances[row] > mostRounding) continue;
    if (distances[row] <= ROUNDING * magnitudeOfFace(surface, faces[row])) distances[row] = 0;
  }
  const hasNormals = source.normals && hasSides(surface);
  return { distances, normals: hasNormals ? faceNormals(surface, faces) : undefined };
}

function magnitudeOfFace(
  { vertices, corners, cornersPerFace, dimension }: Surface,
  face: number,
): number {
  let largest = 0;
  for (let at = face * cornersPerFace; at < (face + 1) * cornersPerFace; at++) {
    for (let axis = 0; axis < dimension; axis++) {
      largest = Math.max(largest, Math.abs(vertices[corners[at] * dimension + axis]));
    }
  }
  return largest;
}
