/** Searches from every point of one tree to the sites of another. Threads share them out in parts. */
import { DIMENSION } from '../host';
import { intAt, setFloat } from '../lanes';
import { heartbeat, POINT, Scratch } from '../scratch';
import { findNeighbors, guessSlack, isRanked } from './k-nearest';
import { squaredToSite } from './measure';
import { measureList, walkPacket, winnerOf } from './packets';
import { blockAt, blockSize, coordinateOf, DROPPED, nextRow, rowOf, Tree } from './site-tree';
import { isSparse, walkSparse } from './sparse-walk';

/** Below this, float32 may have lost a squared distance to underflow. */
const NARROW_FLOOR = 1e-30;
/** A packet only lists blocks, so this much slack covers its rounding. */
const ROUNDING = 1 + 1e-5;

/** Writes `k` rows and distances for each query's row, at `rows` and `distances`. */
export function neighborsPart(
  queries: Tree,
  sites: Tree,
  part: i32,
  parts: i32,
  k: i32,
  manhattan: bool,
  rows: usize,
  distances: usize,
): void {
  if (part == 0) {
    fillDropped<i32>(queries, rows, k, -1);
    fillDropped<f64>(queries, distances, k, NaN);
  }
  const end = firstOfPart(queries, part + 1, parts);
  for (let block = firstOfPart(queries, part, parts); block < end; block++) {
    if (queries.wide) answerPacket<f64>(queries, sites, block, k, manhattan, rows, distances);
    else answerPacket<f32>(queries, sites, block, k, manhattan, rows, distances);
  }
}

function answerPacket<T>(
  queries: Tree,
  sites: Tree,
  block: i32,
  k: i32,
  manhattan: bool,
  rows: usize,
  distances: usize,
): void {
  const packet = blockAt(queries, block);
  const count = sizeOfPacket<T>(queries, block);
  const together = k == 1 && !manhattan;
  const slack = k > 1 && !manhattan && isRanked(k) ? guessSlack(k) : 0;
  if (together) walkBlock<T>(queries, sites, block, <T>1);
  else if (slack > 0)
    walkBlock<T>(queries, sites, block, <T>ROUNDING, <T>(ROUNDING * slack + NARROW_FLOOR));
  for (let query = 0; query < count; query++) {
    const lane = sizeof<T>() * query;
    const row = intAt(queries.rows, blockSize<T>() * block + query);
    const point = loadQuery<T>(packet + lane);
    if (together) {
      const site = winnerOf<T>(packet, lane);
      const squared = squaredToSite<T>(site, point);
      checkPrecision<T>(queries, squared);
      store<i32>(rows + 4 * <usize>row, rowOf<T>(sites, site));
      setFloat(distances, row, squared);
    } else {
      const first = <usize>row * k;
      const searched = slack > 0 && measureList<T>(lane, point) ? slack : 0;
      findNeighbors<T>(
        sites,
        point,
        k,
        manhattan,
        rows + 4 * first,
        distances + 8 * first,
        searched,
      );
    }
    if (!queries.hasRepeats) continue;
    copyToRepeats<i32>(queries, row, rows, k);
    copyToRepeats<f64>(queries, row, distances, k);
  }
}

/** Walks the sites' tree for a block of the queries, as `walkPacket` describes. */
export function walkBlock<T>(
  queries: Tree,
  sites: Tree,
  block: i32,
  rho: T,
  slack: T = <T>0,
): void {
  const packet = blockAt(queries, block);
  const count = sizeOfPacket<T>(queries, block);
  if (!isSparse<T>(queries, sites, block) || !walkSparse<T>(sites, packet, count, rho, slack))
    walkPacket<T>(sites, packet, count, rho, slack);
}

/** The first block of a part. */
export function firstOfPart(queries: Tree, part: i32, parts: i32): i32 {
  return <i32>((<i64>queries.leafCount * part) / parts);
}

// @inline
export function sizeOfPacket<T>(queries: Tree, block: i32): i32 {
  return min(blockSize<T>(), queries.size - blockSize<T>() * block);
}

/** Copies a query out of its packet, as float64. */
// @inline
export function loadQuery<T>(query: usize): usize {
  const point = Scratch.at + POINT;
  heartbeat();
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    setFloat(point, axis, coordinateOf<T>(query, axis));
  }
  return point;
}

// @inline
export function checkPrecision<T>(queries: Tree, squared: f64): void {
  if (sizeof<T>() == 4 && squared < NARROW_FLOOR && squared > 0) queries.needsWide = true;
}

/** In a table of `width` values a row, gives the repeats of a row its values. */
export function copyToRepeats<Value>(queries: Tree, row: i32, table: usize, width: i32): void {
  const bytes = sizeof<Value>() * width;
  for (let repeat = nextRow(queries, row); repeat >= 0; repeat = nextRow(queries, repeat)) {
    for (let at: usize = 0; at < bytes; at += sizeof<Value>())
      store<Value>(table + bytes * repeat + at, load<Value>(table + bytes * row + at));
  }
}

/** Fills the rows of the queries that are not finite. */
export function fillDropped<Value>(queries: Tree, table: usize, width: i32, value: Value): void {
  if (!queries.hasDropped) return;
  const bytes = sizeof<Value>() * width;
  for (let row = 0; row < queries.rowCount; row++) {
    if (intAt(queries.repeats, row) != DROPPED) continue;
    for (let at: usize = 0; at < bytes; at += sizeof<Value>())
      store<Value>(table + bytes * row + at, value);
  }
}
