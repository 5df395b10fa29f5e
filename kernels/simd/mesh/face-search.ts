import { FACE_ROW, SEARCH_SLACK, TINY } from '../../reference/mesh/layout';
import { both, bothAt, firstLane, intAt, lanesEqual, leastLane, lesser } from '../lanes';
import { CANDIDATE_BYTES, heartbeat, PENDING, LAST_TURNS, Scratch } from '../scratch';
import { FIRST_CROWD, lowerBound } from '../ties/running-bound';
import { Candidates, OCTET } from '../ties/ties';
import { nearestOfFour, nodeOf, pushFarther, withNodes } from '../tree/four-way';
import { boxesBelow, FaceTree, LEAF_BYTES, leafAt, recordOf } from './face-tree';
import { measureLeaf, squaredToBoxes, widthOf } from './measure';

/**
 * Lists as candidates the nearest face to a point, and every face that may lie below the tie blend's level.
 * It looks no further than f = `limit`, and returns a bound on the level.
 */
export function searchFaces(tree: FaceTree, point: usize, rho: f64, limit: f64): f64 {
  const x = bothAt(point, 0);
  const y = bothAt(point, 1);
  const z = bothAt(point, 2);
  const boxes = tree.boxes;
  const lowest = tree.bottom;
  const bottom = Scratch.at + PENDING;
  let least = both(Infinity);
  let bound = reinterpret<i64>(limit);
  let end = Scratch.candidates;
  let crowd = end + FIRST_CROWD;
  let top = bottom + 8;
  heartbeat();
  store<i64>(bottom, tree.top);
  while (top > bottom) {
    top -= 8;
    let entry = load<i64>(top);
    let node = nodeOf(entry);
    while (entry < bound) {
      if (node >= lowest) {
        const measured = measureLeaf(tree.frames + LEAF_BYTES * leafAt(tree, node), x, y, z, end);
        end += CANDIDATE_BYTES * <usize>(reinterpret<i64>(leastLane<f64>(measured)) < bound);
        least = f64x2.pmin(least, measured);
        if (end >= crowd) {
          limit = SEARCH_SLACK * lowerBound(end, reinterpret<f64>(bound), rho);
          crowd += crowd - Scratch.candidates;
        }
        bound = reinterpret<i64>(lesser(limit, SEARCH_SLACK * rho * leastLane<f64>(least) + TINY));
        break;
      }
      const below = boxesBelow(boxes, node);
      const a = withNodes(squaredToBoxes(below, x, y, z), node, 0);
      const b = withNodes(squaredToBoxes(below + 16, x, y, z), node, 2);
      top = pushFarther(top, a, b, bound);
      entry = nearestOfFour(a, b);
      // Sorted queries mostly turn as the last did. A branch on that lets the next step start at once.
      const last = Scratch.at + LAST_TURNS + 4 * clz(node);
      node = load<i32>(last);
      if (nodeOf(entry) != node) store<i32>(last, (node = nodeOf(entry)));
    }
  }
  Candidates.end = end;
  Candidates.nearest = leastLane<f64>(least);
  return reinterpret<f64>(bound);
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
