import * as tf from '@tensorflow/tfjs';
import { smoothDistance, type DistanceIndex, type Method } from 'tfjs-smooth-distance';
import { HALF_HEIGHT, HALF_WIDTH } from './scene.ts';

const POINTS = 600;
/** The share of its distance that a point covers in a step. It is small so that you can watch. */
const PACE = 0.025;

function randomPoints(): tf.Tensor {
  return tf.randomUniform([POINTS, 2], -1, 1).mul([HALF_WIDTH, HALF_HEIGHT]);
}

export class Trainer {
  readonly points = tf.tidy(() => tf.variable(randomPoints()));
  // The gradient of the mean squared distance is 2d/n at each of n points.
  private readonly optimizer = tf.train.sgd((PACE * POINTS) / 2);

  /** Takes one step, and returns the loss before it. */
  step(index: DistanceIndex, method: Method): number {
    const loss = (): tf.Scalar =>
      smoothDistance(this.points, index, { squared: true, method }).mean();
    return tf.tidy(() => this.optimizer.minimize(loss, true)!.dataSync()[0]);
  }

  /** Sends about this share of the points to random places. */
  scatter(share: number): void {
    tf.tidy(() => {
      const chosen = tf.randomUniform([POINTS, 1]).less(share).tile([1, 2]);
      this.points.assign(tf.where(chosen, randomPoints(), this.points));
    });
  }
}
