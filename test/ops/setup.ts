import * as tf from '@tensorflow/tfjs';

tf.env().set('PROD', true); // silences the banner that advertises the native package

/** The gradient of the sum of `f` for each input, as nested arrays. */
export function gradientsOf(f, ...inputs) {
  return tf.tidy(() =>
    tf
      .grads(f)(inputs)
      .map((gradient) => gradient.arraySync()),
  );
}
