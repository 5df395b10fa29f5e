/**
 * A step of a walk that goes down two levels at a time, nearest box first. An entry of its stack is the
 * squared gap to a box, with the node in the low bits, so that sorting gaps sorts the nodes too.
 */
import { leastLane } from '../lanes';

/** Few enough that a search's slack covers what they add to a gap. */
const NODE_BITS = (1 << 23) - 1;

/** The first node of the lowest level. */
// @inline
export function bottomOf(leafCount: i32): i32 {
  return 1 << (32 - clz(leafCount - 1));
}

/** Where a walk starts: the root, or node 0 as if it were above the root. */
// @inline
export function topOf(leafCount: i32): i32 {
  return 1 - (ctz(bottomOf(leafCount)) & 1);
}

/** Which leaf, from the left, is at a node of the lowest level or just above it. */
// @inline
export function leafBelow(node: i32, leafCount: i32, bottom: i32): i32 {
  return select(node, (node >> 1) + leafCount, node < 2 * leafCount) - bottom;
}

// @inline
export function nodeOf(entry: i64): i32 {
  return (<i32>entry) & NODE_BITS;
}

/** The entries for two of a node's four grandchildren, from `first` on. */
// @inline
export function withNodes(gaps: v128, node: i32, first: i64): v128 {
  const nodes = v128.or(i64x2.splat(4 * node), i64x2(first, first + 1));
  return v128.or(v128.and(gaps, i64x2.splat(~(<i64>NODE_BITS))), nodes);
}

// @inline
export function nearestOfFour(a: v128, b: v128): i64 {
  return reinterpret<i64>(leastLane<f64>(f64x2.pmin(a, b)));
}

/** Sorts four entries with a network, and pushes those of the farther three that are below the bound. */
// @inline
export function pushFarther(top: usize, a: v128, b: v128, bound: i64): usize {
  const low = f64x2.pmin(a, b);
  const high = f64x2.pmax(a, b);
  const even = f64x2.shuffle(low, high, 0, 2);
  const odd = f64x2.shuffle(low, high, 1, 3);
  const back = f64x2.pmax(even, odd);
  const one = i64x2.extract_lane(f64x2.pmin(even, odd), 1);
  const other = i64x2.extract_lane(back, 0);
  top = push(top, i64x2.extract_lane(back, 1), bound);
  top = push(top, max(one, other), bound);
  return push(top, min(one, other), bound);
}

// @inline
function push(top: usize, entry: i64, bound: i64): usize {
  store<i64>(top, entry);
  return top + 8 * <usize>(entry < bound);
}
