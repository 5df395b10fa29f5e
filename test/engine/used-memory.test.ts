import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-cpu';
import {
  DistanceIndex,
  MeshIndex,
  nearestNeighbors,
  smoothDistance,
} from 'tfjs-smooth-distance/core';
import { CallScope, NO_LISTS } from '../../kernels/runtime/call-scope.ts';
import { Heap } from '../../kernels/runtime/memory/heap.ts';
import { onSphere, queriesAround } from '../support/site-sets.ts';

tf.enableProdMode();

/** Runs `work` with every block of the heap full of `byte`, as an earlier call may have left it. */
function bytesOn(byte, work) {
  const { allocate } = Heap.prototype;
  const spy = jest.spyOn(Heap.prototype, 'allocate').mockImplementation(function (bytes) {
    const block = allocate.call(this, bytes);
    new Uint8Array(this.buffer, block.at, block.bytes).fill(byte);
    return block;
  });
  try {
    const arrays = tf.tidy(work);
    expect(spy).toHaveBeenCalled();
    return Buffer.concat(arrays.map((array) => Buffer.from(array.buffer)));
  } finally {
    spy.mockRestore();
  }
}

/** These bytes read as NaN and −1, as huge numbers of either sign, and as ordinary ones. */
function expectNoTrace(work) {
  const expected = bytesOn(0, work);
  for (const byte of [0xff, 0xfe, 0x7f, 0x3f])
    expect(Buffer.compare(bytesOn(byte, work), expected)).toBe(0);
}

const gradientsOf = (f, ...inputs) =>
  tf
    .grads(f)(inputs)
    .map((gradient) => gradient.dataSync());

describe.each([1, 2, 3, 5])('what the heap held before has no effect in %p-D', (dimension) => {
  const distinct = onSphere(601, dimension).map((row, at) => row.map((x) => x * (1 + at / 1e5)));
  const sites = [...distinct, ...distinct.slice(0, 9)];
  const queries = [...queriesAround(sites, 101), sites[0].map(() => 0), sites[0].map(() => NaN)];

  test('on an index', () =>
    expectNoTrace(() => {
      const index = DistanceIndex.build(sites, { epsilon: 0.2 });
      const results = [
        ...['blend', 'softmin'].map((method) => index.evaluate(queries, { method, hessian: true })),
        ...[{}, { exact: true }, { k: 5 }, { k: 70 }].map((want) => index.nearest(queries, want)),
      ];
      return [index.toBytes(), ...results.flatMap(Object.values)];
    }));

  test('on a tensor', () =>
    expectNoTrace(() =>
      [
        ...[0, 1e-4, 0.2].map((epsilon) => (x, y) => smoothDistance(x, y, { epsilon })),
        ...[1, 2].map((norm) => (x, y) => nearestNeighbors(x, y, { k: 5, norm }).distances),
      ].flatMap((f) => gradientsOf(f, queries, sites)),
    ));
});

test.each([
  ['segments', 2, 2],
  ['segments', 3, 2],
  ['faces', 3, 3],
])('nor on %s in %p-D', (key, dimension, cornersPerFace) => {
  const vertices = onSphere(61, dimension);
  const queries = queriesAround(vertices, 101);
  const corners = Array.from({ length: 37 * cornersPerFace }, (_, at) => (7 * at) % 61);
  const signed = cornersPerFace === dimension;
  expectNoTrace(() => {
    const index = MeshIndex.build({ vertices, [key]: corners });
    const moving = (x, vertices) => smoothDistance(x, { vertices, [key]: corners }, { signed });
    return [
      ...Object.values(index.evaluate(queries, { signed, method: 'softmin' })),
      index.nearest(queries).barycentric,
      ...gradientsOf(moving, queries, vertices),
    ];
  });
});

test('memory that a worker may still write to is handed out only once the worker is gone', async () => {
  const aborted = CallScope.open(2, 2);
  const theirs = aborted.take(2 ** 26);
  const taken = () => {
    const other = CallScope.open(2, 1);
    const at = other.take(2 ** 26);
    other.close();
    return at;
  };
  aborted
    .startJob({ calls: [['heartbeat'], ['heartbeat']] }, 2, NO_LISTS, 2)
    .ownTasks()
    .next();
  const closed = aborted.close();
  expect(taken()).not.toBe(theirs);
  await closed;
  expect(taken()).toBeLessThanOrEqual(theirs);
});
