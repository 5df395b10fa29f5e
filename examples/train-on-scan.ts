/**
 * Trains a small network to wrap a sphere around a scan, and draws the result.
 *
 *   npm start                        the Stanford bunny
 *   npm start -- cloud.ply           your own file, in any format that `readPoints` knows
 *   npm start -- table.csv lon,lat   with the columns to use, by name or from 0
 */
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';
import * as tf from '@tensorflow/tfjs';
import {
  chamferDistance,
  DistanceIndex,
  normalizePoints,
  smoothDistance,
  type Points,
} from 'tfjs-smooth-distance';
import { readPoints } from 'tfjs-smooth-distance/io';
import { loadBackend } from './backend.ts';
import { drawClouds } from './draw-clouds.ts';

const STEPS = 400;
const BATCH = 512;
const DRAWN = 3000;

async function loadScan(path?: string, names?: string): Promise<Points> {
  if (!path) return createRequire(import.meta.url)('bunny').positions;
  const columns = names?.split(',').map((name) => (/^\d+$/.test(name) ? Number(name) : name));
  // npm runs scripts in the project's folder, and keeps the caller's in INIT_CWD.
  const scan = await readPoints(resolve(process.env.INIT_CWD ?? '.', path), { columns });
  if (scan.dropped > 0) console.log(`Dropped ${scan.dropped} rows that are not finite`);
  if (scan.data.length === 0) throw new Error(`${path} holds no points`);
  return scan;
}

function onSphere(count: number, dimension: number, seed: number): tf.Tensor {
  const points = tf.randomNormal([count, dimension], 0, 1, 'float32', seed);
  return points.div(points.square().sum(1, true).sqrt());
}

/** Moves each point by an offset that starts at zero. */
function makeWarp(dimension: number): tf.LayersModel {
  const hidden = (seed: number) =>
    tf.layers.dense({
      units: 48,
      activation: 'relu',
      kernelInitializer: tf.initializers.heNormal({ seed }),
    });
  const input = tf.input({ shape: [dimension] });
  const offset = tf.layers
    .dense({ units: dimension, kernelInitializer: 'zeros' })
    .apply(hidden(2).apply(hidden(1).apply(input)));
  return tf.model({
    inputs: input,
    outputs: tf.layers.add().apply([input, offset as tf.SymbolicTensor]) as tf.SymbolicTensor,
  });
}

async function main(path?: string, columns?: string): Promise<void> {
  // Tensors are float32, so the model works on a copy that is centred and scaled.
  const cloud = normalizePoints(await loadScan(path, columns));
  const { dimension } = cloud;
  const index = await DistanceIndex.buildAsync(cloud);
  console.log(`Indexed ${index.size} points in ${dimension}-D; training on ${await loadBackend()}`);

  // Distance alone would let the model gather on one spot, so a second term pulls it over a sample.
  const sampleOf = (count: number): number[][] =>
    Array.from({ length: Math.min(count, index.size) }, (_, i) => {
      const row = Math.floor(i * Math.max(1, index.size / count));
      return [...cloud.data.subarray(row * dimension, (row + 1) * dimension)];
    });
  const sample = tf.tensor2d(sampleOf(2000));
  const model = makeWarp(dimension);
  const sphere = onSphere(DRAWN, dimension, 0);
  const snapshot = (title: string) => {
    const rows = tf.tidy(() => (model.predict(sphere) as tf.Tensor2D).arraySync());
    const { distance } = index.evaluate(rows);
    const mean = (cloud.scale * distance.reduce((a, b) => a + b)) / DRAWN;
    return { title: `${title}: mean distance ${mean.toPrecision(3)}`, rows, distance };
  };

  const before = snapshot('Before');
  const optimizer = tf.train.adam(0.005);
  for (let step = 1; step <= STEPS; step++) {
    const loss = optimizer.minimize(() => {
      const points = model.apply(onSphere(BATCH, dimension, step)) as tf.Tensor;
      const coverage = chamferDistance(points, sample, { direction: 'yToX', squared: false });
      return smoothDistance(points, index).mean().add(coverage);
    }, true)!;
    if (step === 1 || step % 50 === 0)
      console.log(
        `step ${String(step).padStart(3)}/${STEPS}  loss ${loss.dataSync()[0].toFixed(4)}`,
      );
    loss.dispose();
  }
  const after = snapshot('After');

  const scan = { title: path ? basename(path) : 'The Stanford bunny', rows: sampleOf(DRAWN) };
  const restored = cloud.restore(after.rows).data;
  const lines = after.rows.map((_, row) =>
    restored.subarray(row * dimension, (row + 1) * dimension).join(','),
  );
  mkdirSync('out', { recursive: true });
  writeFileSync('out/before-after.svg', drawClouds([scan, before, after]));
  writeFileSync('out/fitted.csv', `${lines.join('\n')}\n`);
  console.log(`${before.title}\n${after.title}`);
  console.log("Wrote out/before-after.svg, and out/fitted.csv in the scan's own coordinates");
}

main(process.argv[2], process.argv[3]).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
