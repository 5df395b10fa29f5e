/**
 * The generalised winding number w: the share of all directions in which a point sees the back of a
 * face, less that in which it sees the front. A mesh with its caps is closed, so its w is the whole
 * number that one ray counts. What the caps add to that is then taken away again.
 */
import { nodeEnd, nodeStart } from '../tree/site-tree.ts';
import { boxAt, squaredToBox, type FaceTree } from './face-tree.ts';
import {
  edgeCrossing,
  FIRST_TOLERANCE,
  nextTolerance,
  segmentShare,
  triangleCrossing,
  triangleShare,
} from './formulas.ts';
import {
  BOX_AXIS_STRIDE,
  BOX_HIGH,
  BOX_LOW,
  CENTER,
  DIPOLE,
  FACE_CORNERS,
  FACE_STRIDE,
  INERTIA,
  MOMENT_STRIDE,
  SKEW,
  SPREAD,
} from './layout.ts';

/** Inside is where the winding number of these faces is beyond ½. */
export interface Solid<Faces> {
  readonly faces: Faces;
  /** The faces that close its holes, if it has any. */
  readonly caps?: Faces;
}

type Formula = (...coordinates: number[]) => number;

/** w, closely enough to be on the right side of ±`INSIDE`. */
export function windingNumber({ faces, caps }: Solid<FaceTree>, point: Float64Array): number {
  if (!caps) return countCrossings(faces, point);
  const closed = countCrossings(faces, point) + countCrossings(caps, point);
  for (let tolerance = FIRST_TOLERANCE; ;) {
    const sum = { share: 0, error: 0 };
    addShare(caps, point, tolerance, sum);
    tolerance = nextTolerance(tolerance, closed - sum.share, sum.error);
    if (tolerance < 0) return closed - sum.share;
  }
}

/** Along the ray from the point in the direction of x. */
function countCrossings(tree: FaceTree, point: Float64Array, node = 1): number {
  const { dimension, boxes, leafCount } = tree;
  if (node >= leafCount)
    return sumOverLeaf(tree, node, point, dimension === 3 ? triangleCrossing : edgeCrossing);
  let count = 0;
  for (const child of [2 * node, 2 * node + 1]) {
    const isMet = point.every((x, axis) => {
      const at = boxAt(dimension, child) + BOX_AXIS_STRIDE * axis;
      return x <= boxes[at + BOX_HIGH] && (axis === 0 || boxes[at + BOX_LOW] <= x);
    });
    if (isMet) count += countCrossings(tree, point, child);
  }
  return count;
}

/**
 * From afar a node is a dipole, whose share is (c − x)·∫n dA / (S·|c − x|ᴰ), where S is 2π or 4π. That
 * is off by at most ∫|y − c| dA / (2π·gapᴰ), with the gap to the node's box. It is also off by at most
 * the next term of the series and the remainder after that, which is the less for a flat or distant node.
 */
function addShare(
  caps: FaceTree,
  point: Float64Array,
  tolerance: number,
  sum: { share: number; error: number },
  node = 1,
): void {
  const { dimension, moments, leafCount } = caps;
  if (node >= leafCount) {
    sum.share += sumOverLeaf(caps, node, point, dimension === 3 ? triangleShare : segmentShare);
    return;
  }
  for (const child of [2 * node, 2 * node + 1]) {
    const at = MOMENT_STRIDE * child;
    const gap = Math.sqrt(squaredToBox(caps, child, point));
    const toCenter = point.map((x, axis) => moments[at + CENTER + axis] - x);
    const falloff = 1 / (2 * Math.PI * (dimension - 1) * Math.hypot(...toCenter) ** dimension);
    const nearFalloff = 1 / (2 * Math.PI * gap ** dimension);
    const remainder = (((dimension / 2) * moments[at + INERTIA]) / gap) * nearFalloff;
    const error = Math.min(
      moments[at + SPREAD] * nearFalloff,
      moments[at + SKEW] * falloff + remainder,
    );
    if (!(error < tolerance)) {
      addShare(caps, point, tolerance, sum, child);
      continue;
    }
    const flux = toCenter.reduce((dot, x, axis) => dot + x * moments[at + DIPOLE + axis], 0);
    sum.share += flux * falloff;
    sum.error += error;
  }
}

/** `formula` gets the coordinates of a face's corners, measured from the point. */
function sumOverLeaf(tree: FaceTree, leaf: number, point: Float64Array, formula: Formula): number {
  const { dimension, faces, points } = tree;
  const coordinates: number[] = [];
  let sum = 0;
  for (let place = nodeStart(tree, leaf), end = nodeEnd(tree, leaf); place < end; place++) {
    for (let corner = 0, at = 0; corner < dimension; corner++) {
      const vertex = faces[FACE_STRIDE * place + FACE_CORNERS + corner];
      for (let axis = 0; axis < dimension; axis++)
        coordinates[at++] = points[dimension * vertex + axis] - point[axis];
    }
    sum += formula(...coordinates);
  }
  return sum;
}
