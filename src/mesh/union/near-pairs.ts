import { LEAF_SIZE, nodeStart } from '../../../kernels/reference/tree/site-tree.ts';
import { BOX, HIGH, type FaceBoxes } from '../face-boxes.ts';

const BATCH_LENGTH = 2 ** 11;

/** Finds each two faces whose boxes overlap, once, and hands them over in batches, end to end. */
export function findNearPairs(
  tree: FaceBoxes,
  take: (pairs: Int32Array, length: number) => void,
): void {
  const { size, leafCount, order, ofNodes, ofPlaces } = tree;
  const pairs = new Int32Array(BATCH_LENGTH + 2 * LEAF_SIZE ** 2);
  const near = new Int32Array(2 * LEAF_SIZE);
  let length = 0;
  /** Lists from `to` on the places of a leaf that overlap a node, and returns the end of the list. */
  const listNear = (leaf: number, node: number, to: number): number => {
    const start = nodeStart(tree, leaf);
    for (let place = start, end = Math.min(size, start + LEAF_SIZE); place < end; place++) {
      near[to] = place;
      to += overlap(ofPlaces, BOX * place, ofNodes, BOX * node);
    }
    return to;
  };
  const compareLeaves = (a: number, b: number): void => {
    const middle = listNear(a, b, 0);
    const end = a === b || middle === 0 ? middle : listNear(b, a, middle);
    let to = length;
    for (let first = 0; first < middle; first++) {
      const place = near[first];
      for (let second = a === b ? first + 1 : middle; second < end; second++) {
        pairs[to] = order[place];
        pairs[to + 1] = order[near[second]];
        to += 2 * overlap(ofPlaces, BOX * place, ofPlaces, BOX * near[second]);
      }
    }
    if (to >= BATCH_LENGTH) take(pairs, to);
    length = to >= BATCH_LENGTH ? 0 : to;
  };
  const compareNodes = (a: number, b: number): void => {
    const higher = Math.min(a, b);
    const other = a + b - higher;
    if (higher >= leafCount) return compareLeaves(a, b);
    for (let child = 2 * higher; child < 2 * higher + 2; child++) {
      if (overlap(ofNodes, BOX * child, ofNodes, BOX * other)) compareNodes(child, other);
    }
  };
  for (let node = 1; node < 2 * leafCount; node++) {
    if (node < leafCount) compareNodes(2 * node, 2 * node + 1);
    else compareLeaves(node, node);
  }
  take(pairs, length);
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
