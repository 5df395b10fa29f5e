/**
 * A face tree, whose tables are laid out as the reference's are. Kernels name a face by
 * the address of its lane in the first line of its leaf's frames.
 */
import {
  BOX_AXIS_STRIDE,
  FACE_CORNERS,
  FACE_STRIDE,
  FRAME_LINES,
} from '../../reference/mesh/layout';
import { DIMENSION } from '../host';
import { intAt } from '../lanes';
import { bottomOf, leafBelow, topOf } from '../tree/four-way';

export const LEAF_FACES = 8;
export const RECORD_BYTES: usize = 4 * FACE_STRIDE;
/** From one entry of a face's frame to the next. */
export const FRAME_LINE: usize = 8 * LEAF_FACES;
export const LEAF_BYTES: usize = FRAME_LINE * FRAME_LINES;

@unmanaged
export class FaceTree {
  unit: f64;
  cornersPerFace: i32;
  leafCount: i32;
  /** Both are for a walk of two levels a step. */
  bottom: i32;
  top: i32;
  points: usize;
  faces: usize;
  boxes: usize;
  frames: usize;
  moments: usize;
}

export function describeFaceTree(
  tree: FaceTree,
  unit: f64,
  cornersPerFace: i32,
  leafCount: i32,
  points: usize,
  faces: usize,
  boxes: usize,
  frames: usize,
  moments: usize,
): void {
  tree.unit = unit;
  tree.cornersPerFace = cornersPerFace;
  tree.leafCount = leafCount;
  tree.bottom = bottomOf(leafCount);
  tree.top = topOf(leafCount);
  tree.points = points;
  tree.faces = faces;
  tree.boxes = boxes;
  tree.frames = frames;
  tree.moments = moments;
}

/** The boxes of a node's four grandchildren. */
// @inline
export function boxesBelow(boxes: usize, node: i32): usize {
  return boxes + <usize>(8 * BOX_AXIS_STRIDE * DIMENSION) * node;
}

// @inline
export function leafAt(tree: FaceTree, node: i32): i32 {
  return leafBelow(node, tree.leafCount, tree.bottom);
}

/** The record of the first face of a leaf. */
// @inline
export function recordsOf(tree: FaceTree, leaf: i32): usize {
  return tree.faces + RECORD_BYTES * LEAF_FACES * leaf;
}

// @inline
export function recordOf(tree: FaceTree, face: usize): usize {
  const offset = face - tree.frames;
  return recordsOf(tree, <i32>(offset / LEAF_BYTES)) + RECORD_BYTES * ((offset % FRAME_LINE) >> 3);
}

/** The byte offset of a corner's vertex, in any table with a float64 for each axis. */
// @inline
export function vertexOf(record: usize, corner: i32): usize {
  return <usize>intAt(record, FACE_CORNERS + corner) * 8 * DIMENSION;
}

// @inline
export function entryOf(face: usize, line: i32): f64 {
  return load<f64>(face + FRAME_LINE * line);
}

export function framesOfTree(tree: FaceTree): usize {
  return tree.frames;
}

export function boxesOfTree(tree: FaceTree): usize {
  return tree.boxes;
}
