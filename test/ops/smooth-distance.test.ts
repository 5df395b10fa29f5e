import * as tf from '@tensorflow/tfjs';
import { DistanceIndex, smoothDistance } from '../../src/index.ts';
import { assertClose } from '../backends/compare.ts';
import { bruteForceDistance, bruteForceTieBlend, finiteDifferences } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { gradientsOf } from './setup.ts';

const random = seededRandom(1);
const cloudOf = (count, dimension, spread = 1) =>
  rowsOf(count, dimension, () => Math.fround(spread * random.gaussian()));
const sites = cloudOf(200, 3);
const index = DistanceIndex.build(sites);

afterEach(() => jest.restoreAllMocks());

describe.each([
  ['an index', index],
  ['a tensor', sites],
])('towards %s', (_, target) => {
  test.each([[[]], [[5]], [[2, 3]], [[2, 1, 2, 1, 2, 1]], [[0]], [[2, 0]]])(
    'the leading shape %j is kept',
    (leading) => {
      const x = tf.randomNormal([...leading, 3], 0, 1, 'float32', 2);
      const { value, grad } = tf.valueAndGrad((x) => smoothDistance(x, target))(x);
      expect([value.shape, grad.shape]).toEqual([leading, x.shape]);
      expect(value.dataSync()).toEqual(
        smoothDistance(x.reshape([x.size / 3, 3]), target).dataSync(),
      );
    },
  );

  test('arrays, typed rows, int32 tensors and variables give the same answer', () => {
    const expected = smoothDistance(tf.tensor([[1, 2, 3]]), target).arraySync();
    const forms = [
      [[1, 2, 3]],
      [Float64Array.of(1, 2, 3)],
      tf.tensor([[1, 2, 3]], [1, 3], 'int32'),
      tf.variable(tf.tensor([[1, 2, 3]])),
    ];
    for (const x of forms) expect(smoothDistance(x, target).arraySync()).toEqual(expected);
    expect(smoothDistance([], target).shape).toEqual([0]);
  });

  test('x is read once, and no kernel computes anything', async () => {
    const x = tf.tensor(cloudOf(10, 3));
    const read = jest.spyOn(x, 'dataSync');
    const { kernelNames } = await tf.profile(() => tf.grad((x) => smoothDistance(x, target))(x));
    expect(read).toHaveBeenCalledTimes(1);
    expect(kernelNames.filter((name) => !['smoothDistance', 'Identity'].includes(name))).toEqual(
      [],
    );
  });

  test('a result is not changed by later calls', () => {
    const { value, grad } = tf.valueAndGrad((x) => smoothDistance(x, target))(
      tf.tensor(cloudOf(4, 3)),
    );
    const before = [value.arraySync(), grad.arraySync()];
    gradientsOf((x) => smoothDistance(x, target), cloudOf(4, 3));
    expect([value.arraySync(), grad.arraySync()]).toEqual(before);
  });
});

test('the index computes a gradient only under a tape', () => {
  const evaluate = jest.spyOn(DistanceIndex.prototype, 'evaluate');
  smoothDistance([[1, 2, 3]], index);
  gradientsOf((x) => smoothDistance(x, index), [[1, 2, 3]]);
  expect(evaluate.mock.results.map(({ value }) => value.gradient.length)).toEqual([0, 3]);
});

test('with one target per item, x may have one point or a grid of them per item', () => {
  const targets = [[[0, 0]], [[6, 8]]];
  for (const target of [targets, targets.map((rows) => DistanceIndex.build(rows))]) {
    expect(smoothDistance(tf.zeros([2, 2]), target).arraySync()).toEqual([0, 10]);
    expect(smoothDistance(tf.zeros([2, 1, 2, 2]), target).arraySync()).toEqual([
      [[0, 0]],
      [[10, 10]],
    ]);
  }
});

describe.each(['blend', 'softmin'])('a moving target with %s', (method) => {
  test.each([1, 2, 3, 7])(
    'in %i dimensions, values and both gradients vs bruteforce',
    (dimension) => {
      const [x, y] = [cloudOf(6, dimension, 3), cloudOf(30, dimension)];
      const options = { method, epsilon: 0.2 };
      const field = (y, point) => Math.sqrt(bruteForceTieBlend(y, point, 0.2, method));
      const total = (y) => x.reduce((sum, point) => sum + field(y, point), 0);
      const [xGradient, yGradient] = gradientsOf((x, y) => smoothDistance(x, y, options), x, y);
      assertClose(
        smoothDistance(x, y, options).arraySync(),
        x.map((point) => field(y, point)),
        'value',
      );
      assertClose(
        xGradient,
        x.map((point) => finiteDifferences((at) => field(y, at), point, 1e-5)),
        'x',
      );
      assertClose(
        yGradient,
        y.map((site, row) => finiteDifferences((at) => total(y.with(row, at)), site, 1e-5)),
        'y',
      );
    },
  );

  test.each([0, 0.001, 0.05, 0.5])('is within 1 + ε of exact for ε = %f', (epsilon) => {
    const x = [1e-2, 1, 1e3].flatMap((spread) => cloudOf(100, 3, spread));
    const ratios = smoothDistance(x, sites, { method, epsilon })
      .arraySync()
      .map((found, row) => found / bruteForceDistance(sites, x[row]));
    expect(Math.min(...ratios)).toBeGreaterThan(1 - 1e-7);
    expect(Math.max(...ratios)).toBeLessThan((1 + epsilon) * (1 + 1e-7));
  });

  test.each([0, 0.05])('duplicates share one gradient for ε = %f', (epsilon) => {
    const y = rowsOf(100, 2, () => 0);
    const [[pull], pushes] = gradientsOf(
      (x, y) => smoothDistance(x, y, { method, epsilon }),
      [[3, 4]],
      y,
    );
    assertClose(
      tf.sum(pushes, 0).arraySync(),
      pull.map((value) => -value),
      'the sum over the copies',
    );
    expect(Math.hypot(...pull)).toBeGreaterThan(1 - 1e-6);
    expect(Math.hypot(...pull)).toBeLessThan(1 + epsilon + 1e-6);
  });

  test.each([0, 0.05])(
    'a query that is not finite leaves the target alone for ε = %f',
    (epsilon) => {
      const f = (x, y) => smoothDistance(x, y, { method, epsilon });
      const [xGradient, yGradient] = gradientsOf(
        f,
        [
          [1, 2, 3],
          [0, Infinity, 0],
        ],
        sites,
      );
      expect(xGradient[1]).toEqual([NaN, NaN, NaN]);
      expect(yGradient).toEqual(gradientsOf(f, [[1, 2, 3]], sites)[1]);
    },
  );
});

test('the default towards a tensor is the blend with ε = 0.05', () => {
  const x = cloudOf(20, 3, 5);
  const expected = x.map((point) => Math.sqrt(bruteForceTieBlend(sites, point, 0.05)));
  assertClose(smoothDistance(x, sites).arraySync(), expected, 'value', 1e-7);
});

test('a cloud measured against itself gets both of its gradients', () => {
  const f = (points) => smoothDistance(tf.add(points, 0.25), points, { squared: true });
  expect(gradientsOf(f, [[0], [8]])).toEqual([[[0], [0]]]);
});
