/** The losses as n × m matrices in plain tf ops, differentiated by TensorFlow.js itself. */
import * as tf from '@tensorflow/tfjs';
import { rowsOf } from '../support/random.ts';

export function squaredMatrix(x, y) {
  return tf.sum(tf.square(tf.sub(tf.expandDims(x, 1), tf.expandDims(y, 0))), -1);
}

export function manhattanMatrix(x, y) {
  return tf.sum(tf.abs(tf.sub(tf.expandDims(x, 1), tf.expandDims(y, 0))), -1);
}

/** [m, d] against [n, d] gives [m]. The blend's equation is solved by unrolled Newton steps. */
export function denseDistance(x, y, { squared = false, epsilon = 0, method = 'blend', norm } = {}) {
  if (norm === 1) return tf.min(manhattanMatrix(x, y), 1);
  const f = squaredMatrix(x, y);
  let value = tf.min(f, 1, true);
  if (epsilon > 0) {
    const rho = (1 + epsilon) ** 2;
    const rowSum = (terms) => tf.sum(terms, 1, true);
    const weightsAt = (s) => tf.relu(tf.sub(1, tf.mul(s, f)));
    let s = tf.reciprocal(tf.mul(rho, value));
    for (let step = 0; step < 8; step++) {
      const u = weightsAt(s);
      const cubes = u.square().mul(u);
      const norm = rowSum(cubes.mul(u)).sqrt().sqrt();
      const slope = rowSum(cubes.mul(f)).div(norm.square().mul(norm));
      s = s.add(norm.sub(1 - 1 / rho).div(slope));
    }
    const u4 = weightsAt(s).square().square();
    value = method === 'softmin' ? tf.reciprocal(s) : rowSum(u4.mul(f)).div(rowSum(u4));
  }
  return tf.reshape(squared ? value : tf.sqrt(value), [-1]);
}

/** One item of a batch without its padding. A matrix serves every item. */
export function itemOf(batch, item, lengths) {
  const rows = batch.rank === 3 ? tf.squeeze(tf.slice(batch, item, 1), [0]) : batch;
  return lengths ? tf.slice(rows, 0, lengths[item]) : rows;
}

/** One direction's terms as one number, after `keep`, `maxDistance` and the points' weights. */
function reducePoints(terms, pointWeights, options) {
  const { pointReduction = 'mean', keep = 1, maxDistance = Infinity, squared = true } = options;
  const values = terms.arraySync();
  const largestKept = values.toSorted((a, b) => a - b)[Math.ceil(keep * values.length) - 1];
  const weights = tf.mul(
    values.map((value) => +(value <= largestKept)),
    pointWeights ?? 1,
  );
  const weighted = tf.mul(weights, tf.minimum(terms, maxDistance ** (squared ? 2 : 1)));
  if (pointReduction === 'max') return tf.max(weighted);
  return tf.div(tf.sum(weighted), pointReduction === 'mean' ? tf.sum(weights) : 1);
}

/** `termsOf(item)` gives the terms of x's points and of y's. */
function reduce(count, termsOf, options) {
  const { direction = 'both', pointReduction = 'mean', batchReduction = 'mean' } = options;
  const { directionWeights = [1, 1], weights = tf.ones([count]), xLengths, yLengths } = options;
  const items = Array.from({ length: count }, (_, item) => {
    if (xLengths?.[item] === 0 || yLengths?.[item] === 0) return tf.scalar(0);
    const [xToY, yToX] = termsOf(item).map((terms, side) => {
      const all = [options.xWeights, options.yWeights][side];
      const own = all && tf.slice(all.rank === 2 ? tf.unstack(all)[item] : all, 0, terms.size);
      return tf.mul(reducePoints(terms, own, options), directionWeights[side]);
    });
    const both = pointReduction === 'max' ? tf.maximum(xToY, yToX) : tf.add(xToY, yToX);
    return { both, xToY, yToX }[direction];
  });
  const weighted = tf.mul(tf.stack(items), weights);
  if (batchReduction === 'none') return weighted;
  return tf.div(tf.sum(weighted), batchReduction === 'mean' ? tf.sum(weights) : 1);
}

/** `towardsY(points, item)` replaces the direction from x to y. */
export function denseChamfer(x, y, options = {}, towardsY = undefined) {
  const field = { squared: true, ...options };
  const termsOf = (item) => {
    const [a, b] = [itemOf(x, item, options.xLengths), itemOf(y, item, options.yLengths)];
    return [towardsY?.(a, item) ?? denseDistance(a, b, field), denseDistance(b, a, field)];
  };
  return reduce(x.shape[0], termsOf, options);
}

/** Rows of 0 and 1 that pick from `y` the point of each rank, counted from the nearest. */
function selectors(x, y, k) {
  const order = squaredMatrix(x, y)
    .arraySync()
    .map((row) => [...row.keys()].sort((a, b) => row[a] - row[b]).slice(0, k));
  return {
    order,
    picks: tf.tensor(
      order.flat().map((j) => Array.from({ length: y.shape[0] }, (_, at) => +(at === j))),
    ),
  };
}

export function denseNeighbors(x, y, k) {
  const { order, picks } = selectors(x, y, k);
  const neighbors = tf.reshape(tf.matMul(picks, y), [x.shape[0], k, -1]);
  return { indices: order, squared: tf.sum(tf.square(tf.sub(neighbors, tf.expandDims(x, 1))), -1) };
}

export function denseNormalConsistency(x, xNormals, y, yNormals, options) {
  const oneWay = ([from, fromNormals], [to, toNormals]) => {
    const matched = tf.matMul(selectors(from, to, 1).picks, unit(toNormals));
    const cosines = tf.sum(tf.mul(unit(fromNormals), matched), 1);
    return tf.sub(1, options.signed ? cosines : tf.abs(cosines));
  };
  const termsOf = (item) => {
    const a = [x, xNormals].map((batch) => itemOf(batch, item, options.xLengths));
    const b = [y, yNormals].map((batch) => itemOf(batch, item, options.yLengths));
    return [oneWay(a, b), oneWay(b, a)];
  };
  return reduce(x.shape[0], termsOf, { batchReduction: 'none', ...options });
}

/** The rows of a matrix, as a product with rows of 0 and 1. */
export const pick = (matrix, rows) =>
  tf.matMul(
    rowsOf(rows.length, matrix.shape[0], (at, row) => +(rows[at] === row)),
    matrix,
  );

export const unit = (rows) => tf.div(rows, tf.sqrt(tf.sum(tf.square(rows), 1, true)));

export function cross(...factors) {
  const [u, v] = factors.map((rows) => tf.unstack(rows, 1));
  const minor = (i, j) => tf.sub(tf.mul(u[i], v[j]), tf.mul(u[j], v[i]));
  return tf.stack([minor(1, 2), minor(2, 0), minor(0, 1)], 1);
}
