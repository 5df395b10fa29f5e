/** A tree of boxes over faces, in the shape of the site tree. `layout.ts` describes its tables. */
import { BOX_AXIS_STRIDE, BOX_HIGH, BOX_LOW } from './layout.ts';

export interface FaceTables {
  /** The vertices, divided by the unit. */
  readonly points: Float64Array;
  readonly faces: Int32Array;
  readonly boxes: Float64Array;
  /** A surface with a `role` has no frames, and only caps have moments. */
  readonly frames: Float64Array;
  readonly moments: Float64Array;
}

export interface FaceTree extends FaceTables {
  readonly dimension: number;
  readonly cornersPerFace: number;
  readonly unit: number;
  readonly size: number;
  readonly leafCount: number;
}

/** Where the first axis of a node's box lies. */
export function boxAt(dimension: number, node: number): number {
  return BOX_AXIS_STRIDE * dimension * (node >> 2) + (node & 3);
}

export function squaredToBox(tree: FaceTree, node: number, point: Float64Array): number {
  const { dimension, boxes } = tree;
  let sum = 0;
  for (let axis = 0, at = boxAt(dimension, node); axis < dimension; axis++) {
    const gap = Math.max(0, boxes[at + BOX_LOW] - point[axis], point[axis] - boxes[at + BOX_HIGH]);
    sum += gap * gap;
    at += BOX_AXIS_STRIDE;
  }
  return sum;
}
