/**
 * A depth-first walk for one point, two levels a step and nearest box first. An entry of its stack is
 * the squared gap to a box, with the node in the low bits, so that sorting gaps sorts the nodes too.
 */
import { FACE_ROW, NOWHERE, SEARCH_SLACK, TINY } from '../../reference/mesh/layout';
import { both, bothAt, firstLane, intAt, lanesEqual, leastLane } from '../lanes';
import { CANDIDATE_BYTES, heartbeat, PENDING, Scratch } from '../scratch';
import { Candidates, LEAST, OCTET } from '../ties/ties';
import { boxesBelow, FaceTree, LEAF_BYTES, leafAt, recordOf } from './face-tree';
import { measurePair, squaredToBoxes, widthOf } from './measure';

/** Few enough that `SEARCH_SLACK` covers what they add to a gap. */
const NODE_BITS = (1 << 23) - 1;

/** Lists as candidates the nearest face to a point, and every face with f < ρ·d². */
export function searchFaces(tree: FaceTree, point: usize, rho: f64): void {
  const x = bothAt(point, 0);
  const y = bothAt(point, 1);
  const z = bothAt(point, 2);
  const boxes = tree.boxes;
  const lowest = tree.bottom;
  const bottom = Scratch.at + PENDING;
  let least = both(Infinity);
  let bound = reinterpret<i64>(NOWHERE * NOWHERE);
  let end = Scratch.candidates;
  let top = bottom + 8;
  heartbeat();
  store<i64>(bottom, tree.top);
  while (top > bottom) {
    top -= 8;
    let entry = load<i64>(top);
    while (entry < bound) {
      const node = (<i32>entry) & NODE_BITS;
      if (node >= lowest) {
        const measured = measureLeaf(tree.frames + LEAF_BYTES * leafAt(tree, node), x, y, z, end);
        end += CANDIDATE_BYTES * <usize>(reinterpret<i64>(leastLane<f64>(measured)) < bound);
        least = f64x2.pmin(least, measured);
        bound = reinterpret<i64>(SEARCH_SLACK * rho * leastLane<f64>(least) + TINY);
        break;
      }
      const below = boxesBelow(boxes, node);
      const first = i64x2.splat(4 * node);
      const a = withNodes(squaredToBoxes(below, x, y, z), v128.or(first, i64x2(0, 1)));
      const b = withNodes(squaredToBoxes(below + 16, x, y, z), v128.or(first, i64x2(2, 3)));
      // A sorting network for four.
      const low = f64x2.pmin(a, b);
      const high = f64x2.pmax(a, b);
      const even = f64x2.shuffle(low, high, 0, 2);
      const odd = f64x2.shuffle(low, high, 1, 3);
      const front = f64x2.pmin(even, odd);
      const back = f64x2.pmax(even, odd);
      const one = i64x2.extract_lane(front, 1);
      const other = i64x2.extract_lane(back, 0);
      top = push(top, i64x2.extract_lane(back, 1), bound);
      top = push(top, max(one, other), bound);
      top = push(top, min(one, other), bound);
      entry = i64x2.extract_lane(front, 0);
    }
  }
  Candidates.end = end;
  Candidates.nearest = leastLane<f64>(least);
}

/** Of the nearest candidates, the widest, and then the first in the mesh. */
export function nearestFace(tree: FaceTree): usize {
  let winner: usize = 0;
  for (let at = Scratch.candidates; at < Candidates.end; at += CANDIDATE_BYTES) {
    for (let lanes = lanesEqual<f64>(at, Candidates.nearest) & 0x5555; lanes; lanes &= lanes - 1) {
      const face = load<usize>(at, OCTET) + firstLane(lanes);
      if (winner == 0 || outranks(tree, face, winner)) winner = face;
    }
  }
  return winner;
}

// @inline
function outranks(tree: FaceTree, face: usize, other: usize): bool {
  if (widthOf(face) != widthOf(other)) return widthOf(face) > widthOf(other);
  return intAt(recordOf(tree, other), FACE_ROW) > intAt(recordOf(tree, face), FACE_ROW);
}

// @inline
function withNodes(gaps: v128, nodes: v128): v128 {
  return v128.or(v128.and(gaps, i64x2.splat(~(<i64>NODE_BITS))), nodes);
}

// @inline
function push(top: usize, entry: i64, bound: i64): usize {
  store<i64>(top, entry);
  return top + 8 * <usize>(entry < bound);
}

/** Writes a candidate, and returns its least f in each lane. */
// @inline
function measureLeaf(leaf: usize, x: v128, y: v128, z: v128, candidate: usize): v128 {
  let least = both(Infinity);
  for (let pair: usize = 0; pair < 64; pair += 16) {
    const f = measurePair(leaf + pair, x, y, z, 0);
    v128.store(candidate + pair, f);
    least = f64x2.pmin(least, f);
  }
  v128.store(candidate, least, LEAST);
  store<usize>(candidate, leaf, OCTET);
  return least;
}
