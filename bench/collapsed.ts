/**
 * Times two-way Chamfer, value and gradient, when the moving cloud has collapsed, beside dense
 * Chamfer on the same `cpu` backend: npm run bench -- collapsed
 */
import * as tf from '@tensorflow/tfjs';
import { chamferDistance } from 'tfjs-smooth-distance';

type Loss = (x: tf.Tensor, y: tf.Tensor) => tf.Tensor;

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [512, 2048];
const SPREADS = { 'spread out': 1, 'tiny blob': 1e-4, 'one point': 0 };
const RUNS = 9;

/** As users write it today: one matMul, then a minimum along each axis. */
const denseChamfer: Loss = (x, y) => {
  const norms = tf.add(x.square().sum(1, true), y.square().sum(1));
  const squared = norms.sub(tf.matMul(x, y, false, true).mul(2));
  return tf.add(squared.min(1).mean(), squared.min(0).mean());
};

const LOSSES: Record<string, Loss> = {
  exact: (x, y) => chamferDistance(x, y),
  blend: (x, y) => chamferDistance(x, y, { epsilon: 0.05 }),
  softmin: (x, y) => chamferDistance(x, y, { epsilon: 0.05, method: 'softmin' }),
  dense: denseChamfer,
};

function medianMilliseconds(loss: Loss, x: tf.Tensor, y: tf.Tensor): number {
  const times = Array.from({ length: loss === denseChamfer ? 1 : RUNS }, () => {
    // New clouds, so that no tree is kept.
    const [from, to] = [x, y].map((cloud) => cloud.mul(1 + Math.random() / 100));
    const start = performance.now();
    tf.tidy(() => void tf.valueAndGrad((moving) => loss(moving, to))(from));
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[times.length >> 1];
}

function timeLosses(size: number, spread: number): number[] {
  return tf.tidy(() => {
    const x = tf.randomNormal([size, 3], 0, 1, 'float32', 1).mul(spread);
    const y = tf.randomNormal([size, 3], 0, 1, 'float32', 2);
    return Object.values(LOSSES).map((loss) => medianMilliseconds(loss, x, y));
  });
}

tf.enableProdMode();
await tf.setBackend('cpu');
for (const spread of Object.values(SPREADS)) timeLosses(256, spread); // warms the compiler up

const table = [];
for (const points of SIZES) {
  for (const [cloud, spread] of Object.entries(SPREADS)) {
    const times = timeLosses(points, spread);
    const columns = Object.keys(LOSSES).map((name, at) => [`${name} (ms)`, +times[at].toFixed(1)]);
    table.push({ points, cloud, ...Object.fromEntries(columns) });
  }
}
console.table(table);
