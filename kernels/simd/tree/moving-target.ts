/** The tie blend from every point of one tree to the sites of another. */
import {
  SLOPE_BYTES,
  SLOPE_QUERY,
  SLOPE_SITE,
  SLOPE_VALUE,
  SOLVED_CONSTANT,
  SOLVED_LENGTH,
  SOLVED_NEAREST,
  SOLVED_PER_V,
  SOLVED_THRESHOLD,
} from './slope-layout';
import { MIN_BLENDED } from '../../reference/ties/tie-root';
import { DIMENSION } from '../host';
import { both, floatAt, intAt, setFloat } from '../lanes';
import { useFade } from '../reach/fade';
import { EXCESS_GRADIENT, Scratch, TIE_BYTES } from '../scratch';
import { Blend, blendTies, slopesOf, sumTieGradient } from '../ties/tie-blend';
import { Candidates, countCopies, keepTies, PAIR, Ties } from '../ties/ties';
import {
  checkPrecision,
  copyToRepeats,
  fillDropped,
  firstOfPart,
  loadQuery,
  sizeOfPacket,
  walkBlock,
} from './cloud-search';
import { measureList } from './packets';
import { searchSites } from './site-search';
import { blockAt, blockSize, nextRow, placeOf, rowOf, Tree } from './site-tree';

/** A packet only lists blocks, so this much slack covers its rounding. */
const ROUNDING = 1 + 1e-5;

const CROWD = 64;
const LAST_POINT = EXCESS_GRADIENT;

// The call at hand.
let queries: Tree = changetype<Tree>(0);
let sites: Tree = changetype<Tree>(0);
let rho: f64;
let softmin: bool;
/** The last query's number of ties and √T, if it had a crowd of them. */
let lastCount: i32;
let lastRoot: f64;
/** Where the next slope goes, and the end of their room. The first is 0 once they do not fit. */
let nextSlope: usize;
let slopesEnd: usize;

/**
 * Writes G for each query's row, and ∇G and `solved` unless `gradient` is 0. Unless `slopes` is 0, it lists every
 * ∂G/∂f after one entry that holds their number, which is −1 if there are more than `capacity`.
 */
export function blendPart(
  from: Tree,
  to: Tree,
  part: i32,
  parts: i32,
  factor: f64,
  soft: bool,
  values: usize,
  gradient: usize,
  solved: usize,
  slopes: usize,
  capacity: i32,
): void {
  queries = from;
  sites = to;
  rho = factor;
  softmin = soft;
  lastCount = 0;
  lastRoot = Infinity;
  useFade(rho, 0);
  if (part == 0) fillDropped<f64>(from, values, 1, NaN);
  if (part == 0 && gradient != 0) fillDropped<f64>(from, gradient, DIMENSION, NaN);
  nextSlope = slopes == 0 ? 0 : slopes + SLOPE_BYTES;
  slopesEnd = nextSlope + SLOPE_BYTES * capacity;
  const end = firstOfPart(from, part + 1, parts);
  for (let block = firstOfPart(from, part, parts); block < end; block++) {
    if (from.wide) blendPacket<f64>(block, values, gradient, solved);
    else blendPacket<f32>(block, values, gradient, solved);
  }
  if (slopes != 0)
    store<i32>(slopes, nextSlope == 0 ? -1 : <i32>((nextSlope - slopes) / SLOPE_BYTES) - 1);
}

function blendPacket<T>(block: i32, values: usize, gradient: usize, solved: usize): void {
  const packet = blockAt(queries, block);
  const count = sizeOfPacket<T>(queries, block);
  walkBlock<T>(queries, sites, block, <T>(rho * ROUNDING));
  for (let query = 0; query < count; query++) {
    const row = intAt(queries.rows, blockSize<T>() * block + query);
    const point = blendQuery<T>(packet, sizeof<T>() * query);
    setFloat(values, row, Blend.value);
    if (gradient != 0) sumTieGradient<T>(point, gradient + <usize>row * 8 * DIMENSION);
    if (gradient != 0) keepSolved(solved + <usize>row * 8 * SOLVED_LENGTH);
    if (nextSlope != 0) listSlopes<T>(row);
    if (!queries.hasRepeats) continue;
    copyToRepeats<f64>(queries, row, values, 1);
    if (gradient != 0) copyToRepeats<f64>(queries, row, gradient, DIMENSION);
  }
}

/** A lone tie lies at the depth ρ − 1. One too near to blend has no pull to speak of. */
// @inline
function keepSolved(out: usize): void {
  const isLone = Ties.lone != 0;
  const depth = rho - 1;
  setFloat(out, SOLVED_NEAREST, Candidates.nearest >= MIN_BLENDED ? Candidates.nearest : 0);
  setFloat(out, SOLVED_THRESHOLD, select(depth, Blend.threshold, isLone));
  setFloat(out, SOLVED_PER_V, select<f64>(0, Blend.perV, isLone));
  setFloat(out, SOLVED_CONSTANT, Blend.constant * select(1 / (depth * depth * depth), 1, isLone));
}

/** Blends the ties of one query of a packet that has been walked, and returns its point. */
function blendQuery<T>(packet: usize, lane: usize): usize {
  const point = loadQuery<T>(packet + lane);
  const limit = measureList<T>(lane, point)
    ? Infinity
    : searchSites<T>(sites, point, rho, limitFromLast(point));
  checkPrecision<T>(queries, Candidates.nearest);
  keepTies<T>(rho, limit);
  countCopies<T>(sites);
  // Among many ties, neighbouring queries have nearly the same threshold.
  const isCrowded = Ties.lone == 0 && Ties.count >= CROWD;
  if (isCrowded && 8 * abs(Ties.count - lastCount) < lastCount) Blend.guess = Blend.threshold;
  blendTies(rho, softmin);
  Blend.guess = 0;
  lastCount = isCrowded ? Ties.count : 0;
  if (isCrowded) memory.copy(Scratch.at + LAST_POINT, point, 8 * DIMENSION);
  lastRoot = isCrowded ? sqrt(Candidates.nearest * (1 + Blend.threshold)) : Infinity;
  return point;
}

/** √T has a slope of at most √ρ, so the last query's level bounds that of a neighbor. */
function limitFromLast(point: usize): f64 {
  if (lastRoot == Infinity) return Infinity;
  let squared: f64 = 0;
  for (let axis = 0; axis < DIMENSION; axis++) {
    const step = floatAt(point, axis) - floatAt(Scratch.at + LAST_POINT, axis);
    squared += step * step;
  }
  const root = lastRoot + sqrt(rho * squared);
  return root * root * (1 + 1e-12);
}

/** The copies of a site that stands alone share its slope. */
function loneSlope<T>(): f64 {
  if (!sites.hasRepeats) return Blend.constant;
  return Blend.constant / intAt(sites.copies, placeOf<T>(sites, Ties.lone));
}

function listSlopes<T>(row: i32): void {
  if (Ties.lone != 0) {
    listSlope(row, rowOf<T>(sites, Ties.lone), loneSlope<T>());
    return;
  }
  for (let tie = Scratch.ties; tie < Ties.end && nextSlope != 0; tie += TIE_BYTES) {
    const slopes = slopesOf(tie, both(Blend.threshold), both(Blend.perV), both(Blend.constant));
    const place = placeOf<T>(sites, load<usize>(tie, PAIR));
    listSlope(row, intAt(sites.rows, place), f64x2.extract_lane(slopes, 0));
    listSlope(row, intAt(sites.rows, place + 1), f64x2.extract_lane(slopes, 1));
  }
}

/** Once for each repeat of the query and of the site. A slope of 0 is overwritten by the next. */
// @inline
function listSlope(firstQuery: i32, firstSite: i32, slope: f64): void {
  for (let query = firstQuery; query >= 0 && nextSlope != 0; query = nextRow(queries, query)) {
    for (let site = firstSite; site >= 0 && nextSlope != 0; site = nextRow(sites, site)) {
      store<i32>(nextSlope, query, SLOPE_QUERY);
      store<i32>(nextSlope, site, SLOPE_SITE);
      store<f64>(nextSlope, slope, SLOPE_VALUE);
      nextSlope += SLOPE_BYTES * <usize>(slope != 0);
      if (nextSlope == slopesEnd) nextSlope = 0;
    }
  }
}
