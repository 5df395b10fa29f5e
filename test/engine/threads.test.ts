import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-cpu';
import {
  chamferDistance,
  DistanceIndex,
  nearestNeighbors,
  setThreads,
} from 'tfjs-smooth-distance/core';
import { TaskQueue } from '../../kernels/runtime/threads/task-queue.ts';
import { uniform } from '../support/site-sets.ts';
import { processRunner } from './in-process.ts';

const run = processRunner();
const bytesOf = (...arrays) => Buffer.concat(arrays.map((array) => Buffer.from(array.buffer)));

describe('three threads give the bits of one', () => {
  const flat = (count, seed) => Float32Array.from(uniform(count, 2, seed).flat());
  const queries = { data: flat(20_000, 2), dimension: 2 };
  const index = DistanceIndex.build({ data: flat(20_000, 3), dimension: 2 });
  const gradients = (shape, options) => () =>
    tf.tidy(() => {
      const clouds = [queries.data, flat(20_000, 3)].map((data) => tf.tensor(data, shape));
      const { value, grads } = tf.valueAndGrads((x, y) => chamferDistance(x, y, options))(clouds);
      return bytesOf(...[value, ...grads].map((tensor) => tensor.dataSync()));
    });

  test.each([
    ['build', () => bytesOf(DistanceIndex.build(index.sites()).toBytes())],
    ['evaluate', () => bytesOf(...Object.values(index.evaluate(queries, { hessian: true })))],
    ['nearest', () => bytesOf(...Object.values(index.nearest(queries, { k: 5 })))],
    [
      'nearestNeighbors',
      () => bytesOf(nearestNeighbors(queries, index, { k: 3 }).indices.dataSync()),
    ],
    ['Chamfer', gradients([20_000, 2], {})],
    ['smooth Chamfer on a batch', gradients([20, 1000, 2], { epsilon: 0.3 })],
  ])('in %s', (_, call) => {
    tf.enableProdMode();
    setThreads(1);
    const expected = call();
    setThreads(3);
    // A worker takes part only once it has started, so the call is repeated until one has.
    let byWorkers = 0;
    const { ownTasks } = TaskQueue.prototype;
    const spy = jest.spyOn(TaskQueue.prototype, 'ownTasks').mockImplementation(function* () {
      let own = 0;
      for (const task of ownTasks.call(this)) yield (own++, task);
      byWorkers += this.taskCount - own;
    });
    for (let round = 0; round < 500 && byWorkers === 0; round++)
      expect(Buffer.compare(call(), expected)).toBe(0);
    spy.mockRestore();
    expect(byWorkers).toBeGreaterThan(0);
  });
});

test.each([0, 1.5, 257, '2'])('setThreads refuses %p', (count) => {
  expect(() => setThreads(count)).toThrow(/count must be an integer from 1 to 256/);
});

const SAVED = `const SAVED = new URL('index.bin', import.meta.url);`;

beforeAll(() =>
  run(`${SAVED}
    setThreads(1);
    (await import('node:fs')).writeFileSync(SAVED, DistanceIndex.build(cloud(14_000)).toBytes());
    report({});`),
);

/** Counts the workers, and puts `prefix` before their program. */
const watching = (prefix = '') => `${SAVED}
  const started = [];
  threads.Worker = class extends threads.Worker {
    constructor(source, options) {
      super(${JSON.stringify(prefix)} + source, options);
      started.push(this);
    }
  };
  setThreads(1);
  const [sites, queries] = [cloud(14_000), cloud(17_000, 2)];
  const index = DistanceIndex.fromBytes((await import('node:fs')).readFileSync(SAVED));
  const expected = index.evaluate(queries).gradient;
  const CALLS = {
    evaluate: () => same(index.evaluate(queries).gradient, expected),
    build: () => same(DistanceIndex.build(sites).toBytes(), index.toBytes()),
    buildAsync: async () => same((await DistanceIndex.buildAsync(sites)).toBytes(), index.toBytes()),
  };
  const { pool } = Engine.running;
  const { interrupt } = pool;
  let interruptions = 0;
  pool.interrupt = () => (interruptions++, interrupt.call(pool));
  setThreads(2);
`;

test('small calls start no worker, and no call waits for one that is starting', () => {
  const found = run(`${watching('Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);')}
    DistanceIndex.build(cloud(2048)).evaluate(cloud(4096));
    findAllNeighbors([{ source: cloud(4096), target: cloud(4096) }], 1, false);
    const afterSmall = started.length;
    const right = CALLS.evaluate() && CALLS.build() && (await CALLS.buildAsync());
    report({ afterSmall, right, afterLarge: started.length, gaveUp: interruptions > 0 });`);
  expect(found).toEqual({ afterSmall: 0, right: true, afterLarge: 1, gaveUp: false, stderr: '' });
});

test('idle workers neither spin nor keep the process alive, and twelve print no warning', () => {
  const found = run(`${watching()}
    await DistanceIndex.buildAsync(cloud(100_000), { workers: 12, signal: new AbortController().signal });
    setThreads(12);
    const right = CALLS.evaluate();
    const states = () => process.getActiveResourcesInfo().filter((kind) => kind !== 'PipeWrap');
    // A thread that sleeps in its event loop counts that time as idle.
    const idle = () => started.map((worker) => worker.performance.eventLoopUtilization().idle);
    while (idle().includes(0)) await new Promise((resolve) => setTimeout(resolve, 50));
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    report({ right, count: started.length, holding: states().filter((kind) => kind !== 'Immediate') });`);
  expect(found).toEqual({ right: true, count: 11, holding: [], stderr: '' });
});

test('where workers are forbidden, the calling thread does the work', () => {
  const program = `${watching()}
    report({ right: CALLS.evaluate() && CALLS.build() && (await CALLS.buildAsync()), count: started.length });`;
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  expect(run(program, [permission, '--allow-fs-read=*'])).toMatchObject({ right: true, count: 0 });
});

/** A worker takes a task by adding to the first counter, which then is below the number of tasks. */
const onTakingTask = (action) => `{
  const { add } = Atomics;
  let taskCount;
  require('worker_threads').parentPort.on('message', (job) => (taskCount = job.taskCount));
  Atomics.add = (counters, counter, step) => {
    const before = add(counters, counter, step);
    if (counter === 0 && before < taskCount) { ${action} }
    return before;
  };
}`;

test.each([
  ['exits as it starts', `require('fs').writeSync(2, 'struck'); process.exit(1);`],
  ['throws as it starts', `require('fs').writeSync(2, 'struck'); throw new Error('no');`],
])('the calling thread finishes when a worker %s', (_, prefix) => {
  const found = run(`${watching(prefix)}
    let right = await CALLS.buildAsync();
    while (started[0].threadId >= 0) right &&= CALLS.evaluate() && (await CALLS.buildAsync());
    report({ right: right && CALLS.build() });`);
  expect(found).toEqual({ right: true, stderr: 'struck' });
});

test.each([
  ['evaluate', 'exits', 'process.exit(1);'],
  ['evaluate', 'stops dead', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);'],
  ['build', 'throws', 'throw new Error("no");'],
  ['buildAsync', 'exits', 'process.exit(1);'],
])('%s finishes when a worker %s with a task in hand', (call, _, action) => {
  const found = run(`${watching(onTakingTask(action))}
    const engine = Engine.running;
    let right = true;
    while (right && interruptions === 0) right = await CALLS.${call}();
    report({ right, later: CALLS.evaluate(), sameEngine: Engine.running === engine });`);
  expect(found).toEqual({ right: true, later: true, sameEngine: true, stderr: '' });
});
