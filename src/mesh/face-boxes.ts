/** Boxes over faces, for finding what a ray or another face can meet. The shape is the site tree's. */
import { leafCountFor, nodeEnd, nodeStart } from '../../kernels/reference/tree/site-tree.ts';
import type { FacePlanes } from './face-planes.ts';

/** A box is its low corner and then its high corner. */
export const BOX = 6;
export const HIGH = 3;

export interface FaceBoxes {
  readonly size: number;
  readonly leafCount: number;
  /** The face at each place. */
  readonly order: Int32Array;
  readonly ofPlaces: Float64Array;
  readonly ofNodes: Float64Array;
}

export function boxesOf(planes: FacePlanes, order: Int32Array, padding: number): FaceBoxes {
  const { dimension, corners, points } = planes;
  const size = order.length;
  const leafCount = leafCountFor(size);
  const ofPlaces = new Float64Array(BOX * size);
  const ofNodes = new Float64Array(BOX * 2 * leafCount);
  const tree = { size, leafCount, order, ofPlaces, ofNodes };
  for (let place = 0; place < size; place++) {
    const first = dimension * order[place];
    const a = 3 * corners[first];
    const b = 3 * corners[first + 1];
    const c = 3 * corners[first + dimension - 1];
    for (let axis = 0, at = BOX * place; axis < 3; axis++, at++) {
      // ½(x + y ± |x − y|) has no branch to mispredict, and the padding covers its rounding.
      const sum = points[a + axis] + points[b + axis];
      const spread = Math.abs(points[a + axis] - points[b + axis]);
      const low = (sum - spread) / 2;
      const high = (sum + spread) / 2;
      const last = points[c + axis];
      ofPlaces[at] = (low + last - Math.abs(low - last)) / 2 - padding;
      ofPlaces[at + HIGH] = (high + last + Math.abs(high - last)) / 2 + padding;
    }
  }
  for (let node = 2 * leafCount - 1; node >= 1; node--) {
    if (node < leafCount) enclose(ofNodes, node, ofNodes, 2 * node, 2 * node + 2);
    else enclose(ofNodes, node, ofPlaces, nodeStart(tree, node), nodeEnd(tree, node));
  }
  return tree;
}

function enclose(
  nodes: Float64Array,
  node: number,
  parts: Float64Array,
  start: number,
  end: number,
): void {
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = BOX * start + axis; at < BOX * end; at += BOX) {
      if (parts[at] < low) low = parts[at];
      if (parts[at + HIGH] > high) high = parts[at + HIGH];
    }
    nodes[BOX * node + axis] = low;
    nodes[BOX * node + HIGH + axis] = high;
  }
}
