/** Splits each node at the median of its widest axis, with the steps of the reference. */
import { DIMENSION } from '../host';
import { intAt, setInt } from '../lanes';
import { GRADIENT, heartbeat, POINT, Scratch } from '../scratch';
import { pointBytes, rowOfPoint } from './distinct-rows';
import { blockAt, blockSize, endBlock, firstBlock, LINE, nodeBytes, Tree } from './site-tree';

/** Beyond this, the sum of 64 squares could overflow float32. */
const NARROW_LIMIT: f64 = 1e17;

/** The corners of the box at hand. */
const LOW = POINT;
const HIGH = GRADIENT + 64;

export function countLeaves<T>(tree: Tree): void {
  tree.leafCount = (tree.size + blockSize<T>() - 1) / blockSize<T>();
  tree.bottom = 1 << (32 - clz(max(1, tree.leafCount) - 1));
}

/** Arranges `levels` levels from `node` down. Points that are `ordered` only get boxes and blocks. */
export function arrange<T>(tree: Tree, node: i32, levels: i32, ordered: bool): void {
  if (levels == 0 || node >= 2 * tree.leafCount) return;
  const start = blockSize<T>() * firstBlock(tree, node);
  const end = min(tree.size, blockSize<T>() * endBlock(tree, node));
  const axis = fitBox<T>(tree, node, pointAt<T>(tree, start), pointAt<T>(tree, end));
  if (node >= tree.leafCount) {
    writeBlock<T>(tree, start, end);
    return;
  }
  if (!ordered) {
    const median = blockSize<T>() * firstBlock(tree, 2 * node + 1);
    selectMedian<T>(tree, start, end, median, sizeof<T>() * axis, node);
  }
  arrange<T>(tree, 2 * node, levels - 1, ordered);
  arrange<T>(tree, 2 * node + 1, levels - 1, ordered);
}

// @inline
function pointAt<T>(tree: Tree, place: i32): usize {
  return tree.points + pointBytes<T>() * place;
}

/** Writes the node's box, and returns its widest axis. */
function fitBox<T>(tree: Tree, node: i32, first: usize, end: usize): i32 {
  const low = Scratch.at + LOW;
  const high = Scratch.at + HIGH;
  const last = end - pointBytes<T>();
  for (let at: usize = 0; at < sizeof<T>() * DIMENSION; at += 16) {
    let least = v128.load(last + at);
    let most = least;
    for (let point = first + at; point < last; point += 2 * pointBytes<T>()) {
      const a = v128.load(point);
      const b = v128.load(point + pointBytes<T>());
      least = v128.pmin<T>(least, v128.pmin<T>(a, b));
      most = v128.pmax<T>(most, v128.pmax<T>(a, b));
    }
    v128.store(low + at, least);
    v128.store(high + at, most);
  }
  const ends = tree.boxes + nodeBytes<T>() * (node >> 1) + sizeof<T>() * (node & 1);
  let widest = 0;
  let width: f64 = 0;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const from = load<T>(low + sizeof<T>() * axis);
    const to = load<T>(high + sizeof<T>() * axis);
    store<T>(ends + 4 * sizeof<T>() * axis, from);
    store<T>(ends + 4 * sizeof<T>() * axis, to, 2 * sizeof<T>());
    widest = select(axis, widest, <f64>to - <f64>from > width);
    width = max(width, <f64>to - <f64>from);
    if (node == 1 && sizeof<T>() == 4 && max(-(<f64>from), <f64>to) > NARROW_LIMIT)
      tree.needsWide = true;
  }
  return widest;
}

/** Quickselect on the coordinate at byte `key` of each point. */
function selectMedian<T>(
  tree: Tree,
  first: i32,
  end: i32,
  median: i32,
  key: usize,
  seed: u32,
): void {
  while (first < median && median < end) {
    heartbeat();
    const count = <u64>(end - first);
    seed = seed * 1664525 + 1013904223;
    const third = <i32>(count / 3);
    const sample = pointAt<T>(tree, first + <i32>((<u64>(seed >> 16) * <u64>third) >> 16)) + key;
    const a = v128.load_splat<T>(sample);
    const b = v128.load_splat<T>(sample + pointBytes<T>() * third);
    const c = v128.load_splat<T>(sample + 2 * pointBytes<T>() * third);
    const pivot = v128.pmax<T>(v128.pmin<T>(a, b), v128.pmin<T>(v128.pmax<T>(a, b), c));
    let split = partition<T>(tree, first, end, key, pivot, false);
    if (split == first) {
      split = partition<T>(tree, first, end, key, pivot, true);
      if (median <= split) return;
    }
    end = select(split, end, split > median);
    first = select(first, split, split > median);
  }
}

/** Moves the points below the pivot to the front, with no branch, and returns where they end. */
// @inline
function partition<T>(
  tree: Tree,
  first: i32,
  end: i32,
  key: usize,
  pivot: v128,
  orEqual: bool,
): i32 {
  let front = pointAt<T>(tree, first);
  // The start of the point at the front stays in registers. Loading it would wait for its store.
  let heldA = v128.load(front);
  let heldB = v128.load(front, 16);
  for (let point = front, stop = pointAt<T>(tree, end); point < stop; point += pointBytes<T>()) {
    const x = v128.load_splat<T>(point + key);
    const isBelow = orEqual ? v128.le<T>(x, pivot) : v128.lt<T>(x, pivot);
    heldA = swapVector<T>(point, front, heldA, isBelow);
    if (pointBytes<T>() > 16) heldB = swapVector<T>(point + 16, front + 16, heldB, isBelow);
    for (let at: usize = 32; at < pointBytes<T>(); at += 16)
      swapVector<T>(point + at, front + at, v128.load(front + at), isBelow);
    front += pointBytes<T>() & (<usize>i32x4.extract_lane(isBelow, 0));
  }
  return <i32>((front - tree.points) / pointBytes<T>());
}

/** Swaps a vector of a point with `held`, that of the front. Returns that of the next front. */
// @inline
function swapVector<T>(point: usize, front: usize, held: v128, advances: v128): v128 {
  const moved = v128.load(point);
  v128.store(point, held);
  v128.store(front, moved);
  return v128.bitselect(v128.load(front + pointBytes<T>()), moved, advances);
}

/** Spare lanes lie so far away that they never tie, yet are finite, so that 0 times them is 0. */
function writeBlock<T>(tree: Tree, start: i32, end: i32): void {
  const spare = <T>(sizeof<T>() == 8 ? 1e150 : 1e30);
  let site = blockAt(tree, start / blockSize<T>());
  for (let place = start; place < start + blockSize<T>(); place++, site += sizeof<T>()) {
    const point = pointAt<T>(tree, place);
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      store<T>(site + LINE * axis, place < end ? load<T>(point + sizeof<T>() * axis) : spare);
    }
    const first = place < end ? rowOfPoint<T>(point) : -1;
    setInt(tree.rows, place, first);
    if (!tree.hasRepeats) continue;
    let copies = 0;
    for (let row = first; row >= 0; row = intAt(tree.repeats, row)) copies++;
    setInt(tree.copies, place, copies);
  }
}
