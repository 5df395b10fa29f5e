/** `bench/limits.ts` checks that the calls just within these limits do run. */
import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-cpu';
import { nearestNeighbors, smoothDistance } from 'tfjs-smooth-distance/core';
import { blendAll } from '../../kernels/runtime/calls/cloud-blends.ts';
import { findAllNeighbors } from '../../kernels/runtime/calls/cloud-neighbors.ts';
import { CallScope } from '../../kernels/runtime/call-scope.ts';
import { mostQueries } from '../../kernels/runtime/memory/limits.ts';
import { ENGINES, worstDifference } from '../support/reference.ts';
import { uniform } from '../support/site-sets.ts';

jest.mock('../../kernels/runtime/memory/limits.ts', () => {
  const actual = jest.requireActual('../../kernels/runtime/memory/limits.ts');
  return { ...actual, __esModule: true, mostQueries: jest.fn(actual.mostQueries) };
});

tf.enableProdMode();

/** Its pages are never touched. */
const zeros = (Type, rows, dimension) => ({ data: new Type(rows * dimension), dimension });

test.each([
  [Float64Array, Float64Array, 2_000_000, 'at most 1973790 points in 64-D and float64'],
  [Float64Array, Float32Array, 2_000_000, 'at most 1973790 points in 64-D and float64'],
  [Float32Array, Float32Array, 4_000_000, 'at most 3947580 points in 64-D and float32'],
])('from a %p to a %p of %i points is refused before any work', (From, To, rows, limit) => {
  const pairs = [{ source: zeros(From, 1, 64), target: zeros(To, rows, 64) }];
  const open = jest.spyOn(CallScope, 'open');
  const message = `${limit}, but found ${rows}`;
  expect(() => findAllNeighbors(pairs, 1, false)).toThrow(message);
  expect(() => blendAll(pairs, { epsilon: 0.1, softmin: false, gradient: true })).toThrow(message);
  expect(open).not.toHaveBeenCalled();
  open.mockRestore();
});

describe.each(ENGINES)('on %s, queries that do not fit at once', (_, run) => {
  test.each([
    ['a few ties', (x, y) => smoothDistance(x, y), 1],
    ['many ties', (x, y) => smoothDistance(x, y), 100],
    ['neighbors', (x, y) => nearestNeighbors(x, y, { k: 3 }).distances, 1],
  ])('give the same values and gradients with %s', (_, op, scale) => {
    const results = () =>
      tf.tidy(() => {
        const x = tf.mul(tf.reshape(uniform(140, 3, 1), [2, 70, 3]), scale);
        const y = tf.reshape(uniform(202, 3, 2), [2, 101, 3]);
        const value = op(x, y);
        const dy = tf.reshape(tf.range(0, value.size), value.shape);
        return [value, ...tf.grads(op)([x, y], dy)].flatMap((own) => [...own.dataSync()]);
      });
    const whole = run(results);
    mostQueries.withImplementation(
      () => 16,
      () => expect(worstDifference(run(results), whole)).toBeLessThan(1e-6),
    );
    expect(mostQueries).toHaveLastReturnedWith(16);
  });
});
