import { LEAF_SIZE, nodeStart } from '../../../kernels/reference/tree/site-tree.ts';
import { BOX, HIGH, type FaceBoxes } from '../face-boxes.ts';

/** Visits each two faces whose boxes overlap, once. */
export function forEachNearPair(tree: FaceBoxes, visit: (a: number, b: number) => void): void {
  const { size, leafCount, order, ofNodes, ofPlaces } = tree;
  const near = new Int32Array(LEAF_SIZE);
  const compareLeaves = (a: number, b: number): void => {
    const startA = nodeStart(tree, a);
    const startB = nodeStart(tree, b);
    let count = 0;
    for (let place = startB, end = Math.min(size, startB + LEAF_SIZE); place < end; place++) {
      near[count] = place;
      count += overlap(ofPlaces, BOX * place, ofNodes, BOX * a);
    }
    if (count === 0) return;
    for (let place = startA, end = Math.min(size, startA + LEAF_SIZE); place < end; place++) {
      if (!overlap(ofPlaces, BOX * place, ofNodes, BOX * b)) continue;
      for (let at = a === b ? place - startA + 1 : 0; at < count; at++) {
        if (overlap(ofPlaces, BOX * place, ofPlaces, BOX * near[at]))
          visit(order[place], order[near[at]]);
      }
    }
  };
  const compareNodes = (a: number, b: number): void => {
    if (!overlap(ofNodes, BOX * a, ofNodes, BOX * b)) return;
    const higher = Math.min(a, b);
    if (higher >= leafCount) return compareLeaves(a, b);
    compareNodes(2 * higher, a + b - higher);
    compareNodes(2 * higher + 1, a + b - higher);
  };
  for (let node = 1; node < 2 * leafCount; node++) {
    if (node < leafCount) compareNodes(2 * node, 2 * node + 1);
    else compareLeaves(node, node);
  }
}

/** 1 or 0, with no branch to mispredict. */
function overlap(boxes: Float64Array, a: number, others: Float64Array, b: number): number {
  return (
    +(boxes[a] <= others[b + HIGH]) &
    +(others[b] <= boxes[a + HIGH]) &
    +(boxes[a + 1] <= others[b + HIGH + 1]) &
    +(others[b + 1] <= boxes[a + HIGH + 1]) &
    +(boxes[a + 2] <= others[b + HIGH + 2]) &
    +(others[b + 2] <= boxes[a + HIGH + 2])
  );
}
