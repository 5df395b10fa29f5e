/** `nearestNeighbors` within a cloud of features, beside `matMul` and `topk` on each backend. */
import * as tf from '@tensorflow/tfjs';
import { nearestNeighbors } from 'tfjs-smooth-distance';
import { loadBackends } from './support/backends.ts';
import { milliseconds, printTable, race, times } from './support/measure.ts';
import { bestOnNew } from './support/tensors.ts';

const [ITEMS, POINTS, K] = [4, 1024, 20];

/** The largest 2·p·q − |q|² are the nearest q to p. */
function denseNeighbors(x: tf.Tensor): tf.Tensor {
  const halfNorms = x.square().sum(2).div(2).expandDims(1);
  return tf.topk(tf.matMul(x, x, false, true).sub(halfNorms), K).indices;
}

/** Features change at each step, so no tree is kept. */
const secondsFor = (x: tf.Tensor, find: (x: tf.Tensor) => tf.Tensor) =>
  bestOnNew(
    1,
    () => x.add(Math.random()),
    (moved) => find(moved).dataSync(),
  );

const rows: string[][] = [];
for (const backend of await loadBackends(['tensorflow', 'wasm'])) {
  await tf.setBackend(backend);
  for (const dimension of [3, 8, 16, 32, 64]) {
    // Independent axes are the worst case for a tree.
    const x = tf.randomNormal([ITEMS, POINTS, dimension], 0, 1, 'float32', 1);
    const { ours, dense } = await race(7, {
      ours: secondsFor(x, (own) => nearestNeighbors(own, own, { k: K }).indices),
      dense: secondsFor(x, denseNeighbors),
    });
    rows.push([
      backend,
      String(dimension),
      ...[ours, dense].map(milliseconds),
      times(dense / ours),
    ]);
  }
}
printTable(
  `The ${K} nearest within each of ${ITEMS} clouds of ${POINTS} points`,
  ['backend', 'dimension', 'ours', 'dense', 'speed-up'],
  rows,
);
