import * as tf from '@tensorflow/tfjs';
import { sizeOf, type Cloud } from './clouds.ts';
import { secondsOf } from './measure.ts';

export const tensorOf = (cloud: Cloud) =>
  tf.tensor2d(Float32Array.from(cloud.data), [sizeOf(cloud), cloud.dimension]);

let made = 0;

/** A tensor that no call has seen, so that no tree is kept for it. Each item has moved a little. */
export function newTensorOf(cloud: Cloud, shape = [sizeOf(cloud), cloud.dimension]): tf.Tensor {
  const data = new Float32Array(cloud.data);
  const bits = new Int32Array(data.buffer);
  made++;
  for (let at = 0; at < bits.length; at += shape.at(-2)! * cloud.dimension) bits[at] += made;
  return tf.tensor(data, shape);
}

/** A contender whose turn is its best of several calls. Each gets new inputs, whose making is not timed. */
export function bestOnNew<Inputs>(
  runs: number,
  make: () => Inputs,
  call: (inputs: Inputs) => unknown,
) {
  const once = () =>
    tf.tidy(() => {
      const inputs = make();
      return secondsOf(() => call(inputs));
    });
  return () => Math.min(...Array.from({ length: runs }, once));
}

/** The value and the gradient for `x`. */
export const stepOf = (x: tf.Tensor, loss: (x: tf.Tensor) => tf.Tensor) =>
  tf.valueAndGrad(loss)(x).grad.dataSync();
