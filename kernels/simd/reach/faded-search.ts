/**
 * The search among sites or faces that fade. The reference's `ReachTree` explains the tree. It goes breadth
 * first: the sites that one level holds bound the next, so no step waits for the one before it.
 */
import { SEARCH_SLACK } from '../../reference/mesh/layout';
import { both, bothAt, intAt, leastLane, lesser } from '../lanes';
import { boxesBelow, LEAF_BYTES } from '../mesh/face-tree';
import { measureLeaf, squaredToBoxes } from '../mesh/measure';
import { CANDIDATE_BYTES, heartbeat, Scratch } from '../scratch';
import { lowerFadedBound } from '../ties/running-bound';
import { Candidates, measureOctet, REACHES } from '../ties/ties';
import { bottomOf, leafBelow, topOf } from '../tree/four-way';
import { blockBytes, LINE } from '../tree/site-tree';
import { aboveFaded, Fade, fadeGain, mayTie, rhoAt } from './fade';
import { keepFadedTies } from './faded-ties';

/** Above any query's f, and below that of a spare lane. */
const FIRST_BOUND = 1e285;
/** From this many candidates on, their own level is worth finding. */
const CROWD_BYTES: usize = 96 * CANDIDATE_BYTES;

@unmanaged
export class ReachTree {
  /** First, where `useFade` finds it. */
  shortest: f64;
  leafCount: i32;
  /** As in a face tree. */
  bottom: i32;
  top: i32;
  boxes: usize;
  leaves: usize;
  /** A line for each leaf. */
  reaches: usize;
  longest: usize;
  /** For each inner node: 0, or a copy of the sites that it holds, as a leaf and a line of reaches. */
  held: usize;
}

export function describeReaches(
  tree: ReachTree,
  shortest: f64,
  leafCount: i32,
  boxes: usize,
  leaves: usize,
  reaches: usize,
  longest: usize,
  held: usize,
): void {
  tree.shortest = shortest;
  tree.leafCount = leafCount;
  tree.bottom = bottomOf(leafCount);
  tree.top = topOf(leafCount);
  tree.boxes = boxes;
  tree.leaves = leaves;
  tree.reaches = reaches;
  tree.longest = longest;
  tree.held = held;
}

/** Both leave the ties ready to blend, unless they return false: close to the sites, where none fades. */
export function searchFadedSites(point: usize): bool {
  return keepFadedTies(searchFaded(changetype<ReachTree>(Fade.tree), point, false));
}

export function searchFadedFaces(point: usize): bool {
  return keepFadedTies(searchFaded(changetype<ReachTree>(Fade.tree), point, true));
}

/** Lists as candidates all that may lie below the level T, and returns a bound on T. */
// @inline
function searchFaded(tree: ReachTree, point: usize, ofFaces: bool): f64 {
  const leafBytes = ofFaces ? LEAF_BYTES : blockBytes();
  const gain = fadeGain();
  let nearest = both(Infinity);
  let bound = FIRST_BOUND;
  let end = Scratch.candidates;
  // The queue of nodes takes the ties' place.
  let first = Scratch.ties;
  let last = first + 4;
  store<i32>(first, tree.top);
  heartbeat();
  while (first < last) {
    const isLowest = load<i32>(first) >= tree.bottom;
    for (let at = first; at < last; at += 4) {
      const node = load<i32>(at);
      const leaf = leafBelow(node, tree.leafCount, tree.bottom);
      const sites = isLowest ? tree.leaves + leafBytes * leaf : <usize>intAt(tree.held, node);
      if (sites == 0) continue;
      const least = ofFaces
        ? measureLeaf(sites, bothAt(point, 0), bothAt(point, 1), bothAt(point, 2), end)
        : measureOctet<f64>(sites, point, end);
      const reaches = isLowest ? tree.reaches + LINE * leaf : sites + leafBytes;
      nearest = f64x2.pmin(nearest, aboveLeast(end, reaches, gain));
      store<usize>(end, reaches, REACHES);
      end += CANDIDATE_BYTES * <usize>v128.any_true(f64x2.lt(least, both(bound)));
    }
    const g = leastLane<f64>(nearest);
    bound = lesser(bound, SEARCH_SLACK * rhoAt(g) * g);
    if (end - Scratch.candidates > CROWD_BYTES) bound = lowerFadedBound(end, bound, rhoAt(g));
    if (isLowest) break;
    last = queueChildren(tree, point, bound, first, (first = last));
  }
  Candidates.end = end;
  return bound;
}

/** Queues the grandchildren of some nodes where a site may lie below the bound, and returns their end. */
// @inline
function queueChildren(
  tree: ReachTree,
  point: usize,
  bound: f64,
  first: usize,
  last: usize,
): usize {
  const x = bothAt(point, 0);
  const y = bothAt(point, 1);
  const z = bothAt(point, 2);
  const root = both(sqrt(bound));
  const slope = both(Fade.slope);
  const shrink = both(1 / (1 + Fade.slope));
  let next = last;
  for (let at = first; at < last; at += 4) {
    const node = load<i32>(at);
    // @unroll
    for (let pair = 0; pair < 2; pair++) {
      const gaps = squaredToBoxes(boxesBelow(tree.boxes, node) + 16 * pair, x, y, z);
      const longest = v128.load(tree.longest + 32 * node + 16 * pair);
      const mask = mayTie(gaps, longest, root, slope, shrink);
      store<i32>(next, 4 * node + 2 * pair);
      next += 4 * (mask & 1);
      store<i32>(next, 4 * node + 2 * pair + 1);
      next += 2 * (mask & 2);
    }
  }
  return next;
}

/** Never below a candidate's least g. */
// @inline
function aboveLeast(candidate: usize, reaches: usize, gain: v128): v128 {
  let least = both(Infinity);
  // @unroll
  for (let pair = 0; pair < 4; pair++) {
    const f = v128.load(candidate + 16 * pair);
    const reach = v128.load(reaches + 16 * pair);
    least = f64x2.pmin(least, aboveFaded(f, reach, gain));
  }
  return least;
}
