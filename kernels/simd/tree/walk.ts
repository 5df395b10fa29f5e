/** A depth-first walk for one point, nearer child first. */
import { heartbeat, PENDING, Scratch } from '../scratch';
import { measureChildren } from './measure';
import { blockOfLeaf, Tree } from './site-tree';

// An entry of the stack.
const GAP = 0;
const NODE = 8;
const ENTRY_BYTES = 16;

let stackTop: usize;

// @inline
export function startWalk(): void {
  heartbeat();
  stackTop = Scratch.at + PENDING + ENTRY_BYTES;
  store<f64>(Scratch.at + PENDING, 0, GAP);
  store<i32>(Scratch.at + PENDING, 1, NODE);
}

/** The next block whose box is nearer than `bound`, or 0 when there is none. */
// @inline
export function nextBlock<T>(tree: Tree, point: usize, bound: f64, manhattan: bool = false): usize {
  const leafCount = tree.leafCount;
  const bottom = Scratch.at + PENDING;
  let top = stackTop;
  while (top > bottom) {
    top -= ENTRY_BYTES;
    let gap = load<f64>(top, GAP);
    let node = load<i32>(top, NODE);
    while (gap < bound) {
      if (node >= leafCount) {
        stackTop = top;
        return blockOfLeaf(tree, node);
      }
      const gaps = measureChildren<T>(tree, node, point, manhattan);
      const left = f64x2.extract_lane(gaps, 0);
      const right = f64x2.extract_lane(gaps, 1);
      // A branch, because sorted queries mostly turn the same way, and then no level waits for the last.
      if (left > right) {
        top = postpone(top, 2 * node, left, bound);
        node = 2 * node + 1;
        gap = right;
      } else {
        top = postpone(top, 2 * node + 1, right, bound);
        node = 2 * node;
        gap = left;
      }
    }
  }
  return 0;
}

// @inline
function postpone(top: usize, node: i32, gap: f64, bound: f64): usize {
  store<f64>(top, gap, GAP);
  store<i32>(top, node, NODE);
  return top + ENTRY_BYTES * <usize>(bound > gap);
}
