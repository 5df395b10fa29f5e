/** Makes a face tree's tables from a surface. */
import { LEAF_SIZE, leafCountFor, nodeEnd, nodeStart } from '../tree/site-tree.ts';
import { boxAt, type FaceTables, type FaceTree } from './face-tree.ts';
import { writeFrames } from './frames.ts';
import {
  BOX_AXIS_STRIDE,
  BOX_HIGH,
  BOX_LOW,
  BOX_PADDING,
  FACE_CORNERS,
  FACE_ROW,
  FACE_STRIDE,
  FACE_TURN,
  FRAME_LINES,
  MOMENT_STRIDE,
  NOWHERE,
} from './layout.ts';
import { writeMoments } from './moments.ts';
import type { Surface } from './surface.ts';

/** The first node of the lowest level. */
export function bottomOf(leafCount: number): number {
  return 2 ** (32 - Math.clz32(leafCount - 1));
}

export function tableLengths(surface: Surface): Record<keyof FaceTables, number> {
  const { dimension, vertices, order, role } = surface;
  const leafCount = leafCountFor(order.length);
  return {
    points: vertices.length,
    faces: FACE_STRIDE * LEAF_SIZE * leafCount,
    boxes: BOX_AXIS_STRIDE * dimension * Math.ceil(bottomOf(leafCount) / 2),
    frames: role ? 0 : FRAME_LINES * LEAF_SIZE * leafCount,
    moments: role === 'caps' ? MOMENT_STRIDE * 2 * bottomOf(leafCount) : 0,
  };
}

export function fillTree(surface: Surface): FaceTree {
  const { dimension, cornersPerFace, vertices, order, unit } = surface;
  const lengths = tableLengths(surface);
  const tree = {
    dimension,
    cornersPerFace,
    unit,
    size: order.length,
    leafCount: leafCountFor(order.length),
    points: vertices.map((x) => x / unit),
    faces: new Int32Array(lengths.faces),
    boxes: new Float64Array(lengths.boxes),
    frames: new Float64Array(lengths.frames),
    moments: new Float64Array(lengths.moments),
  };
  writeFaces(surface, tree);
  writeBoxes(tree);
  if (surface.role === 'caps') writeMoments(tree);
  if (!surface.role) writeFrames(tree);
  return tree;
}

/** Spare places hold a face that is one point, which no ray crosses. */
function writeFaces({ corners, order }: Surface, tree: FaceTree): void {
  const { cornersPerFace, points, faces } = tree;
  for (let place = 0, at = 0; place < order.length; place++, at += FACE_STRIDE) {
    const first = cornersPerFace * order[place];
    const turn = cornersPerFace === 3 ? longestEdge(points, corners, first) : 0;
    for (let corner = 0, from = turn; corner < 3; corner++) {
      faces[at + FACE_CORNERS + corner] = corners[first + from];
      if (++from === cornersPerFace) from = 0;
    }
    faces[at + FACE_ROW] = order[place];
    faces[at + FACE_TURN] = turn;
  }
  faces.fill(corners[0], FACE_STRIDE * order.length);
}

/** The corner at which a triangle's longest edge starts. */
export function longestEdge(points: Float64Array, corners: Int32Array, first: number): number {
  let ab = 0;
  let bc = 0;
  let ca = 0;
  for (let axis = 0; axis < 3; axis++) {
    const a = points[3 * corners[first] + axis];
    const b = points[3 * corners[first + 1] + axis];
    const c = points[3 * corners[first + 2] + axis];
    ab += (b - a) * (b - a);
    bc += (c - b) * (c - b);
    ca += (a - c) * (a - c);
  }
  return ab >= bc && ab >= ca ? 0 : bc >= ca ? 1 : 2;
}

/**
 * From the leaves up. The SIMD kernels go down two levels at a time, to the lowest. So a leaf above
 * that level has itself as its only child, and they never look at the root's own box.
 */
function writeBoxes(tree: FaceTree): void {
  const { dimension, leafCount, boxes } = tree;
  boxes.fill(NOWHERE);
  for (let node = 2 * leafCount - 1; node >= leafCount; node--) {
    fitLeaf(tree, node);
    if (node < bottomOf(leafCount)) joinBoxes(boxes, dimension, 2 * node, node, node);
  }
  for (let node = leafCount - 1; node > 1; node--)
    joinBoxes(boxes, dimension, node, 2 * node, 2 * node + 1);
}

function fitLeaf(tree: FaceTree, node: number): void {
  const { dimension, points, faces, boxes } = tree;
  const [start, end] = [FACE_STRIDE * nodeStart(tree, node), FACE_STRIDE * nodeEnd(tree, node)];
  const box = boxAt(dimension, node);
  let largest = 0;
  for (let axis = 0; axis < dimension; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let face = start + FACE_CORNERS; face < end; face += FACE_STRIDE) {
      for (let corner = face; corner < face + 3; corner++) {
        const x = points[dimension * faces[corner] + axis];
        if (x < low) low = x;
        if (x > high) high = x;
      }
    }
    boxes[box + BOX_AXIS_STRIDE * axis + BOX_LOW] = low;
    boxes[box + BOX_AXIS_STRIDE * axis + BOX_HIGH] = high;
    largest = Math.max(largest, -low, high);
  }
  for (let axis = 0; axis < dimension; axis++) {
    boxes[box + BOX_AXIS_STRIDE * axis + BOX_LOW] -= BOX_PADDING * largest;
    boxes[box + BOX_AXIS_STRIDE * axis + BOX_HIGH] += BOX_PADDING * largest;
  }
}

function joinBoxes(
  boxes: Float64Array,
  dimension: number,
  node: number,
  left: number,
  right: number,
): void {
  const [to, a, b] = [boxAt(dimension, node), boxAt(dimension, left), boxAt(dimension, right)];
  for (let at = 0; at < BOX_AXIS_STRIDE * dimension; at += BOX_AXIS_STRIDE) {
    boxes[to + at + BOX_LOW] = Math.min(boxes[a + at + BOX_LOW], boxes[b + at + BOX_LOW]);
    boxes[to + at + BOX_HIGH] = Math.max(boxes[a + at + BOX_HIGH], boxes[b + at + BOX_HIGH]);
  }
}
