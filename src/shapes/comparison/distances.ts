/** The exact distances from the points of each shape to the other shape. */
import { findAllNeighbors } from '../../../kernels/runtime/calls/cloud-neighbors.ts';
import { magnitudeOf } from '../../clouds/box.ts';
import { hasSides } from '../../mesh/arguments.ts';
import type { MeshIndex } from '../../mesh/mesh-index.ts';
import { faceNormals } from '../face-normals.ts';
import type { Indexes } from '../indexes.ts';
import { takeRows } from '../rows.ts';
import { boxOf, isSurface, type FlatCloud, type FlatShape, type FlatSurface } from '../shape.ts';

export interface Direction {
  readonly source: FlatCloud;
  readonly target: FlatShape;
}

export interface Measured {
  readonly distances: Float64Array;
  /** The target's normal at the nearest place to each point, if both have normals. */
  readonly normals?: Float64Array;
}

/** A point that was put on a face is off it by up to this share of its largest coordinate. */
const ROUNDING = 2 ** -49;

export function measure(directions: readonly Direction[], indexes: Indexes): Measured[] {
  // In one call, so that two clouds each get one tree for both directions.
  const toClouds = directions.filter(({ target }) => !isSurface(target));
  const found = findAllNeighbors(toClouds as { source: FlatCloud; target: FlatCloud }[], 1, false);
  return directions.map(({ source, target }) => {
    if (isSurface(target)) return toSurface(source, target, indexes.ofSurface(target));
    const { rows, squared } = found.shift()!;
    const normals = source.normals && target.normals;
    return {
      distances: squared.map(Math.sqrt),
      normals: normals && takeRows(normals, target.dimension, rows),
    };
  });
}

function toSurface(source: FlatCloud, target: FlatSurface, index: MeshIndex): Measured {
  const { index: faces, distance } = index.nearest(source);
  const rounding = ROUNDING * magnitudeOf(boxOf(target));
  return {
    distances: distance.map((d) => (d > rounding ? d : 0)),
    normals: source.normals && hasSides(target) ? faceNormals(target, faces) : undefined,
  };
}
