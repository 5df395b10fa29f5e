import * as tf from '@tensorflow/tfjs';
import { between } from '../../shapes/rows.ts';
import type { Task } from './tasks.ts';

export type Distance = (points: tf.Tensor) => tf.Tensor;

const TRAIL_STEPS = 250;
/** A point is at rest if it moves less than this in a step. The shape is 2 long. */
const AT_REST = 0.0004;

/** Plain gradient descent on some points, with a record of how it goes. */
export class Descent {
  rows: number[][];
  /** The rows at each of the first steps. */
  trail: number[][][] = [];
  /** How far each point went in the last step. */
  moves: number[] = [];
  private readonly points: tf.Variable;
  private readonly optimizer: tf.Optimizer;

  constructor(
    private readonly task: Task,
    private readonly starts: number[][],
  ) {
    this.points = tf.tidy(() => tf.variable(tf.tensor(starts)));
    this.optimizer = tf.train.sgd(task.learningRate);
    this.rows = starts;
  }

  isAtRest(point: number): boolean {
    return this.moves[point] < AT_REST;
  }

  step(distance: Distance): void {
    const { points, starts, task, rows: before } = this;
    this.optimizer.minimize(() => task.loss(distance(points), points.sub(starts)), false, [points]);
    this.rows = points.arraySync() as number[][];
    if (this.trail.length < TRAIL_STEPS) this.trail.push(before);
    this.moves = this.rows.map((row, at) => between(row, before[at]));
  }

  dispose(): void {
    this.points.dispose();
    this.optimizer.dispose();
  }
}
