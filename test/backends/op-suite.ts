/** The op tests that every backend runs. A case passes by not throwing. */
import * as tf from '@tensorflow/tfjs';
import {
  chamferDistance,
  chamferLoss,
  DistanceIndex,
  distanceLoss,
  faceNormalLoss,
  fScore,
  gatherRows,
  hausdorffDistance,
  nearestNeighbors,
  normalConsistency,
  pointDistances,
  sampleSurface,
  smoothDistance,
  smoothDistanceLayer,
} from '../../src/index.ts';
import { bruteForceDistance } from '../support/oracle.ts';
import { rowsOf } from '../support/random.ts';
import { BLEND_TOLERANCE, eachItem, fullBatch, ITEMS, raggedBatch, X_ROWS } from './batches.ts';
import { assert, assertClose, assertMatches, differentiate } from './compare.ts';
import {
  denseChamfer,
  denseDistance,
  denseNeighbors,
  denseNormalConsistency,
  itemOf,
} from './dense.ts';
import { GROUPING_CASES } from './grouping-cases.ts';
import { MESH_CASES } from './mesh-cases.ts';
import { REGULARIZER_CASES } from './regularizer-cases.ts';
import { ROBUST_CASES } from './robust-cases.ts';

/** The first-order Taylor expansion of the index's field at `x`: its value and gradient there. */
function tangentOf(index, x, options) {
  const { distance, gradient } = index.evaluate(x, options);
  const offset = tf.sub(x, tf.tensor(x.arraySync()));
  return tf.sum(tf.mul(offset, tf.tensor([...gradient], x.shape)), 1).add([...distance]);
}

export const CASES = {
  ...ROBUST_CASES,
  ...MESH_CASES,
  ...REGULARIZER_CASES,
  ...GROUPING_CASES,

  async 'smoothDistance to an index vs evaluate'() {
    const [x, y] = fullBatch(1, 3);
    const indexes = y.map((sites) => DistanceIndex.build(sites));
    for (const options of [{}, { squared: true }, { method: 'softmin' }]) {
      for (const target of [indexes[0], indexes]) {
        await assertMatches(
          JSON.stringify(options),
          (x) => smoothDistance(x, target, options),
          (x) => eachItem((item) => tangentOf(target[item] ?? target, itemOf(x, item), options)),
          [x],
        );
      }
    }
  },

  async 'smoothDistance to a tensor vs dense'() {
    const fields = [
      { epsilon: 0 },
      { epsilon: 0.3 },
      { epsilon: 0.3, method: 'softmin', squared: true },
    ];
    for (const [seed, options] of fields.entries()) {
      const [x, y] = fullBatch(seed, 2 + seed);
      for (const target of [y, y[0]]) {
        await assertMatches(
          JSON.stringify(options),
          (x, y) => smoothDistance(x, y, options),
          (x, y) => eachItem((item) => denseDistance(itemOf(x, item), itemOf(y, item), options)),
          [x, target],
          options.epsilon ? BLEND_TOLERANCE : undefined,
        );
      }
    }
  },

  async 'chamferDistance on ragged batches vs dense'() {
    let seed = 0;
    for (const direction of ['both', 'xToY', 'yToX']) {
      for (const pointReduction of ['mean', 'sum', 'max']) {
        const { x, y, xLengths, yLengths, random } = raggedBatch(++seed);
        const options = {
          direction,
          pointReduction,
          batchReduction: ['mean', 'sum', 'none'][(seed + Math.floor(seed / 3)) % 3],
          squared: seed % 2 === 0,
          directionWeights: [random() + 0.5, random() + 0.5],
          xLengths,
          yLengths,
        };
        await assertMatches(
          `seed ${seed}, ${JSON.stringify(options)}`,
          (x, y, weights) => chamferDistance(x, y, { ...options, weights }),
          (x, y, weights) => denseChamfer(x, y, { ...options, weights }),
          [x, y, Array.from({ length: ITEMS }, random)],
        );
      }
    }
  },

  async 'smooth chamferDistance and hausdorffDistance on ragged batches vs dense'() {
    for (const method of ['blend', 'softmin']) {
      const { x, y, xLengths, yLengths } = raggedBatch(method.length);
      const options = { xLengths, yLengths, method, epsilon: 0.3 };
      const largest = { ...options, squared: false, pointReduction: 'max', batchReduction: 'none' };
      for (const [op, reference] of [
        [chamferDistance, options],
        [hausdorffDistance, largest],
      ]) {
        await assertMatches(
          `${op.name}, ${method}`,
          (x, y) => op(x, y, options),
          (x, y) => denseChamfer(x, y, reference),
          [x, y],
          BLEND_TOLERANCE,
        );
      }
    }
  },

  async 'chamferDistance with empty clouds, and lengths as tensors, vs dense'() {
    const { x, y, xLengths, yLengths } = raggedBatch(20);
    [xLengths[0], yLengths[2]] = [0, 0];
    const asTensors = () => ({
      xLengths: tf.tensor1d(xLengths, 'int32'),
      yLengths: tf.tensor1d(yLengths),
    });
    await assertMatches(
      'empty clouds',
      (x, y) => chamferDistance(x, y, asTensors()),
      (x, y) => denseChamfer(x, y, { xLengths, yLengths }),
      [x, y],
    );
  },

  async 'chamferDistance to indexes vs evaluate and dense'() {
    const { x, y, sites, xLengths, yLengths } = raggedBatch(21);
    const indexes = sites.map((rows) => DistanceIndex.build(rows));
    for (const squared of [true, false]) {
      await assertMatches(
        'one index per item',
        (x) => chamferDistance(x, indexes, { xLengths, squared }),
        (x) =>
          denseChamfer(x, tf.tensor(y), { xLengths, yLengths, squared }, (points, item) =>
            tangentOf(indexes[item], points, { squared }),
          ),
        [x],
      );
    }
    await assertMatches(
      'a shared index',
      (x) => chamferDistance(x, indexes[0], { xLengths }),
      (x) =>
        denseChamfer(x, tf.tensor(sites[0]), { xLengths }, (points) =>
          tangentOf(indexes[0], points, { squared: true }),
        ),
      [x],
    );
  },

  async 'normalConsistency on ragged batches vs dense'() {
    const { x, y, xNormals, yNormals, sites, xLengths, yLengths } = raggedBatch(22);
    const indexes = sites.map((rows) => DistanceIndex.build(rows));
    for (const signed of [false, true]) {
      const options = { signed, xLengths, yLengths };
      const reference = (a, b) => denseNormalConsistency(tf.tensor(x), a, tf.tensor(y), b, options);
      const toTensor = (a, b) => normalConsistency(x, a, y, b, options);
      const toIndexes = (a, b) => normalConsistency(x, a, indexes, b, { signed, xLengths });
      await assertMatches(`signed ${signed}`, toTensor, reference, [xNormals, yNormals]);
      await assertMatches(`signed ${signed}, indexes`, toIndexes, reference, [xNormals, yNormals]);
    }
  },

  async 'nearestNeighbors on ragged batches vs dense'() {
    for (const k of [1, 4]) {
      const { x, y, xLengths, yLengths } = raggedBatch(23 + k, { shortest: k });
      const options = { k, xLengths, yLengths, squared: k === 1 };
      const dense = (x, y, item) =>
        denseNeighbors(itemOf(x, item, xLengths), itemOf(y, item, yLengths), k);
      const expectedIndices = [];
      const reference = (x, y) =>
        eachItem((item) => {
          const { squared, indices } = dense(x, y, item);
          const padding = X_ROWS - xLengths[item];
          expectedIndices[item] = [...indices, ...rowsOf(padding, k, () => -1)];
          return tf.pad(options.squared ? squared : tf.sqrt(squared), [
            [0, padding],
            [0, 0],
          ]);
        });
      await assertMatches(
        `k = ${k}`,
        (x, y) => nearestNeighbors(x, y, options).distances,
        reference,
        [x, y],
      );
      const found = nearestNeighbors(x, y, options);
      assert(found.indices.dtype === 'int32', `the indices are ${found.indices.dtype}`);
      assertClose(await found.indices.array(), expectedIndices, 'indices', 0);
      tf.dispose(found);
    }
  },

  async 'fScore on ragged batches vs brute force'() {
    const { x, y, sites, xLengths, yLengths } = raggedBatch(30, { shortest: 10 });
    const threshold = 0.7;
    const share = (from, to) =>
      from.filter((point) => bruteForceDistance(to, point) <= threshold).length / from.length;
    const points = x.map((rows, item) => rows.slice(0, xLengths[item]));
    const precision = points.map((rows, item) => share(rows, sites[item]));
    const recall = points.map((rows, item) => share(sites[item], rows));
    const harmonic = precision.map((p, item) => 2 / (1 / p + 1 / recall[item]));
    const indexes = sites.map((rows) => DistanceIndex.build(rows, { epsilon: 0.5 }));
    for (const found of [
      fScore(x, y, { threshold, xLengths, yLengths }),
      fScore(x, indexes, { threshold, xLengths }),
    ]) {
      const arrays = await Promise.all(
        [found.precision, found.recall, found.fScore].map((t) => t.array()),
      );
      assertClose(arrays, [precision, recall, harmonic], 'precision, recall and F-score');
      tf.dispose(found);
    }
  },

  async 'the second derivative of a composite vs the analytic Hessian'() {
    const [[x], [sites]] = fullBatch(31, 3);
    const index = DistanceIndex.build(sites, { epsilon: 0.3 });
    const { distance, gradient, hessian } = index.evaluate(x, { hessian: true });
    // The gradient of D² is 2D·g, and its entries sum to a function whose gradient is this.
    const expected = rowsOf(X_ROWS, 3, (row, i) =>
      [0, 1, 2].reduce(
        (sum, j) =>
          sum +
          2 *
            (gradient[3 * row + i] * gradient[3 * row + j] +
              distance[row] * hessian[9 * row + 3 * i + j]),
        0,
      ),
    );
    const found = tf.tidy(() => tf.grad(tf.grad((x) => tf.square(smoothDistance(x, index))))(x));
    assertClose(await found.array(), expected, 'second derivative');
    found.dispose();
  },

  async 'a row that is not finite, a point on its target, and no points'() {
    const sites = [
      [0, 0],
      [10, 0],
    ];
    for (const target of [DistanceIndex.build(sites), sites]) {
      const x = [
        [NaN, 1],
        [10, 0],
        [3, 4],
      ];
      const results = tf.tidy(() =>
        tf.valueAndGrad((x) => smoothDistance(x, target))(tf.tensor(x)),
      );
      assertClose(await results.value.array(), [NaN, 0, 5], 'value');
      assertClose(
        await results.grad.array(),
        [
          [NaN, NaN],
          [0, 0],
          [0.6, 0.8],
        ],
        'gradient',
      );
      const empty = tf.tidy(() => tf.grad((x) => smoothDistance(x, target))(tf.zeros([0, 2])));
      assertClose(empty.shape, [0, 2], 'the shape of an empty gradient', 0);
      tf.dispose([results, empty]);
    }
  },

  async 'a scope named after a kernel keeps the custom gradient'() {
    const [[x], [y]] = fullBatch(32, 3);
    const index = DistanceIndex.build(y);
    const loss = (x) => tf.add(smoothDistance(x, index), chamferDistance(x, y));
    const plain = await differentiate(loss, [x]);
    const scoped = await differentiate((x) => tf.tidy('Abs', () => loss(x)), [x]);
    assertClose(scoped.grads, plain.grads, 'gradient', 0);
  },

  async 'model.fit lowers both losses and the output of the layer'() {
    const [x, y] = fullBatch(33, 3);
    const index = DistanceIndex.build(y[0].map((site) => site.map((value) => value + 5)));
    const setups = [
      [distanceLoss(index), [], x],
      [chamferLoss(), [], x.map((cloud) => cloud.map((point) => point.map((value) => value + 5)))],
      [
        'meanAbsoluteError',
        [smoothDistanceLayer({ index })],
        x.map((cloud) => cloud.map(() => [0])),
      ],
    ];
    for (const [loss, ending, truth] of setups) {
      const shift = tf.layers.dense({
        inputShape: [X_ROWS, 3],
        units: 3,
        kernelInitializer: 'identity',
      });
      const model = tf.sequential({ layers: [shift, ...ending] });
      model.compile({ optimizer: tf.train.sgd(0.1), loss });
      const data = [tf.tensor(x), tf.tensor(truth)];
      const { history } = await model.fit(...data, {
        epochs: 20,
        verbose: 0,
        shuffle: false,
        yieldEvery: 'never',
      });
      assert(history.loss.at(-1) < 0.75 * history.loss[0], `the loss went ${history.loss}`);
      tf.dispose(data);
      model.dispose();
    }
  },

  async 'a model with the layer predicts the same after saving and loading'() {
    const [[points], [sites]] = fullBatch(35, 3);
    const layer = smoothDistanceLayer({ index: DistanceIndex.build(sites), inputShape: [3] });
    const model = tf.sequential({ layers: [layer] });
    const json = await model.save(tf.io.withSaveHandler(async (saved) => JSON.stringify(saved)));
    const loaded = await tf.loadLayersModel(
      tf.io.fromMemory({ modelTopology: JSON.parse(json).modelTopology }),
    );
    const outputs = tf.tidy(() => [loaded, model].map((own) => own.predict(tf.tensor(points))));
    assertClose(await outputs[0].array(), await outputs[1].array(), 'prediction', 0);
    tf.dispose(outputs);
  },

  async 'tensor counts stay flat over 1,000 steps'() {
    const [[points], [sites]] = fullBatch(34, 3);
    const index = DistanceIndex.build(sites);
    const [x, y] = [points, sites].map((rows) => tf.tensor(rows));
    const losses = [
      (x) => smoothDistance(x, index),
      (x) => smoothDistance(x, y),
      (x) => chamferDistance(x, index),
      (x) => hausdorffDistance(points, x, { epsilon: 0.1 }),
      (x) => normalConsistency(points, x, y, y),
      (x) => nearestNeighbors(x, index, { k: 2 }).distances,
      tf.grad((x) => smoothDistance(x, index)),
      (x) => pointDistances(x, y).yToX,
      (x) => gatherRows(x, [3, 3, -1]),
      (x) => sampleSurface({ vertices: x, faces: [0, 1, 2] }, 4).normals,
      (x) => faceNormalLoss({ vertices: x, faces: [0, 1, 2, 1, 0, 3] }),
    ];
    const counts = () => [tf.memory().numTensors, tf.memory().numDataBuffers, tf.memory().numBytes];
    const before = counts();
    for (let step = 0; step < 1000; step++) {
      // No tidy here: it would hide what an op leaves behind.
      const gradient = tf.grad(losses[step % losses.length])(x);
      tf.dispose([gradient, chamferDistance(points, sites), fScore(x, y, { threshold: 1 })]);
    }
    assertClose(counts(), before, 'tensors, buffers and bytes', 0);
    tf.dispose([x, y]);
  },
};
