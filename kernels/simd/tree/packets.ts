/**
 * One walk of the sites' tree for a packet: a block of the queries' own tree. Boxes are measured with
 * the queries as lanes. A leaf is measured with its sites as lanes, for the queries that still need it.
 *
 * A query is named by its lane: its byte offset in a line of the packet.
 */
import { DIMENSION } from '../host';
import { both, firstLane, intAt, lanesBelow, lanesEqual, leastLane } from '../lanes';
import {
  CANDIDATE_BYTES,
  MEASURED,
  PACKET_BEST,
  PACKET_BOUNDS,
  PACKET_GAPS,
  PACKET_LENGTHS,
  PACKET_LIST,
  PACKET_LISTS,
  PACKET_WINNERS,
  PENDING,
  Scratch,
} from '../scratch';
import { Candidates, measureOctet } from '../ties/ties';
import { addAxis, measureSites, offsetToRange } from './measure';
import { blockOfLeaf, LINE, nodeBytes, Tree } from './site-tree';

/**
 * Finds the nearest block for the first `count` queries. With ρ above 1 it also lists, for each, the
 * blocks that may hold a site with f < ρ·d² + `slack`, and gives up on a query whose list overflows.
 */
export function walkPacket<T>(
  tree: Tree,
  packet: usize,
  count: i32,
  rho: T,
  slack: T = <T>0,
): void {
  const scratch = Scratch.at;
  startPacket<T>(tree, count);
  for (let at: usize = 0; at < LINE; at += 16) v128.store(gapsOf(1) + at, both(0));
  const bounds = scratch + PACKET_BOUNDS;
  const bottom = scratch + PENDING;
  store<i32>(bottom, 1);
  for (let top = bottom + 4; top > bottom;) {
    top -= 4;
    let node = load<i32>(top);
    let live = lanesBelow<T>(gapsOf(node), bounds);
    while (live != 0 && node < tree.leafCount) {
      const left = gapsOf(2 * node);
      const right = left + LINE;
      const boxes = tree.boxes + nodeBytes<T>() * node;
      measureBox<T>(boxes, packet, left);
      measureBox<T>(boxes + sizeof<T>(), packet, right);
      const liveLeft = lanesBelow<T>(left, bounds);
      const liveRight = lanesBelow<T>(right, bounds);
      // The queries vote, so that a packet split between two places serves each in a good order.
      const forRight = lanesBelow<T>(right, left) & liveRight;
      const rightFirst = popcnt(forRight) > popcnt(liveLeft & ~forRight);
      // A branch, because one packet mostly turns as the last did, and then no level waits for the last.
      if (rightFirst) {
        top = postpone(top, 2 * node, liveLeft);
        node = 2 * node + 1;
        live = liveRight;
      } else {
        top = postpone(top, 2 * node + 1, liveRight);
        node = 2 * node;
        live = liveLeft;
      }
    }
    if (sizeof<T>() == 8) live &= 0x5555;
    for (const block = blockOfLeaf(tree, node); live != 0; live &= live - 1)
      visitBlock<T>(block, packet, firstLane(live), rho, slack);
  }
}

// @inline
export function startPacket<T>(tree: Tree, count: i32): void {
  for (let lane: usize = 0; lane < LINE; lane += sizeof<T>()) {
    const own = Scratch.at + lane;
    store<T>(own, <T>Infinity, PACKET_BEST);
    store<T>(own, <T>(lane < sizeof<T>() * count ? Infinity : 0), PACKET_BOUNDS);
    store<usize>(own, tree.blocks, PACKET_WINNERS);
    store<i32>(own, 0, PACKET_LENGTHS);
  }
}

/** The nearest site to a query, after a walk with ρ = 1. */
// @inline
export function winnerOf<T>(packet: usize, lane: usize): usize {
  const block = load<usize>(Scratch.at + lane, PACKET_WINNERS);
  const measured = Scratch.at + MEASURED;
  measureSites<T, T>(block, packet + lane, LINE, measured);
  const best = load<T>(Scratch.at + lane, PACKET_BEST);
  return block + (firstLane(lanesEqual<T>(measured, best)) & (LINE - 1));
}

/** The address of a query's list of blocks. */
// @inline
export function listOf(lane: usize): usize {
  return Scratch.at + PACKET_LISTS + PACKET_LIST * lane;
}

/** Makes candidates of the blocks in a query's list. Returns false if the list overflowed. */
// @inline
export function measureList<T>(lane: usize, point: usize): bool {
  const length = lengthOfList(lane);
  if (length == PACKET_LIST) return false;
  let least = both(Infinity);
  let end = Scratch.candidates;
  for (let entry = 0; entry < length; entry++) {
    const block = <usize>intAt(listOf(lane), entry);
    for (let octet = block; octet < block + LINE; octet += 8 * sizeof<T>()) {
      least = f64x2.pmin(least, measureOctet<T>(octet, point, end));
      end += CANDIDATE_BYTES;
    }
  }
  Candidates.end = end;
  Candidates.nearest = leastLane<f64>(least);
  return true;
}

/** It is `PACKET_LIST` if the list overflowed. */
// @inline
export function lengthOfList(lane: usize): i32 {
  return load<i32>(Scratch.at + lane, PACKET_LENGTHS);
}

// @inline
function postpone(top: usize, node: i32, live: i32): usize {
  store<i32>(top, node);
  return top + 4 * <usize>(live != 0);
}

/** A depth-first walk needs those of two nodes on each level at most. */
// @inline
function gapsOf(node: i32): usize {
  return Scratch.at + PACKET_GAPS + LINE * <usize>(2 * (31 - clz(node)) + (node & 1));
}

// @inline
function measureBox<T>(box: usize, packet: usize, out: usize): void {
  // @unroll
  for (let vector = 0; vector < 4; vector++) {
    let sum = f64x2.splat(0);
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      const low = v128.load_splat<T>(box + 4 * sizeof<T>() * axis);
      const high = v128.load_splat<T>(box + 4 * sizeof<T>() * axis, 2 * sizeof<T>());
      const x = v128.load(packet + (LINE * axis + 16 * vector));
      sum = addAxis<T>(sum, offsetToRange<T>(x, low, high), axis);
    }
    v128.store(out + 16 * vector, sum);
  }
}

/** Measures a block for one query, whose list has not overflowed. */
// @inline
export function visitBlock<T>(block: usize, packet: usize, lane: usize, rho: T, slack: T): void {
  const own = Scratch.at + lane;
  const least = leastLane<T>(measureSites<T, T>(block, packet + lane, LINE, 0));
  const before = load<T>(own, PACKET_BEST);
  const best = v128.extract_lane<T>(v128.pmin<T>(v128.splat<T>(least), v128.splat<T>(before)), 0);
  store<T>(own, best, PACKET_BEST);
  const bound = <T>(rho * best + slack);
  store<T>(own, bound, PACKET_BOUNDS);
  const winner = select(block, load<usize>(own, PACKET_WINNERS), before > least);
  store<usize>(own, winner, PACKET_WINNERS);
  if (rho == <T>1) return;
  let length = load<i32>(own, PACKET_LENGTHS);
  store<usize>(listOf(lane) + 4 * length, block);
  length += <i32>(bound >= least);
  store<i32>(own, length, PACKET_LENGTHS);
  if (length == PACKET_LIST) store<T>(own, <T>0, PACKET_BOUNDS);
}
