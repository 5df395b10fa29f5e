/**
 * From candidates to ties. A search lists octets of sites with their f. Of those, each pair of sites
 * that holds a tie is kept, in the same order, so that the blend needs no gather.
 */
import { MIN_BLENDED } from '../../reference/ties/tie-root';
import { both, firstLane, lanesEqual, lesser, mul, sub } from '../lanes';
import { CANDIDATE_BYTES, Scratch, TIE_BYTES } from '../scratch';
import { measureSites } from '../tree/measure';
import { placeOf, Tree } from '../tree/site-tree';

// A candidate is f for eight sites, then the least in each lane, then the first of the sites,
// and where their reaches are if they fade.
export const LEAST = 64;
export const OCTET = 80;
export const REACHES = 84;

// A pair of ties is their excesses e = f/d² − 1, their numbers of copies, and the first of the two.
// Sites that fade have no copies, but the addresses of their dg/df and of their reaches.
export const EXCESS = 0;
const COPIES = 16;
export const RATES = 16;
export const PAIR = 24;
const PAIR_REACHES = 28;

export class Candidates {
  static end: usize;
  /** d². */
  static nearest: f64;
}

export class Ties {
  static end: usize;
  static count: i32;
  /** Whether each counts as its number of copies. */
  static counted: bool;
  /** The nearest site if there is nothing to blend it with, and otherwise 0. */
  static lone: usize;
  /** A t that is known to lie just above the level, or 0. */
  static above: f64;
}

/** Writes a candidate, and returns its least f in each lane. */
// @inline
export function measureOctet<T>(octet: usize, point: usize, candidate: usize): v128 {
  const least = measureSites<T, f64>(octet, point, 8, candidate);
  v128.store(candidate, least, LEAST);
  store<usize>(candidate, octet, OCTET);
  return least;
}

// @inline
export function octetOf(candidate: usize): usize {
  return load<usize>(candidate, OCTET);
}

// @inline
export function copiesOf(tie: usize): v128 {
  return f64x2.convert_low_i32x4_s(v128.load64_zero(tie, COPIES));
}

// @inline
export function ratesOf(tie: usize): v128 {
  return v128.load(load<usize>(tie, RATES));
}

// @inline
export function reachesOf(tie: usize): v128 {
  return v128.load(load<usize>(tie, PAIR_REACHES));
}

/** The first of the nearest candidates. */
export function nearestCandidate<T>(): usize {
  const nearest = Candidates.nearest;
  const last = Candidates.end - CANDIDATE_BYTES;
  let candidate = Scratch.candidates;
  while (candidate < last && !v128.any_true(f64x2.eq(v128.load(candidate, LEAST), both(nearest)))) {
    candidate += CANDIDATE_BYTES;
  }
  const lane = (firstLane(lanesEqual<f64>(candidate, nearest)) >> 3) & 7;
  return octetOf(candidate) + sizeof<T>() * lane;
}

/**
 * Keeps the candidates with f ≤ ρ·d² that are within a search's bound on T. Which ones stay is
 * unpredictable, so nothing branches on it.
 */
export function keepTies<T>(rho: f64, limit: f64): void {
  const nearest = Candidates.nearest;
  Ties.counted = false;
  if (rho == 1 || !(nearest >= MIN_BLENDED)) {
    Ties.lone = nearestCandidate<T>();
    Ties.end = Scratch.ties;
    return;
  }
  const bound = both(lesser(rho * nearest, limit));
  const inverse = both(1 / nearest);
  Ties.above = limit < rho * nearest ? limit / nearest - 1 : 0;
  let kept = Scratch.survivors;
  for (let at = Scratch.candidates, end = Candidates.end; at < end; at += CANDIDATE_BYTES) {
    store<usize>(kept, at);
    kept += 4 * <usize>v128.any_true(f64x2.le(v128.load(at, LEAST), bound));
  }
  const first = Scratch.ties;
  let tie = first;
  let count = 0;
  for (let survivor = Scratch.survivors; survivor < kept; survivor += 4) {
    const candidate = load<usize>(survivor);
    const octet = octetOf(candidate);
    // @unroll
    for (let pair = 0; pair < 4; pair++) {
      const f = v128.load(candidate + 16 * pair);
      const mask = i64x2.bitmask(f64x2.le(f, bound));
      v128.store(tie, mul(sub(f, both(nearest)), inverse), EXCESS);
      store<usize>(tie, octet + 2 * sizeof<T>() * pair, PAIR);
      tie += (TIE_BYTES / 4) * ((mask + 3) & 4);
      count += popcnt(mask);
    }
  }
  Ties.end = tie;
  Ties.count = count;
  const nearerOfFirst = load<usize>(first, PAIR) + sizeof<T>() * <usize>(load<f64>(first) > 0);
  Ties.lone = select(0, nearerOfFirst, count > 1);
}

/** Makes each tie count as often as its row is repeated. */
export function countCopies<T>(tree: Tree): void {
  if (!tree.hasRepeats || Ties.end == Scratch.ties) return;
  for (let tie = Scratch.ties; tie < Ties.end; tie += TIE_BYTES) {
    store<u64>(tie, load<u64>(tree.copies + 4 * placeOf<T>(tree, load<usize>(tie, PAIR))), COPIES);
  }
  Ties.counted = true;
  if (Ties.lone != 0 && load<i32>(tree.copies + 4 * placeOf<T>(tree, Ties.lone)) > 1) Ties.lone = 0;
}
