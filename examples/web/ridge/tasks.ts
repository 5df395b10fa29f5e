/** What the points are asked to do. Each loss is a sum, so a step does not depend on their number. */
import * as tf from '@tensorflow/tfjs';

export interface Task {
  /** Where the points start, given the shape's own. */
  starts(rows: number[][]): tf.Tensor;
  loss(distances: tf.Tensor, offsets: tf.Tensor): tf.Scalar;
  learningRate: number;
  explanation: string;
}

const POINTS = 40;
/** Above 1, so that a point that nothing hems in stops too. */
const SPRING = 1.3;

function randomRows(rows: number[][]): tf.Tensor {
  const anyRow = (): number[] => rows[Math.floor(Math.random() * rows.length)];
  return tf.tensor(Array.from({ length: POINTS }, anyRow));
}

export const TASKS: Record<string, Task> = {
  clear: {
    // Between a shape and its middle is mostly inside it.
    starts: (rows) => randomRows(rows).mul(tf.randomUniform([POINTS, 1], 0.6, 0.85)),
    loss: (distances, offsets) => offsets.square().sum().mul(SPRING).sub(distances.square().sum()),
    learningRate: 0.025,
    explanation:
      'Each dot is a TensorFlow.js variable that climbs away from the shape, held by a spring to its start. The best place ' +
      'is often on a ridge, where the exact gradient flips at every step and the dot never settles. The smooth one fades out, and the dot comes to rest.',
  },
  land: {
    starts: (rows) => tf.randomUniform([POINTS, rows[0].length], -1.2, 1.2),
    loss: (distances) => distances.square().sum(),
    learningRate: 0.0125, // slow enough to watch
    explanation:
      'Each point lowers its squared distance to the shape. Descent leaves the ridges at once, ' +
      'so both sides do about as well.',
  },
};
