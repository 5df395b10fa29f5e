/**
 * The walk for a packet whose queries lie too far apart to share nodes. One query's walk would wait for
 * memory and guess wrong at every step. So all go down side by side, breadth first, with no branch on the data.
 */
import { DIMENSION } from '../host';
import { both } from '../lanes';
import { CHUNK_POINTS, PACKET, PACKET_BOUNDS, PACKET_LIST, RANKS, Scratch } from '../scratch';
import { measureChildren, squaredDiagonal } from './measure';
import { lengthOfList, startPacket, visitBlock } from './packets';
import { blockAt, blockOfLeaf, leafOfBlock, LINE, Tree } from './site-tree';

/** Above this a query meets too many nodes for the queue. */
const MAX_DIMENSION = 3;
/** With fewer sites than this for each query, a packet shares enough. */
const MIN_SITES_PER_QUERY = 16;
/** So does one whose squared diagonal is less than this many times a leaf's. */
const MIN_SPREAD: f64 = 4;

// It works where an index's queries would be. For each query: its point in float64, its first leaf, and
// the key of its second. Then comes the queue.
const POINTS = CHUNK_POINTS;
const FIRST_LEAVES = POINTS + 32 * PACKET;
const SECOND_LEAVES = FIRST_LEAVES + 4 * PACKET;
const QUEUE = SECOND_LEAVES + 8 * PACKET;
const QUEUE_END = RANKS;

// An entry of the queue.
const GAP = 0;
const NODE = 8;
const LANE = 12;
const ENTRY_BYTES: usize = 16;
/** A key for a second leaf is its gap, with the leaf in the low bits. */
const NODE_MASK: u64 = (1 << 28) - 1;

/** Whether a block of queries is much wider than the leaf that its first one falls in. */
// @inline
export function isSparse<T>(queries: Tree, sites: Tree, block: i32): bool {
  if (DIMENSION > MAX_DIMENSION || sites.size < MIN_SITES_PER_QUERY * queries.size) return false;
  descend<T>(sites, blockAt(queries, block), sizeof<T>());
  const ofLeaf = squaredDiagonal<T>(sites, load<i32>(Scratch.at, FIRST_LEAVES));
  return squaredDiagonal<T>(queries, leafOfBlock(queries, block)) > MIN_SPREAD * ofLeaf;
}

/** As `walkPacket`. Returns false if the queue overflowed. */
export function walkSparse<T>(tree: Tree, packet: usize, count: i32, rho: T, slack: T): bool {
  const scratch = Scratch.at;
  const lanes = sizeof<T>() * count;
  startPacket<T>(tree, count);
  // A first leaf gives each query a bound.
  descend<T>(tree, packet, lanes);
  for (let lane: usize = 0; lane < lanes; lane += sizeof<T>())
    visitLeaf<T>(tree, load<i32>(scratch + lane, FIRST_LEAVES), packet, lane, rho, slack);
  const end = listLeaves<T>(tree, lanes);
  if (end == 0) return false;

  // The nearest of the other leaves makes that bound nearly final.
  for (let lane: usize = 0; lane < lanes; lane += sizeof<T>()) {
    const leaf = secondLeaf(lane);
    if (leaf != 0) visitLeaf<T>(tree, leaf, packet, lane, rho, slack);
  }
  let kept = scratch + QUEUE;
  for (let at = kept; at < end; at += ENTRY_BYTES) {
    const lane = load<usize>(at, LANE);
    const isLive = <i32>(boundOf<T>(lane) > load<f64>(at, GAP));
    const isNew = <i32>(load<i32>(at, NODE) != secondLeaf(lane));
    v128.store(kept, v128.load(at));
    kept += ENTRY_BYTES * <usize>(isLive & isNew);
  }
  for (let at = scratch + QUEUE; at < kept; at += ENTRY_BYTES)
    visitLeaf<T>(tree, load<i32>(at, NODE), packet, load<usize>(at, LANE), rho, slack);
  return true;
}

/** Takes each query to its first leaf, always by the nearer child. */
function descend<T>(tree: Tree, packet: usize, lanes: usize): void {
  const scratch = Scratch.at;
  const leafCount = tree.leafCount;
  for (let lane: usize = 0; lane < lanes; lane += sizeof<T>()) {
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      store<f64>(pointOf(lane) + 8 * axis, <f64>load<T>(packet + lane + LINE * axis));
    }
    store<i32>(scratch + lane, 1, FIRST_LEAVES);
  }
  for (let level = 1; level < leafCount; level *= 2) {
    for (let lane: usize = 0; lane < lanes; lane += sizeof<T>()) {
      const node = load<i32>(scratch + lane, FIRST_LEAVES);
      if (node >= leafCount) continue;
      const gaps = measureChildren<T>(tree, node, pointOf(lane), false);
      const isRight = f64x2.extract_lane(gaps, 0) > f64x2.extract_lane(gaps, 1);
      store<i32>(scratch + lane, 2 * node + <i32>isRight, FIRST_LEAVES);
    }
  }
}

/** Leaves in the queue all other leaves within each query's bound, and returns their end, or 0. */
function listLeaves<T>(tree: Tree, lanes: usize): usize {
  const scratch = Scratch.at;
  const leafCount = tree.leafCount;
  const queue = scratch + QUEUE;
  let tail = queue;
  for (let lane: usize = 0; lane < lanes; lane += sizeof<T>(), tail += ENTRY_BYTES) {
    store<u64>(scratch + 2 * lane, ~NODE_MASK, SECOND_LEAVES);
    store<i32>(tail, 1, NODE);
    store<usize>(tail, lane, LANE);
  }
  let leaves = queue;
  for (let head = queue; head < tail; head += ENTRY_BYTES) {
    const node = load<i32>(head, NODE);
    const lane = load<usize>(head, LANE);
    if (node >= leafCount) {
      const isOther = node != load<i32>(scratch + lane, FIRST_LEAVES);
      const key = select((load<u64>(head, GAP) & ~NODE_MASK) | (<u64>node), ~NODE_MASK, isOther);
      const second = scratch + 2 * lane;
      store<u64>(second, min(key, load<u64>(second, SECOND_LEAVES)), SECOND_LEAVES);
      v128.store(leaves, v128.load(head));
      leaves += ENTRY_BYTES * <usize>isOther;
      continue;
    }
    if (tail > scratch + QUEUE_END - 2 * ENTRY_BYTES) return 0;
    const gaps = measureChildren<T>(tree, node, pointOf(lane), false);
    const live = i64x2.bitmask(f64x2.lt(gaps, both(boundOf<T>(lane))));
    const left = ((<u64>lane) << 32) | (<u64>(2 * node));
    store<f64>(tail, f64x2.extract_lane(gaps, 0), GAP);
    store<u64>(tail, left, NODE);
    tail += ENTRY_BYTES * (live & 1);
    store<f64>(tail, f64x2.extract_lane(gaps, 1), GAP);
    store<u64>(tail, left + 1, NODE);
    tail += ENTRY_BYTES * (live >> 1);
  }
  return leaves;
}

// @inline
function visitLeaf<T>(tree: Tree, leaf: i32, packet: usize, lane: usize, rho: T, slack: T): void {
  if (lengthOfList(lane) < PACKET_LIST)
    visitBlock<T>(blockOfLeaf(tree, leaf), packet, lane, rho, slack);
}

// @inline
function pointOf(lane: usize): usize {
  return Scratch.at + POINTS + 8 * lane;
}

// @inline
function boundOf<T>(lane: usize): f64 {
  return <f64>load<T>(Scratch.at + lane, PACKET_BOUNDS);
}

/** 0 if there is none. */
// @inline
function secondLeaf(lane: usize): i32 {
  return <i32>(load<u64>(Scratch.at + 2 * lane, SECOND_LEAVES) & NODE_MASK);
}
