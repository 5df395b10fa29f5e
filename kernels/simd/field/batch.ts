/** Runs the queries from `first` to `end` of a sorted batch through an index. */
import { HUGE, LEAF_BLOCK_COUNT } from '../../reference/field/layout';
import { DIMENSION } from '../host';
import { floatAt, intAt, setFloat, setInt } from '../lanes';
import {
  CHUNK,
  CHUNK_FACTORS,
  CHUNK_LEAVES,
  CHUNK_POINTS,
  DIRECTION,
  heartbeat,
  Scratch,
} from '../scratch';
import { useFade } from '../reach/fade';
import { addSquare, writeSum } from '../ties/symmetric-sum';
import { findNeighbors } from '../tree/k-nearest';
import { evaluatePoint, findWitness, Result } from './evaluate-point';
import { Field } from './field';
import { sumHessian } from './hessian';
import { gridLinkAt, locateLeaf } from './locate';

const EXPONENT_BITS: u64 = 0x7ff0000000000000;

/** Skips `reaches`, `gradient` and `hessian` if they are 0. Writes at `tally` how many searched the site tree. */
export function evaluatePart(
  field: Field,
  queries: usize,
  order: usize,
  first: i32,
  end: i32,
  tally: usize,
  reaches: usize,
  softmin: bool,
  squared: bool,
  scale: f64,
  distance: usize,
  gradient: usize,
  hessian: usize,
): void {
  let searches = 0;
  useFade(field.rho, reaches);
  for (; first < end; first += CHUNK) {
    const rows = order + 4 * first;
    const count = min(CHUNK, end - first);
    locateChunk(field, queries, rows, count);
    touchRows(distance, 8, rows, count);
    if (gradient != 0) touchRows(gradient, 8 * DIMENSION, rows, count);
    searches += evaluateChunk(
      field,
      rows,
      count,
      softmin,
      squared,
      scale,
      distance,
      gradient,
      hessian,
    );
  }
  store<i32>(tally, searches);
}

/** With `k` 0 it finds witnesses, and otherwise the `k` nearest. */
export function nearestPart(
  field: Field,
  queries: usize,
  order: usize,
  first: i32,
  end: i32,
  k: i32,
  index: usize,
  distance: usize,
): void {
  for (; first < end; first += CHUNK) {
    const rows = order + 4 * first;
    const count = min(CHUNK, end - first);
    locateChunk(field, queries, rows, count);
    for (let query = 0; query < count; query++) {
      const at = <usize>intAt(rows, query) * max(1, k);
      findNearest(field, query, k, index + 4 * at, distance + 8 * at);
    }
  }
}

function evaluateChunk(
  field: Field,
  rows: usize,
  count: i32,
  softmin: bool,
  squared: bool,
  scale: f64,
  distance: usize,
  gradient: usize,
  hessian: usize,
): i32 {
  let searches = 0;
  for (let query = 0; query < count; query++) {
    const row = intAt(rows, query);
    const leaf = leafOf(query);
    const pulledIn = factorOf(query);
    evaluatePoint(field, leaf, pointOf(query), softmin);
    const searched = (<i32>(Result.shortfall > 0)) & (<i32>(intAt(leaf, LEAF_BLOCK_COUNT) == 0));
    searches += searched & (<i32>(pulledIn > 0));

    const root = sqrt(Result.value);
    // d√D/dD is taken as 0 at a site.
    const slope = root > 0 ? 0.5 / root : 0;
    setFloat(distance, row, scale * (squared ? Result.value * pulledIn : root) * pulledIn);
    if (gradient != 0) {
      const factor = scale * (squared || isNaN(pulledIn) ? pulledIn : slope);
      // @unroll
      for (let axis = 0; axis < DIMENSION; axis++) {
        setFloat(gradient, DIMENSION * row + axis, factor * floatAt(Result.gradient, axis));
      }
    }
    if (hessian == 0) continue;

    sumHessian(field, pointOf(query), softmin);
    if (!squared) {
      // ∇²√D = (∇²D − 2·∇√D ∇√Dᵀ) / 2√D
      for (let axis = 0; axis < DIMENSION; axis++)
        setFloat(Scratch.at + DIRECTION, axis, slope * floatAt(Result.gradient, axis));
      addSquare(-2, Scratch.at + DIRECTION);
    }
    const factor = (scale * (squared ? pulledIn : slope)) / pulledIn;
    writeSum(factor, hessian + <usize>row * 8 * DIMENSION * DIMENSION);
  }
  return searches;
}

function findNearest(field: Field, query: i32, k: i32, index: usize, distance: usize): void {
  if (k > 1) {
    findNeighbors<f64>(field.tree, pointOf(query), k, false, index, distance);
  } else {
    const place = findWitness(field, leafOf(query), pointOf(query), k == 1);
    store<i32>(index, intAt(field.tree.rows, place));
    store<f64>(distance, Result.value);
  }
  for (let entry = 0; entry < max(1, k); entry++) {
    setFloat(distance, entry, factorOf(query) * sqrt(floatAt(distance, entry)));
    if (isNaN(factorOf(query))) setInt(index, entry, -1);
  }
}

// @inline
function pointOf(query: i32): usize {
  return Scratch.at + CHUNK_POINTS + 8 * DIMENSION * query;
}

// @inline
function leafOf(query: i32): usize {
  return <usize>intAt(Scratch.at + CHUNK_LEAVES, query);
}

/** The power of two that a huge query was pulled in by. Otherwise 1, or NaN if it is not finite. */
// @inline
function factorOf(query: i32): f64 {
  return floatAt(Scratch.at + CHUNK_FACTORS, query);
}

/** Each step has a loop of its own, which waits for many misses of the cache at once. */
function locateChunk(field: Field, queries: usize, rows: usize, count: i32): void {
  const leaves = Scratch.at + CHUNK_LEAVES;
  heartbeat();
  touchRows(queries, 8 * DIMENSION, rows, count);
  for (let query = 0; query < count; query++) {
    const source = queries + <usize>intAt(rows, query) * 8 * DIMENSION;
    const point = pointOf(query);
    let size: f64 = 0;
    // @unroll
    for (let axis = 0; axis < DIMENSION; axis++) {
      setFloat(point, axis, floatAt(source, axis));
      size += abs(floatAt(source, axis));
    }
    setFloat(Scratch.at + CHUNK_FACTORS, query, size <= HUGE ? 1 : pullIn(field, point));
    setInt(leaves, query, <i32>gridLinkAt(field, point));
  }
  for (let query = 0; query < count; query++) setInt(leaves, query, load<i32>(leafOf(query)));
  for (let query = 0; query < count; query++)
    setInt(leaves, query, <i32>locateLeaf(field, intAt(leaves, query), pointOf(query)));
  let touched = 0;
  for (let query = 0; query < count; query++)
    touched ^=
      load<i32>(leafOf(query)) ^ load<i32>(leafOf(query), 64) ^ load<i32>(leafOf(query), 128);
  store<i32>(Scratch.at + DIRECTION, touched);
}

/** WebAssembly has no prefetch, so this reads both ends of each row and keeps a trace of it. */
function touchRows(table: usize, rowBytes: usize, rows: usize, count: i32): void {
  let touched = 0;
  for (let query = 0; query < count; query++) {
    const row = table + rowBytes * intAt(rows, query);
    touched ^= load<i32>(row) ^ load<i32>(row + rowBytes - 4);
  }
  store<i32>(Scratch.at + DIRECTION, touched);
}

/** A point that is not finite is put on a site, where it costs least. */
function pullIn(field: Field, point: usize): f64 {
  let largest: f64 = HUGE;
  for (let axis = 0; axis < DIMENSION; axis++) largest = max(largest, abs(floatAt(point, axis)));
  const factor = reinterpret<f64>(reinterpret<u64>(largest / HUGE) & EXPONENT_BITS);
  for (let axis = 0; axis < DIMENSION; axis++) {
    const onSite = floatAt(field.tree.blocks, 8 * axis);
    setFloat(point, axis, isFinite(factor) ? floatAt(point, axis) / factor : onSite);
  }
  return isFinite(factor) ? factor : NaN;
}
