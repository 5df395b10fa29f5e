/** Copies the distinct finite rows of a tree's input, which lies where its blocks will, into its points. */
import { DIMENSION } from '../host';
import { intAt, setInt } from '../lanes';
import { wholeLines } from '../scratch';
import { DROPPED, Tree } from './site-tree';

const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

/** A point is its coordinates and then its row, in whole vectors. */
// @inline
export function pointBytes<T>(): usize {
  return (sizeof<T>() * (DIMENSION + 1) + 15) & ~15;
}

// @inline
export function rowOfPoint<T>(point: usize): i32 {
  return load<i32>(point + sizeof<T>() * DIMENSION);
}

/**
 * The hash table is at most half full, in groups of four entries. An entry is a point's place in its
 * low bits and more of its hash above them, so that a collision seldom takes a branch. 0 is empty.
 */
function tableBits(rowCount: i32): i32 {
  return 33 - clz(max(4, rowCount - 1));
}

/** Lays out the room for a build from `at` on, and returns its end. `tree` may be 0. */
export function layOutRoom(at: usize, rowCount: i32, wide: bool, tree: usize): usize {
  const points = at + wholeLines((<usize>4) << tableBits(rowCount));
  if (tree != 0) {
    changetype<Tree>(tree).table = at;
    changetype<Tree>(tree).points = points;
  }
  // A partition reads one point past its end.
  return (
    points + wholeLines(<usize>(rowCount + 1) * (wide ? pointBytes<f64>() : pointBytes<f32>()))
  );
}

/** Takes the rows below `end` down to `first`. Going down leaves each point with its first row. */
export function addRows<T>(tree: Tree, first: i32, end: i32): void {
  const bits = tableBits(tree.rowCount);
  const table = tree.table;
  if (end == tree.rowCount) memory.fill(table, 0, (<usize>4) << bits);
  const rowAt = sizeof<T>() * DIMENSION;
  const points = tree.points;
  let size = tree.size;
  for (let row = end - 1; row >= first; row--) {
    const source = tree.blocks + rowAt * row;
    const fresh = points + pointBytes<T>() * size;
    let hash: u64 = 0;
    let zeroIfFinite: T = <T>0;
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      const x = load<T>(source + sizeof<T>() * axis);
      store<T>(fresh + sizeof<T>() * axis, x);
      zeroIfFinite = <T>(zeroIfFinite + x * <T>0);
      hash = (rotl(hash, 29) ^ rotl(reinterpret<u64>(<f64>x + 0), 32)) * GOLDEN_RATIO; // −0 is 0
    }
    if (zeroIfFinite != <T>0) {
      setInt(tree.repeats, row, DROPPED);
      tree.hasDropped = true;
      continue;
    }
    const tag = ((<i32>(hash >> 24)) << bits) | i32.MIN_VALUE;
    let point: usize = 0;
    for (let group = (<i32>(hash >> (64 - bits))) & ~3; ; group = (group + 4) & ((1 << bits) - 1)) {
      const entries = v128.load(table + 4 * group);
      const tags = v128.and(entries, i32x4.splat(-1 << bits));
      for (
        let like = i32x4.bitmask(i32x4.eq(tags, i32x4.splat(tag)));
        like != 0;
        like &= like - 1
      ) {
        const other = points + pointBytes<T>() * (intAt(table, group + ctz(like)) ^ tag);
        if (samePoint<T>(other, fresh)) point = other;
      }
      if (point != 0) break;
      const taken = popcnt(i32x4.bitmask(entries));
      if (taken == 4) continue;
      setInt(table, group + taken, tag | size);
      break;
    }
    if (point == 0) {
      point = fresh;
      size++;
      setInt(tree.repeats, row, -1);
    } else {
      setInt(tree.repeats, row, rowOfPoint<T>(point));
      tree.hasRepeats = true;
    }
    store<i32>(point + rowAt, row);
  }
  tree.size = size;
}

function samePoint<T>(a: usize, b: usize): bool {
  for (let at: usize = 0; at < sizeof<T>() * DIMENSION; at += sizeof<T>()) {
    if (load<T>(a + at) != load<T>(b + at)) return false;
  }
  return true;
}
