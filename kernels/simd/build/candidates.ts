/** Lists of candidates, with the sums of the reference in the same order. They take the holders' place. */
import { UNDERFLOW, WHOLE_BLOCK } from '../../reference/build/constants';
import { BLOCK_SHIFT } from '../../reference/field/layout';
import { DIMENSION } from '../host';
import {
  add,
  both,
  bothAt,
  firstLane,
  floatAt,
  intAt,
  lanesEqual,
  leastLane,
  mul,
  setFloat,
  setInt,
  sub,
} from '../lanes';
import { CHUNK_POINTS, MEASURED, PAIR_VECTOR, PENDING, Scratch } from '../scratch';
import { measureSites, offsetToRange } from '../tree/measure';
import {
  blockAt,
  coordinateOf,
  coordinatesOf,
  endBlock,
  firstBlock,
  nodeBytes,
  Tree,
} from '../tree/site-tree';
import {
  EXCHANGE_CENTRE,
  EXCHANGE_COUNT,
  EXCHANGE_HALF_SIDES,
  EXCHANGE_PIVOTS,
  EXCHANGE_RHO,
  EXCHANGE_SITE,
  EXCHANGE_SQUARED,
} from './exchange';

const PIVOT_LENGTH = 4;

export function listsAt(): usize {
  return Scratch.holders;
}

export function gather(tree: Tree, pivot: i32, at: i32, limit: i32): i32 {
  const count = sparedNodes(tree, pivot, tree.leafCount, limit, listsAt() + 4 * at);
  return count > limit ? -1 : at + ((count + 7) >> 3);
}

export function countCandidates(tree: Tree, pivot: i32, grain: i32, limit: i32): i32 {
  return sparedNodes(tree, pivot, (8 * tree.leafCount) / grain, limit, 0);
}

export function narrow(tree: Tree, from: i32, to: i32, at: i32): i32 {
  const centre = Scratch.at + 8 * EXCHANGE_CENTRE;
  let least = Infinity;
  let best = 0;
  for (let entry = from; entry < to; entry++) {
    const block = intAt(listsAt(), entry) >> BLOCK_SHIFT;
    const f = leastLane<f64>(measureSites<f64, f64>(blockAt(tree, block), centre, 8, 0));
    best = select(block, best, least > f);
    least = f64x2.extract_lane(f64x2.pmin(both(least), both(f)), 0);
  }
  measureSites<f64, f64>(blockAt(tree, best), centre, 8, Scratch.at + MEASURED);
  const site = 8 * best + <i32>(firstLane(lanesEqual<f64>(Scratch.at + MEASURED, least)) >> 3);
  setFloat(Scratch.at, EXCHANGE_SITE, site);
  setFloat(Scratch.at, EXCHANGE_SQUARED, least);
  setPivot(tree, 0, site);
  return keep(tree, from, to, at, 0);
}

export function tighten(tree: Tree, from: i32, to: i32): i32 {
  // For each corner and lane: the least value so far, and its site.
  const best = Scratch.at + CHUNK_POINTS;
  const corners = 1 << DIMENSION;
  for (let corner = 0; corner < corners; corner++) v128.store(best + 32 * corner, both(Infinity));
  const twiceX = mul(both(2), halfSide(0));
  const twiceY = DIMENSION > 1 ? mul(both(2), halfSide(1)) : both(0);
  const twiceZ = DIMENSION > 2 ? mul(both(2), halfSide(2)) : both(0);
  for (let entry = from; entry < to; entry++) {
    const block = intAt(listsAt(), entry) >> BLOCK_SHIFT;
    let sites = i64x2.add(i64x2.splat(8 * block), i64x2(0, 1));
    for (let pair = blockAt(tree, block), end = pair + 64; pair < end; pair += 16) {
      const x = offsetsOf(pair, 0);
      const y = DIMENSION > 1 ? offsetsOf(pair, 1) : both(0);
      const z = DIMENSION > 2 ? offsetsOf(pair, 2) : both(0);
      const f = add(add(mul(x, x), mul(y, y)), mul(z, z));
      const alongY = mul(twiceY, y);
      const alongZ = mul(twiceZ, z);
      offerAlongY(best, add(f, mul(twiceX, x)), alongY, alongZ, sites);
      offerAlongY(best + 32, sub(f, mul(twiceX, x)), alongY, alongZ, sites);
      sites = i64x2.add(sites, i64x2.splat(2));
    }
  }
  for (let corner = 0; corner < corners; corner++) {
    const own = best + 32 * corner;
    const even = load<i32>(own, 16);
    const odd = load<i32>(own, 24);
    const oddWins =
      floatAt(own, 1) < floatAt(own, 0) || (floatAt(own, 1) == floatAt(own, 0) && odd < even);
    setPivot(tree, corner, oddWins ? odd : even);
  }
  return keep(tree, from, to, from, siteAt(tree, <i32>floatAt(Scratch.at, EXCHANGE_SITE)));
}

// @inline
function offerAlongY(best: usize, value: v128, alongY: v128, alongZ: v128, sites: v128): void {
  offerAlongZ(best, add(value, alongY), alongZ, sites);
  if (DIMENSION > 1) offerAlongZ(best + 2 * 32, sub(value, alongY), alongZ, sites);
}

// @inline
function offerAlongZ(best: usize, value: v128, alongZ: v128, sites: v128): void {
  offer(best, add(value, alongZ), sites);
  if (DIMENSION > 2) offer(best + 4 * 32, sub(value, alongZ), sites);
}

// @inline
function offer(best: usize, value: v128, sites: v128): void {
  const least = v128.load(best);
  v128.store(best, v128.bitselect(sites, v128.load(best, 16), f64x2.lt(value, least)), 16);
  v128.store(best, f64x2.pmin(least, value));
}

// @inline
function siteAt(tree: Tree, place: i32): usize {
  return blockAt(tree, place >> 3) + 8 * (place & 7);
}

// @inline
function halfSide(axis: i32): v128 {
  return bothAt(Scratch.at, EXCHANGE_HALF_SIDES + axis);
}

// @inline
function offsetsOf(pair: usize, axis: i32): v128 {
  return sub(coordinatesOf<f64>(pair, axis), bothAt(Scratch.at, EXCHANGE_CENTRE + axis));
}

function setPivot(tree: Tree, corner: i32, site: i32): void {
  const pivot = Scratch.at + 8 * (EXCHANGE_PIVOTS + PIVOT_LENGTH * corner);
  const rho = floatAt(Scratch.at, EXCHANGE_RHO);
  let sum: f64 = UNDERFLOW;
  for (let axis = 0; axis < DIMENSION; axis++) {
    const p =
      coordinateOf<f64>(siteAt(tree, site), axis) - floatAt(Scratch.at, EXCHANGE_CENTRE + axis);
    const h = floatAt(Scratch.at, EXCHANGE_HALF_SIDES + axis);
    setFloat(pivot, axis, rho * p);
    sum += rho * p * p + (rho - 1) * h * h;
  }
  setFloat(pivot, PIVOT_LENGTH - 1, sum);
}

/** Each block meets the first pivot, or the one on its side of `nearest` unless that is 0. */
function keep(tree: Tree, from: i32, to: i32, at: i32, nearest: usize): i32 {
  const exchange = Scratch.at;
  const lists = listsAt();
  let count = 0;
  for (let place = from; place < to; place++) {
    const entry = intAt(lists, place);
    const block = blockAt(tree, entry >> BLOCK_SHIFT);
    let pivot = exchange + 8 * EXCHANGE_PIVOTS;
    if (nearest != 0) {
      // @unroll
      for (let axis = 0; axis < DIMENSION; axis++) {
        const above =
          coordinateOf<f64>(block + 8 * ctz(entry), axis) > coordinateOf<f64>(nearest, axis);
        pivot += (8 * PIVOT_LENGTH * <usize>above) << axis;
      }
    }
    let a = both(0);
    let b = a;
    let c = a;
    let d = a;
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      const centre = bothAt(exchange, EXCHANGE_CENTRE + axis);
      const twice = mul(both(2), bothAt(exchange, EXCHANGE_HALF_SIDES + axis));
      const p = bothAt(pivot, axis);
      a = add(a, siteTerm(sub(coordinatesOf<f64>(block, axis), centre), twice, p));
      b = add(b, siteTerm(sub(coordinatesOf<f64>(block + 16, axis), centre), twice, p));
      c = add(c, siteTerm(sub(coordinatesOf<f64>(block + 32, axis), centre), twice, p));
      d = add(d, siteTerm(sub(coordinatesOf<f64>(block + 48, axis), centre), twice, p));
    }
    const limit = bothAt(pivot, PIVOT_LENGTH - 1);
    const low = i16x8.narrow_i32x4_s(f64x2.le(a, limit), f64x2.le(b, limit));
    const high = i16x8.narrow_i32x4_s(f64x2.le(c, limit), f64x2.le(d, limit));
    const mask = i16x8.bitmask(i16x8.narrow_i32x4_s(low, high)) & entry;
    setInt(lists, at, (entry & ~WHOLE_BLOCK) | mask);
    at += <i32>(mask != 0);
    count += popcnt(mask);
  }
  setFloat(exchange, EXCHANGE_COUNT, count);
  return at;
}

/** q² − 2h·|q − ρp| */
// @inline
function siteTerm(q: v128, twiceHalfSide: v128, scaledPivot: v128): v128 {
  return sub(mul(q, q), mul(twiceHalfSide, f64x2.abs(sub(q, scaledPivot))));
}

/** Tests both children at once. Lists the blocks at `out` unless that is 0. */
function sparedNodes(tree: Tree, pivot: i32, firstWhole: i32, limit: i32, out: usize): i32 {
  const exchange = Scratch.at;
  /** For each axis: ρ·(y − p)² at its low end and at its high end. */
  const ofPivot = exchange + PAIR_VECTOR;
  for (let axis = 0; axis < DIMENSION; axis++) {
    const p =
      coordinateOf<f64>(siteAt(tree, pivot), axis) - floatAt(exchange, EXCHANGE_CENTRE + axis);
    const h = floatAt(exchange, EXCHANGE_HALF_SIDES + axis);
    setFloat(ofPivot, 2 * axis, floatAt(exchange, EXCHANGE_RHO) * (-h - p) * (-h - p));
    setFloat(ofPivot, 2 * axis + 1, floatAt(exchange, EXCHANGE_RHO) * (h - p) * (h - p));
  }
  const bottom = exchange + PENDING;
  let count = 0;
  store<i32>(bottom, 1);
  for (let top = bottom + 4; top > bottom && count <= limit;) {
    top -= 4;
    const node = load<i32>(top);
    if (node >= firstWhole) {
      const first = firstBlock(tree, node);
      count += min(tree.size, 8 * endBlock(tree, node)) - 8 * first;
      if (out == 0) continue;
      store<i32>(out, (first << BLOCK_SHIFT) | WHOLE_BLOCK);
      out += 4;
      continue;
    }
    const boxes = tree.boxes + nodeBytes<f64>() * node;
    let margin = both(0);
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      const low = sub(v128.load(boxes + 32 * axis), bothAt(exchange, EXCHANGE_CENTRE + axis));
      const high = sub(v128.load(boxes + 32 * axis, 16), bothAt(exchange, EXCHANGE_CENTRE + axis));
      const below = offsetToRange<f64>(f64x2.neg(halfSide(axis)), low, high);
      const above = offsetToRange<f64>(halfSide(axis), low, high);
      const atLow = sub(mul(below, below), bothAt(ofPivot, 2 * axis));
      margin = add(
        margin,
        f64x2.pmin(atLow, sub(mul(above, above), bothAt(ofPivot, 2 * axis + 1))),
      );
    }
    const spared = i64x2.bitmask(f64x2.le(margin, both(UNDERFLOW)));
    store<i32>(top, 2 * node + 1);
    top += 2 * (spared & 2);
    store<i32>(top, 2 * node);
    top += 4 * (spared & 1);
  }
  return count;
}
