/**
 * Trains a pose by gradient descent, as a part of a larger model would: npx tsx examples/register-scans.ts
 * The scans overlap in part and hold outliers. To align two scans and no more, call `alignShapes`.
 */
import { createRequire } from 'node:module';
import * as tf from '@tensorflow/tfjs';
import { chamferDistance, DistanceIndex, sampleSurface } from 'tfjs-smooth-distance';
import type { ChamferOptions } from 'tfjs-smooth-distance';
import { loadBackend } from './backend.ts';

const OVERLAP = 0.64;
const OUTLIERS = 0.1;
const STEPS = 150;

await loadBackend();
const bunny = createRequire(import.meta.url)('bunny');

/** The bunny seen from one end, with noise and outliers. It is about 10 units across. */
function scan(end: 1 | -1, seed: number, size: number): tf.Tensor {
  const seen = (1 - OUTLIERS) * size;
  // Each scan covers 1 / (2 − OVERLAP) of the surface, so that the two share OVERLAP of theirs.
  const count = Math.round(seen * (2 - OVERLAP));
  const { points } = sampleSurface({ vertices: bunny.positions, faces: bunny.cells }, count, {
    seed,
  });
  const rows = (points.arraySync() as number[][]).sort((a, b) => end * (a[0] - b[0]));
  const surface = tf.sub(rows.slice(0, seen), [0, 4, 0]);
  const noise = tf.randomNormal([seen, 3], 0, 0.01, 'float32', seed);
  const outliers = tf.randomUniform([size - seen, 3], -6, 6, 'float32', seed);
  return tf.concat([surface.add(noise), outliers]);
}

/** The rotation by 2·atan|v| about v, from the matrix K of the cross product with v. */
function rotation(v: tf.Tensor): tf.Tensor {
  const [x, y, z] = tf.unstack(v);
  const zero = tf.scalar(0);
  const K = tf.stack([zero, z.neg(), y, z, zero, x.neg(), y.neg(), x, zero]).reshape([3, 3]);
  return tf.eye(3).add(K.add(K.matMul(K)).mul(2).div(v.square().sum().add(1)));
}

const fixed = DistanceIndex.build(scan(1, 1, 12_000));
const trueRotation = rotation(tf.tensor([0.05, 0.11, -0.05]));
const moving = scan(-1, 2, 3000).add([0.4, -0.3, 0.2]).matMul(trueRotation, false, true);

/** Descends on a rotation and a shift, and returns how many degrees the rotation ends off. */
function register(options: Pick<ChamferOptions, 'keep'>): number {
  const [turn, shift] = [tf.variable(tf.zeros([3])), tf.variable(tf.zeros([3]))];
  const optimizer = tf.train.adam(0.02, 0.8, 0.9);
  for (let step = 0; step < STEPS; step++) {
    optimizer.minimize(() => {
      const moved = moving.matMul(rotation(turn.mul(0.2))).add(shift);
      return chamferDistance(moved, fixed, { direction: 'xToY', ...options });
    });
  }
  const trace = rotation(turn.mul(0.2)).mul(trueRotation).sum().dataSync()[0];
  return (Math.acos(Math.min(1, (trace - 1) / 2)) * 180) / Math.PI;
}

console.log(`every point:      ${register({}).toFixed(2)}° off`);
console.log(`the nearest half: ${register({ keep: 0.5 }).toFixed(2)}° off`);
