import { leastLane, lesser } from '../lanes';
import { CANDIDATE_BYTES, Scratch } from '../scratch';
import { FIRST_CROWD, lowerBound } from '../ties/running-bound';
import { Candidates, measureOctet } from '../ties/ties';
import { Tree } from './site-tree';
import { nextBlock, startWalk } from './walk';

/**
 * Lists as candidates the nearest site to a point, and every site that may lie below the tie blend's level,
 * which is known to be under `limit`. Returns a bound on that level.
 */
export function searchSites<T>(tree: Tree, point: usize, rho: f64, limit: f64 = Infinity): f64 {
  return search<T>(tree, point, rho, 0, limit, true);
}

/** Lists the nearest site, and every site with f < ρ·d² + `slack`. */
export function searchWithin<T>(tree: Tree, point: usize, rho: f64, slack: f64): void {
  search<T>(tree, point, rho, slack, Infinity, false);
}

// @inline
function search<T>(tree: Tree, point: usize, rho: f64, slack: f64, bound: f64, blends: bool): f64 {
  let least = f64x2.splat(Infinity);
  let end = Scratch.candidates;
  let crowd = end + FIRST_CROWD;
  startWalk();
  for (let block: usize; (block = nextBlock<T>(tree, point, bound)) != 0;) {
    for (let octet = block; octet < block + 64; octet += 8 * sizeof<T>()) {
      const measured = measureOctet<T>(octet, point, end);
      end += CANDIDATE_BYTES * <usize>v128.any_true(f64x2.lt(measured, f64x2.splat(bound)));
      least = f64x2.pmin(least, measured);
    }
    const ofNearest = rho * leastLane<f64>(least) + slack;
    bound = blends ? lesser(bound, ofNearest) : ofNearest;
    if (!blends || end < crowd) continue;
    bound = lowerBound(end, bound, rho);
    crowd += crowd - Scratch.candidates;
  }
  Candidates.end = end;
  Candidates.nearest = leastLane<f64>(least);
  return bound;
}
