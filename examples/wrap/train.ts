import * as tf from '@tensorflow/tfjs';
import {
  chamferDistance,
  smoothDistance,
  type DistanceIndex,
  type MeshIndex,
} from 'tfjs-smooth-distance';
import { surfaceOf, type Surface } from './surface.ts';

export const STEPS = 350;
const LEARNING_RATE = 0.02;
const WARM_UP_STEPS = 20;
const INFLATING_STEPS = 100;
const TAUT_STEPS = 240;
const STEPS_PER_MESH = 25;
const SPACING = 0.12;
const CELLS_PER_STEP = 256;
const TARGETS_PER_STEP = 2000;
/** For each cell, of which a curve has far fewer. */
const TENSION = { surface: 2, curve: 150 };
const CLOSE = 0.03;

/** Trains the warp to lay its sphere on the scan, and yields the loss at each step. */
export function* train(
  warp: tf.LayersModel,
  index: DistanceIndex | MeshIndex,
  scan: number[][],
): Generator<{ step: number; loss: number }> {
  const optimizer = tf.train.adam(LEARNING_RATE, 0.9, 0.99);
  const tautness = index.dimension < 3 ? TENSION.curve : TENSION.surface;
  let surface = surfaceOf(warp, SPACING);

  for (let step = 1; step <= STEPS; step++) {
    // A fresh mesh gives a stretched part, such as an ear, its fair share of the samples.
    if (step % STEPS_PER_MESH === 0) surface = surfaceOf(warp, SPACING);
    const remaining = 1 - step / STEPS;
    const pace = Math.min(step / WARM_UP_STEPS, 1, 2 * remaining + 0.01);
    Object.assign(optimizer, { learningRate: pace * LEARNING_RATE }); // Adam has no setter for it
    // Tension ends before training does, so that the tips of the ears fill out.
    const grip = tautness * Math.max(0, 1 - step / TAUT_STEPS);

    const lossOfStep = (): tf.Scalar => {
      const inputs = randomCells(surface, 2 * step);
      const points = warp.apply(inputs.reshape([-1, index.dimension])) as tf.Tensor;
      const cells = points.reshape(inputs.shape);
      const targets = randomItems(scan, TARGETS_PER_STEP, 2 * step + 1);

      const distances = smoothDistance(cells, index).mean(1);
      const tension = tensionOf(cells, distances).mul(grip * surface.cells.length);
      // Coverage leads at first, or the sphere would lie flat against the nearest wall.
      const coverage = chamferDistance(points, targets, { direction: 'yToX', squared: false });
      const cling = Math.min(1, step / INFLATING_STEPS);
      return distances.add(tension).mean().mul(cling).add(coverage);
    };
    yield { step, loss: tf.tidy(() => optimizer.minimize(lossOfStep, true)!.dataSync()[0]) };
  }
  optimizer.dispose();
}

/** Shrinks the cells that are far from the scan, which draws back a web between two ears. */
function tensionOf(cells: tf.Tensor, distances: tf.Tensor): tf.Tensor {
  const sizes = tf.moments(cells, 1).variance.mean(1);
  const weights = tf.tensor(distances.dataSync()); // a copy passes no gradient
  // While the whole surface is far off, full tension would shrink it to nothing.
  return sizes.mul(weights.div(weights.mean().div(CLOSE).maximum(1)));
}

/** The model's inputs at the corners of some cells: [cells, corners, dimension]. */
function randomCells({ cells, inputs }: Surface, seed: number): tf.Tensor {
  const chosen = randomItems(cells, Math.min(CELLS_PER_STEP, cells.length), seed);
  return tf.tensor(chosen.map((cell) => cell.map((vertex) => inputs[vertex])));
}

function randomItems<Item>(items: Item[], count: number, seed: number): Item[] {
  const chosen = tf.randomUniform([count], 0, items.length, 'int32', seed);
  return Array.from(chosen.dataSync(), (at) => items[at]);
}
