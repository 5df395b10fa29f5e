import type { Reaches } from '../reach/reach-tree.ts';
import { nextRow } from '../tree/site-tree.ts';
import type { Arrangement } from '../tree/build-tree.ts';
import { MESH_REACH } from './layout.ts';

/** Triangles in 3-D, or segments in 2-D or 3-D. There is at least one, and all are finite. */
export interface FaceList {
  readonly dimension: number;
  readonly cornersPerFace: number;
  readonly vertices: Float64Array;
  readonly corners: Int32Array;
}

/** All that is kept of a mesh. Its tables are made from this wherever they are needed. */
export interface Surface extends FaceList {
  /** The faces in tree order, which is that of the site tree over their centres. */
  readonly order: Int32Array;
  /** The power of two that coordinates are divided by. */
  readonly unit: number;
  /** With these, faces fade out of the smooth distance. */
  readonly reaches?: Reaches;
  /** Set if nothing is measured to the faces: they only give a sign, or close the holes of those. */
  readonly role?: 'solid' | 'caps';
}

const LEAST_UNIT = 2 ** -1000;
const bits = new DataView(new ArrayBuffer(8));

/** The greatest power of two that is not above a positive number. */
export function powerOfTwoBelow(value: number): number {
  bits.setFloat64(0, value);
  return 2 ** ((bits.getUint16(0) >> 4) - 1023);
}

export function unitOf({ vertices }: FaceList): number {
  let largest = 0;
  for (let at = 0; at < vertices.length; at++) largest = Math.max(largest, Math.abs(vertices[at]));
  return Math.max(LEAST_UNIT, powerOfTwoBelow(largest || 1) / MESH_REACH);
}

/**
 * The sum of each face's corners. The site tree merges equal points, so each face leans a little
 * towards its first corner, by an amount of its own.
 */
export function centersOf(list: FaceList): Float64Array {
  const { dimension, cornersPerFace, vertices, corners } = list;
  const count = corners.length / cornersPerFace;
  const centers = new Float64Array(count * dimension);
  for (let face = 0, at = 0; face < count; face++, at += cornersPerFace) {
    const lean = face / count / 1024;
    const a = corners[at] * dimension;
    const b = corners[at + 1] * dimension;
    const c = corners[at + cornersPerFace - 1] * dimension;
    for (let axis = 0; axis < dimension; axis++) {
      const first = vertices[a + axis];
      const sum = first + vertices[b + axis] + (cornersPerFace === 3 ? vertices[c + axis] : 0);
      centers[face * dimension + axis] = sum + lean * (first - vertices[b + axis]);
    }
  }
  return centers;
}

/** Every row of an arrangement, with its repeats beside it. */
export function orderOf(arrangement: Arrangement): Int32Array {
  const { rows, repeats } = arrangement;
  if (repeats.length === 0) return rows;
  const order = new Int32Array(repeats.length);
  let place = 0;
  for (const first of rows) {
    for (let row = first; row >= 0; row = nextRow(arrangement, row)) order[place++] = row;
  }
  return order;
}
