/**
 * The k nearest sites. A few are found by guessing, from the last query, how far beyond the nearest
 * they reach, and ranking all within that reach at once. A heap serves where that fails. Both order
 * equal distances by site, so the guess never shows in the result.
 */
import { both, floatAt, justAbove, lanesAtMost, setFloat, setInt, firstLane } from '../lanes';
import { CANDIDATE_BYTES, RANKS, MEASURED, Scratch } from '../scratch';
import { Candidates, octetOf } from '../ties/ties';
import { measureSites } from './measure';
import { searchWithin } from './site-search';
import { nextRow, rowOf, Tree } from './site-tree';
import { nextBlock, startWalk } from './walk';

// The best sites take the place of the ties. Each is one vector.
const DISTANCE = 0;
const SITE = 8;
const ENTRY_BYTES: usize = 16;
/** Ranking is quadratic, and so is kept to this many sites. */
const MAX_RANKED = 128;
/** A key is the leading bits of f − d², and below them the site's place among those ranked. */
const PLACE_MASK = MAX_RANKED - 1;
/** A source is the address of a candidate, and below it the site's lane. */
const LANE_MASK: usize = 7;
// Offsets from `RANKS` of four lists of integers.
const KEYS = 0;
const SOURCES = KEYS + 4 * MAX_RANKED;
const BELOW = SOURCES + 4 * MAX_RANKED;
const SORTED = BELOW + 4 * MAX_RANKED;

/** A running mean of how much farther the last neighbor is than the first, in squared distance. */
let reach: f64 = 0;

// @inline
export function isRanked(k: i32): bool {
  return 3 * k <= MAX_RANKED;
}

/** How far beyond d² to look for `k` sites. */
// @inline
export function guessSlack(k: i32): f64 {
  return reach * (1 + 2 / sqrt(<f64>k));
}

/**
 * Writes the rows and distances of the `k` nearest, nearest first, then −1 and 0 for any lacking.
 * Unless `searched` is 0, the candidates already hold every site with f < d² + `searched`.
 */
export function findNeighbors<T>(
  tree: Tree,
  point: usize,
  k: i32,
  manhattan: bool,
  rows: usize,
  distances: usize,
  searched: f64 = 0,
): void {
  const best = Scratch.ties;
  const count = min(k, tree.size);
  const end = best + ENTRY_BYTES * count;
  if (manhattan) fillHeap<T>(tree, point, count, true);
  else if (!rankNearest<T>(tree, point, count, searched)) fillHeap<T>(tree, point, count, false);
  const own = load<f64>(end - ENTRY_BYTES, DISTANCE) - load<f64>(best, DISTANCE);
  reach = own < 4 * reach && reach < 4 * own ? 0.75 * reach + 0.25 * own : own;

  let found = 0;
  for (let at = best; at < end; at += ENTRY_BYTES) {
    let row = rowOf<T>(tree, load<usize>(at, SITE));
    for (; row >= 0 && found < k; row = nextRow(tree, row)) {
      setInt(rows, found, row);
      setFloat(distances, found++, load<f64>(at, DISTANCE));
    }
  }
  for (; found < k; found++) {
    setInt(rows, found, -1);
    setFloat(distances, found, 0);
  }
}

/** Returns false if no guess took in enough sites, yet few enough. */
function rankNearest<T>(tree: Tree, point: usize, count: i32, searched: f64): bool {
  if (!isRanked(count)) return false;
  let slack = searched > 0 ? searched : guessSlack(count);
  for (let tries = 0; tries < 3 && slack > 0; tries++) {
    if (slack > searched) searchWithin<T>(tree, point, 1, (searched = slack));
    const found = keepBelow(Candidates.nearest + slack);
    if (found >= count && found <= MAX_RANKED) {
      sortKeys(found);
      takeSorted<T>(found, count);
      return true;
    }
    slack *= found < count ? (1.5 * count) / max(1, found) : 0.25;
  }
  return false;
}

/**
 * Gives a key and a source to each candidate below the bound, and counts them up to a little past
 * `MAX_RANKED`. Four octets share a mask, since each loop over its bits ends in a wrong prediction.
 */
function keepBelow(bound: f64): i32 {
  const ranks = Scratch.at + RANKS;
  const nearest = Candidates.nearest;
  const end = Candidates.end;
  let found = 0;
  for (let first = Scratch.candidates; first < end; first += 4 * CANDIDATE_BYTES) {
    let mask: u64 = 0;
    // @unroll
    for (let octet = 0; octet < 4; octet++) {
      const candidate = first + CANDIDATE_BYTES * octet;
      mask |= (<u64>select(lanesUnder(candidate, bound), 0, candidate < end)) << (16 * octet);
    }
    if (found + <i32>popcnt(mask) > MAX_RANKED) return MAX_RANKED + 1;
    for (; mask != 0; mask &= mask - 1, found++) {
      const bit = <usize>ctz(mask);
      const candidate = first + CANDIDATE_BYTES * (bit >> 4);
      const lane = (bit >> 1) & LANE_MASK;
      const leading = <i32>(reinterpret<u64>(floatAt(candidate, lane) - nearest) >> 32);
      store<i32>(ranks + 4 * found, (leading & ~PLACE_MASK) | found, KEYS);
      store<usize>(ranks + 4 * found, candidate | lane, SOURCES);
    }
  }
  return found;
}

/** Each key's rank is the number below it, which is counted for sixteen keys at a time. */
function sortKeys(found: i32): void {
  const first = Scratch.at + RANKS;
  const end = first + 4 * found;
  for (let own = first; own < end; own += 64) {
    const a = v128.load(own, KEYS);
    const b = v128.load(own, KEYS + 16);
    const c = v128.load(own, KEYS + 32);
    const d = v128.load(own, KEYS + 48);
    let belowA = i32x4.splat(0);
    let belowB = belowA;
    let belowC = belowA;
    let belowD = belowA;
    for (let other = first; other < end; other += 4) {
      const key = v128.load32_splat(other, KEYS);
      belowA = i32x4.sub(belowA, i32x4.gt_s(a, key));
      belowB = i32x4.sub(belowB, i32x4.gt_s(b, key));
      belowC = i32x4.sub(belowC, i32x4.gt_s(c, key));
      belowD = i32x4.sub(belowD, i32x4.gt_s(d, key));
    }
    v128.store(own, belowA, BELOW);
    v128.store(own, belowB, BELOW + 16);
    v128.store(own, belowC, BELOW + 32);
    v128.store(own, belowD, BELOW + 48);
  }
  for (let own = first; own < end; own += 4)
    store<i32>(first + 4 * load<i32>(own, BELOW), load<i32>(own, KEYS), SORTED);
}

/** Lists the best in the order of their keys, and by insertion where the keys are too coarse. */
function takeSorted<T>(found: i32, count: i32): void {
  const ranks = Scratch.at + RANKS;
  const best = Scratch.ties;
  let last = -1;
  for (let rank = 0; rank < found; rank++) {
    const key = load<i32>(ranks + 4 * rank, SORTED);
    const isLikeLast = <u32>(key ^ last) <= <u32>PLACE_MASK;
    if (rank >= count && !isLikeLast) return;
    last = key;
    const source = load<usize>(ranks + 4 * (key & PLACE_MASK), SOURCES);
    const candidate = source & ~LANE_MASK;
    const lane = source & LANE_MASK;
    const entry = entryOf(floatAt(candidate, lane), octetOf(candidate) + sizeof<T>() * lane);
    let hole = best + ENTRY_BYTES * rank;
    while (isLikeLast && hole > best && isFarther(v128.load(hole - ENTRY_BYTES), entry)) {
      v128.store(hole, v128.load(hole - ENTRY_BYTES));
      hole -= ENTRY_BYTES;
    }
    v128.store(hole, entry);
  }
}

/** One bit of a mask from `maskOf` for each of a candidate's eight sites that is below the bound. */
// @inline
function lanesUnder(candidate: usize, bound: f64): i32 {
  return lanesAtMost(candidate, reinterpret<f64>(reinterpret<u64>(bound) - 1));
}

/** A binary heap with the farthest on top, which is then sorted in place. */
// @inline
function fillHeap<T>(tree: Tree, point: usize, count: i32, manhattan: bool): void {
  const heap = Scratch.ties;
  const measured = Scratch.at + MEASURED;
  for (let at = 0; at < count; at++)
    v128.store(heap + ENTRY_BYTES * at, entryOf(Infinity, tree.blocks));
  startWalk();
  for (
    let block: usize;
    (block = nextBlock<T>(tree, point, justAbove(load<f64>(heap)), manhattan)) != 0;
  ) {
    for (let octet = block; octet < block + 64; octet += 8 * sizeof<T>()) {
      measureSites<T, f64>(octet, point, 8, measured, manhattan);
      for (let mask = lanesAtMost(measured, load<f64>(heap)); mask != 0; mask &= mask - 1) {
        const entry = entryOf(
          load<f64>(measured + firstLane(mask)),
          octet + (firstLane(mask) >> 3) * sizeof<T>(),
        );
        if (isFarther(v128.load(heap), entry)) replaceTop(heap, count, entry);
      }
    }
  }
  while (--count > 0) {
    const last = v128.load(heap + ENTRY_BYTES * count);
    v128.store(heap + ENTRY_BYTES * count, v128.load(heap));
    replaceTop(heap, count, last);
  }
}

// @inline
function entryOf(distance: f64, site: usize): v128 {
  return i64x2.replace_lane(both(distance), 1, <u64>site);
}

/** Distances are never negative, so their bits are in the same order as they are. */
// @inline
function isFarther(a: v128, b: v128): i32 {
  const tieBreak = <i64>(i64x2.extract_lane(a, 1) > i64x2.extract_lane(b, 1));
  return <i32>(i64x2.extract_lane(a, 0) + tieBreak > i64x2.extract_lane(b, 0));
}

function replaceTop(heap: usize, count: i32, entry: v128): void {
  let hole = heap;
  for (let child = 1; child < count; child = 2 * child + 1) {
    const left = heap + ENTRY_BYTES * child;
    child += (<i32>(child + 1 < count)) & isFarther(v128.load(left, ENTRY_BYTES), v128.load(left));
    const larger = heap + ENTRY_BYTES * child;
    if (!isFarther(v128.load(larger), entry)) break;
    v128.store(hole, v128.load(larger));
    hole = larger;
  }
  v128.store(hole, entry);
}
