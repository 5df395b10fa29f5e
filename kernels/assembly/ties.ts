import { LEAF_HEADER, LEAF_SITE_COUNT } from '../layout';
import { TIE_GRADIENT_AT, TIE_SITES_AT, TIE_VALUES_AT } from '../wasm-layout';
import { Field, squaredToPair, Tree, wordOf } from './field';

const LAST_STEP = 1e-5;
const MAX_STEPS = 64;

/** Their sites are at `TIE_SITES_AT`. `TIE_VALUES_AT` has each one's f, then its e, then ∂G/∂f. */
export class Ties {
  static count: i32;
  static nearest: f64;
  static value: f64;
}

/** Measures the candidates two at a time. An odd last one is paired with itself. */
export function scanBucket(leaf: usize, point: usize): void {
  const count = wordOf(leaf, LEAF_SITE_COUNT);
  const list = leaf + 4 * LEAF_HEADER;
  const coordinates = Tree.coordinates;
  const rowBytes = Field.rowBytes;
  const xy = v128.load(point);
  const zz = v128.load64_splat(point, 16);
  let least = f64x2.splat(Infinity);
  for (let i = 0; i < count; i += 2) {
    const first = coordinates + rowBytes * wordOf(list, i);
    const second = coordinates + rowBytes * wordOf(list, i + <i32>(i + 1 < count));
    let f: v128;
    if (rowBytes == 8) {
      f = squaredToPair(point, first, second);
    } else {
      let a = f64x2.sub(xy, v128.load(first));
      let b = f64x2.sub(xy, v128.load(second));
      a = f64x2.mul(a, a);
      b = f64x2.mul(b, b);
      f = f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
      if (rowBytes == 24) {
        const c = f64x2.sub(zz, v128.load64_lane(second, v128.load64_zero(first, 16), 1, 16));
        f = f64x2.add(f, f64x2.mul(c, c));
      }
    }
    v128.store(8 * i, f, TIE_VALUES_AT);
    least = f64x2.pmin(least, f);
  }
  keepTies(
    list,
    count,
    f64x2.extract_lane(f64x2.pmin(least, f64x2.shuffle(least, least, 1, 0)), 0),
  );
}

/** Where there is nothing to blend, the first of the nearest sites is the only tie. */
export function keepTies(list: usize, found: i32, nearest: f64): void {
  const exact = Field.lone == 0 || 1 / nearest == Infinity;
  const bound = exact ? nearest : Field.rho * nearest;
  let count = 0;
  for (let i = 0; i < found; i++) {
    const f = load<f64>(8 * i, TIE_VALUES_AT);
    store<f64>(8 * count, f, TIE_VALUES_AT);
    store<i32>(4 * count, wordOf(list, i), TIE_SITES_AT);
    count += <i32>(f <= bound);
  }
  Ties.count = exact ? 1 : count;
  Ties.nearest = nearest;
}

/** Sets `Ties.value` to G, and writes ∇G at `TIE_GRADIENT_AT`. */
export function blendTies(point: usize): void {
  const count = Ties.count;
  if (count > 1) {
    weighTies(count, Ties.nearest);
  } else {
    Ties.value = Ties.nearest;
    store<f64>(TIE_VALUES_AT, 1);
  }
  // Two axes at a time. An odd last one is paired with whatever follows it.
  const rowBytes = Field.rowBytes;
  for (let at: usize = 0; at < rowBytes; at += 16) {
    const x = v128.load(point + at);
    const coordinates = Tree.coordinates + at;
    let sum = f64x2.splat(0);
    for (let i = 0; i < count; i++) {
      const offset = f64x2.sub(
        x,
        v128.load(coordinates + rowBytes * load<i32>(4 * i, TIE_SITES_AT)),
      );
      sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(8 * i, TIE_VALUES_AT), offset));
    }
    v128.store(at, f64x2.add(sum, sum), TIE_GRADIENT_AT);
  }
}

function positivePart(value: f64): f64 {
  return 0.5 * (value + abs(value));
}

function weighTies(count: i32, nearest: f64): void {
  const inverse = 1 / nearest;
  for (let i = 0; i < count; i++) {
    store<f64>(8 * i, (load<f64>(8 * i, TIE_VALUES_AT) - nearest) * inverse, TIE_VALUES_AT);
  }
  const root = solveRoot(count, Field.lone);
  let sumU4: f64 = 0;
  let sumU4E: f64 = 0;
  let sumU3F: f64 = 0;
  let sumU3FE: f64 = 0;
  for (let i = 0; i < count; i++) {
    const e = load<f64>(8 * i, TIE_VALUES_AT);
    const u = positivePart(root * (1 + e) - e);
    const u3 = u * u * u;
    sumU4 += u3 * u;
    sumU4E += u3 * u * e;
    sumU3F += u3 * (1 + e);
    sumU3FE += u3 * (1 + e) * e;
  }
  const perU = 1 / sumU4;
  const perExcess = -4 * (1 - root) * perU;
  const constant = (-perExcess * sumU3FE) / sumU3F;
  for (let i = 0; i < count; i++) {
    const e = load<f64>(8 * i, TIE_VALUES_AT);
    const u = positivePart(root * (1 + e) - e);
    store<f64>(8 * i, u * u * u * (perU * u + perExcess * e + constant), TIE_VALUES_AT);
  }
  Ties.value = nearest * (1 + sumU4E * perU);
}

function solveRoot(count: i32, lone: f64): f64 {
  let root = lone;
  for (let iteration = 0; iteration < MAX_STEPS; iteration++) {
    let sumU4: f64 = 0;
    let sumU3F: f64 = 0;
    let sumU2F2: f64 = 0;
    for (let i = 0; i < count; i++) {
      const e = load<f64>(8 * i, TIE_VALUES_AT);
      const f = 1 + e;
      const u = positivePart(root * f - e);
      const u2 = u * u;
      sumU4 += u2 * u2;
      sumU3F += u2 * u * f;
      sumU2F2 += u2 * f * f;
    }
    const shortfall = 1 - lone / sqrt(sqrt(sumU4));
    const reach = sumU4 / sumU3F;
    const newton = shortfall * reach;
    const bend = 1.5 * shortfall * ((reach * sumU2F2) / sumU3F - 1);
    const halley = newton / (1 - bend);
    const step = abs(bend) < 0.5 && halley < root ? halley : newton;
    root -= step;
    if (abs(step) < LAST_STEP * root) break;
  }
  return root;
}
