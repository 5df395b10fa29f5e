/** Distances from one point to sites and to boxes. They are squared, or else Manhattan. */
import { DIMENSION } from '../host';
import { bothAt, floatAt, loadPair } from '../lanes';
import { coordinateOf, LINE, nodeBytes, Tree } from './site-tree';

/** `sum` plus the term of one axis. The first term stands alone, which saves an addition. */
// @inline
export function addAxis<T>(sum: v128, offset: v128, axis: i32, manhattan: bool = false): v128 {
  const term = manhattan ? v128.abs<T>(offset) : v128.mul<T>(offset, offset);
  return axis == 0 ? term : v128.add<T>(sum, term);
}

/** From x to the nearest point between `low` and `high`. */
// @inline
export function offsetToRange<T>(x: v128, low: v128, high: v128): v128 {
  return v128.sub<T>(x, v128.pmin<T>(v128.pmax<T>(x, low), high));
}

// @inline
function loadSites<Site, Lane>(line: usize, vector: usize): v128 {
  return sizeof<Site>() == sizeof<Lane>()
    ? v128.load(line + 16 * vector)
    : loadPair<Site>(line + 8 * vector);
}

/**
 * Measures four vectors of sites from a point whose coordinates are `step` bytes apart. Returns the
 * least in each lane, and writes them all at `out` unless that is 0.
 */
// @inline
export function measureSites<Site, Lane>(
  sites: usize,
  point: usize,
  step: usize,
  out: usize,
  manhattan: bool = false,
): v128 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const x = v128.load_splat<Lane>(point + step * axis);
    const line = sites + LINE * axis;
    a = addAxis<Lane>(a, v128.sub<Lane>(x, loadSites<Site, Lane>(line, 0)), axis, manhattan);
    b = addAxis<Lane>(b, v128.sub<Lane>(x, loadSites<Site, Lane>(line, 1)), axis, manhattan);
    c = addAxis<Lane>(c, v128.sub<Lane>(x, loadSites<Site, Lane>(line, 2)), axis, manhattan);
    d = addAxis<Lane>(d, v128.sub<Lane>(x, loadSites<Site, Lane>(line, 3)), axis, manhattan);
  }
  if (out != 0) {
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
  }
  return v128.pmin<Lane>(v128.pmin<Lane>(a, b), v128.pmin<Lane>(c, d));
}

/** To the boxes of a node's two children, as the two lanes. */
// @inline
export function measureChildren<T>(tree: Tree, node: i32, point: usize, manhattan: bool): v128 {
  const boxes = tree.boxes + nodeBytes<T>() * node;
  let sum = f64x2.splat(0);
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const ends = boxes + 4 * sizeof<T>() * axis;
    const low = loadPair<T>(ends);
    const high = loadPair<T>(ends + 2 * sizeof<T>());
    sum = addAxis<f64>(sum, offsetToRange<f64>(bothAt(point, axis), low, high), axis, manhattan);
  }
  return sum;
}

export function squaredDiagonal<T>(tree: Tree, node: i32): f64 {
  let ends = tree.boxes + nodeBytes<T>() * (node >> 1) + sizeof<T>() * (node & 1);
  let sum: f64 = 0;
  for (let axis = 0; axis < DIMENSION; axis++, ends += 4 * sizeof<T>()) {
    const side = <f64>load<T>(ends, 2 * sizeof<T>()) - <f64>load<T>(ends);
    sum += side * side;
  }
  return sum;
}

export function squaredToSite<T>(site: usize, point: usize): f64 {
  let sum: f64 = 0;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const offset = floatAt(point, axis) - coordinateOf<T>(site, axis);
    sum += offset * offset;
  }
  return sum;
}
