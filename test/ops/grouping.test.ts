import * as tf from '@tensorflow/tfjs';
import { DistanceIndex, nearestNeighbors, sampleFarthest } from '../../src/index.ts';
import './setup.ts';

const line = [[0], [1], [4], [9]];

describe('sampleFarthest', () => {
  test('takes one cloud, and ends in −1 where it is short', () => {
    expect(sampleFarthest(line, 5).arraySync()).toEqual([0, 3, 2, 1, -1]);
    expect(sampleFarthest(line, 2, { start: 2, lengths: [3] }).arraySync()).toEqual([2, 0]);
    expect(sampleFarthest(line, 0).shape).toEqual([0]);
  });

  test('takes items of any size end to end, in float64', () => {
    const data = Float64Array.of(0, 0.01, 0.04, 0.09, 0, 0.01).map((x) => x + 5648349);
    const batch = { data, dimension: 1, lengths: [4, 0, 2] };
    const rows = sampleFarthest(batch, 3, { start: 1 }).arraySync();
    expect(rows.map(String)).toEqual(['1,3,2', '-1,-1,-1', '1,0,-1']);
  });

  test('does not stop the gradient of a loss that calls it', () => {
    const loss = (x) => x.mul(sampleFarthest(x, 4).toFloat().expandDims(1));
    expect([...tf.grad(loss)(tf.tensor(line)).dataSync()]).toEqual([0, 3, 2, 1]);
  });

  test.each([
    ['x must have shape [n, d] or [B, n, d], but found [2]', [1, 2], 1, {}],
    ['use tf.transpose(x, [0, 2, 1])', tf.zeros([1, 3, 100]), 1, {}],
    ['count must be an integer from 0 to 268435456, but found 1.5', line, 1.5, {}],
    ['count must be an integer from 0 to 134217728', [line, line], 2 ** 28, {}],
    ['lengths[1] must be an integer from 0 to 4', [line, line], 1, { lengths: [1, 5] }],
    [
      'start, for x[1], must be an integer from 0 to 1',
      [line, line],
      1,
      { lengths: [4, 2], start: 2 },
    ],
    ['the length of start must be 2', [line, line], 1, { start: [0] }],
    ['x[1][0][0] must be finite', [[[0]], [[NaN]]], 1, {}],
  ])('refuses with "%s"', (message, ...args) => {
    expect(() => sampleFarthest(...args)).toThrow(message);
  });
});

describe('nearestNeighbors', () => {
  test('keeps a neighbor at the radius itself, and NaN for a query that is not finite', () => {
    const sites = [[0.1], [0.2], [0]];
    for (const y of [sites, DistanceIndex.build(sites)]) {
      const { indices, distances } = nearestNeighbors([[0], [NaN]], y, { k: 3, radius: 0.1 });
      expect([...indices.dataSync()]).toEqual([2, 0, -1, -1, -1, -1]);
      expect([...distances.dataSync()]).toEqual([0, Math.fround(0.1), 0, NaN, NaN, NaN]);
    }
  });

  test.each([-1, NaN, '1', null])('refuses the radius %p', (radius) => {
    expect(() => nearestNeighbors(line, line, { radius })).toThrow('radius must be a number');
  });

  test('refuses more neighbors than index.nearest does, counting padding', () => {
    const k = 2 ** 14;
    const y = tf.range(0, k).expandDims(1);
    const x = tf.zeros([k + 2, 1]);
    const message = `queries × k is ${(k + 2) * k} neighbors, and one call returns at most ${2 ** 28}`;
    expect(() => DistanceIndex.build(y).nearest(x, { k })).toThrow(message);
    expect(() => nearestNeighbors(x, y, { k })).toThrow(message);
    const padded = x.reshape([2, -1, 1]);
    expect(() => nearestNeighbors(padded, y, { k, xLengths: [1, 1] })).toThrow(message);
  });
});
