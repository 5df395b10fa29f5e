/** Assertions that need no test runner, so that they work in a browser too. */
import * as tf from '@tensorflow/tfjs';
import { seededRandom } from '../support/random.ts';

export function assert(condition, message) {
  if (!condition) throw new Error(message);
}

/** Compares nested arrays to within `tolerance` times the largest expected magnitude. */
export function assertClose(found, expected, label, tolerance = 1e-5) {
  const [actual, wanted] = [found, expected].map((values) => [values].flat(Infinity));
  assert(actual.length === wanted.length, `${label}: ${actual.length} ≠ ${wanted.length} values`);
  const scale = wanted.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  wanted.forEach((value, at) => {
    const close = Number.isNaN(value)
      ? Number.isNaN(actual[at])
      : Math.abs(actual[at] - value) <= tolerance * scale;
    assert(close, `${label}: entry ${at} is ${actual[at]}, not ${value}`);
  });
}

/** The shape and value of `f`, and the gradients of a random mix of its entries, as arrays. */
export async function differentiate(f, arrays) {
  const results = tf.tidy(() => {
    // Through a kernel, so that on a GPU backend the inputs really are on the device.
    const inputs = arrays.map((array) => tf.neg(tf.neg(tf.tensor(array))));
    const untaped = f(...inputs);
    const random = seededRandom(untaped.size);
    const dy = tf.tensor(
      Float32Array.from({ length: untaped.size }, random.gaussian),
      untaped.shape,
    );
    const { value, grads } = tf.valueAndGrads(f)(inputs, dy);
    return [untaped, value, ...grads];
  });
  const [untaped, value, ...grads] = await Promise.all(results.map((tensor) => tensor.array()));
  const { shape } = results[0];
  tf.dispose(results);
  assertClose(untaped, value, 'the value without a tape', 0);
  return { shape, value, grads };
}

/** Checks `op` on the current backend against `reference` on `cpu`, which has every gradient. */
export async function assertMatches(label, op, reference, arrays, tolerance) {
  const found = await differentiate(op, arrays);
  const backend = tf.getBackend();
  await tf.setBackend('cpu');
  const expected = await differentiate(reference, arrays).finally(() => tf.setBackend(backend));
  assertClose(found.shape, expected.shape, `${label}, shape`, 0);
  assertClose(found.value, expected.value, `${label}, value`);
  expected.grads.forEach((gradient, input) =>
    assertClose(found.grads[input], gradient, `${label}, gradient ${input}`, tolerance),
  );
}
