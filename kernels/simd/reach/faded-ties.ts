/** From the candidates of a faded search to its ties. */
import { both, leastLane, lesser, mul, sub } from '../lanes';
import { CANDIDATE_BYTES, Scratch, TIE_BYTES } from '../scratch';
import { Candidates, EXCESS, LEAST, OCTET, PAIR, RATES, reachesOf, Ties } from '../ties/ties';
import { Fade, fadedDistances, fadeRises, mayTie, narrows, rhoAt } from './fade';

/** Returns false if the blend is as wide as ρ here. A reach of −`ENDLESS` hides a site. */
export function keepFadedTies(bound: f64): bool {
  const end = siftPairs(bound);
  let least = both(Infinity);
  for (let tie = Scratch.ties; tie < end; tie += TIE_BYTES) {
    const r = f64x2.sqrt(v128.load(tie, EXCESS));
    const h = fadedDistances(r, reachesOf(tie));
    // dg/df takes the place of the candidate's f.
    v128.store(load<usize>(tie, RATES), f64x2.div(mul(h, fadeRises(r, reachesOf(tie))), r));
    v128.store(tie, mul(h, h), EXCESS);
    least = f64x2.pmin(least, mul(h, h));
  }
  const nearest = (Candidates.nearest = leastLane<f64>(least));
  if (!narrows(nearest / (1 - Fade.wide))) return false;

  const limit = lesser(bound, rhoAt(nearest) * nearest);
  const inverse = both(1 / nearest);
  let kept = Scratch.ties;
  let count = 0;
  for (let tie = Scratch.ties; tie < end; tie += TIE_BYTES) {
    const g = v128.load(tie, EXCESS);
    const mask = i64x2.bitmask(f64x2.le(g, both(limit)));
    v128.store(kept, mul(sub(g, both(nearest)), inverse), EXCESS);
    v128.store(kept, v128.load(tie, 16), 16);
    kept += (TIE_BYTES / 4) * ((mask + 3) & 4);
    count += popcnt(mask);
  }
  Ties.end = kept;
  Ties.count = count;
  Ties.above = limit / nearest - 1;
  Ties.counted = false;
  Ties.lone = 0;
  return (Fade.applied = true);
}

/** Lists the pairs that may tie, with their f, and returns their end. */
// @inline
function siftPairs(bound: f64): usize {
  let kept = Scratch.survivors;
  for (let at = Scratch.candidates, end = Candidates.end; at < end; at += CANDIDATE_BYTES) {
    store<usize>(kept, at);
    kept += 4 * <usize>v128.any_true(f64x2.le(v128.load(at, LEAST), both(bound)));
  }
  const root = both(sqrt(bound));
  const slope = both(Fade.slope);
  const shrink = both(1 / (1 + Fade.slope));
  let tie = Scratch.ties;
  for (let survivor = Scratch.survivors; survivor < kept; survivor += 4) {
    const candidate = load<usize>(survivor);
    const octetAndReaches = load<u64>(candidate, OCTET);
    // @unroll
    for (let pair = 0; pair < 4; pair++) {
      const f = v128.load(candidate + 16 * pair);
      const reaches = v128.load(<usize>(octetAndReaches >> 32) + 16 * pair);
      v128.store(tie, f, EXCESS);
      store<usize>(tie, candidate + 16 * pair, RATES);
      store<u64>(tie, octetAndReaches + (((<u64>16) << 32) + 16) * pair, PAIR);
      tie += (TIE_BYTES / 4) * ((mayTie(f, reaches, root, slope, shrink) + 3) & 4);
    }
  }
  return tie;
}
