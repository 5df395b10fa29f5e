/** Short forms of what `bench/soak.ts` runs at full size. They count memories and bytes, never time. */
import * as tf from '@tensorflow/tfjs-core';
import '@tensorflow/tfjs-backend-cpu';
import { DistanceIndex, MeshIndex, setThreads, smoothDistance } from 'tfjs-smooth-distance/core';
import { CallScope } from '../../kernels/runtime/call-scope.ts';
import { findAllNeighbors } from '../../kernels/runtime/calls/cloud-neighbors.ts';
import { Cache } from '../../kernels/runtime/memory/cache.ts';
import { TaskQueue } from '../../kernels/runtime/threads/task-queue.ts';
import { uniform } from '../support/site-sets.ts';
import { processRunner } from './in-process.ts';

const run = processRunner();
const MIB = 2 ** 20;

tf.enableProdMode();

/** Holds a mesh in a memory of over 256 MiB, and counts the memories made and the tables filled after that. */
const LIVE_MESH = `
  const { setTimeout: realTimeout } = globalThis;
  globalThis.setTimeout = (wake, ms) => realTimeout(wake, ms / 500);
  const idle = () => new Promise((resolve) => setTimeout(resolve, 12_000));
  setThreads(2);
  const segments = Int32Array.from({ length: 4000 }, (_, at) => at);
  const mesh = MeshIndex.build({ vertices: cloud(4000), segments });
  const { heap, cache } = Engine.running;
  heap.free(heap.allocate(2 ** 28));
  const queries = cloud(4096, 2);
  const expected = mesh.evaluate(queries).distance;
  const counts = { memories: 0, fills: 0, wrong: 0 };
  WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
    construct: (Memory, args) => (counts.memories++, new Memory(...args)),
  });
  const { fill } = cache;
  cache.fill = (...args) => (counts.fills++, fill.apply(cache, args));
  const query = () => (counts.wrong += !same(mesh.evaluate(queries).distance, expected));
  const freeBytes = () => heap.gaps.reduce((sum, gap) => sum + gap.bytes, 0);
  const before = heapBytes() - freeBytes();
  const finish = () => report({ ...counts, leaked: heapBytes() - freeBytes() - before });
`;
const NOTHING_NEW = { memories: 0, fills: 0, wrong: 0, leaked: 0, stderr: '' };

test('queries with long pauses between them reuse the one memory and its tables', () => {
  const found = run(`${LIVE_MESH}
    for (let pause = 0; pause < 4; pause++) await idle(), query();
    finish();`);
  expect(found).toEqual(NOTHING_NEW);
});

test('so do aborted builds, at any stage', () => {
  const found = run(`${LIVE_MESH}
    for (const stage of [0, 0.05, 0.1, 0.3]) {
      const controller = new AbortController();
      const onProgress = (fraction) => fraction > stage && controller.abort();
      const building = DistanceIndex.buildAsync(cloud(30_000), { onProgress, signal: controller.signal });
      counts.wrong += await building.then(() => 1, (error) => error !== controller.signal.reason);
      query();
    }
    finish();`);
  expect(found).toEqual(NOTHING_NEW);
});

describe('a worker with a long task', () => {
  /** Waits on a task that is finished after 1,000 waits in vain. */
  function isAwaited(heartbeats) {
    const queue = new TaskQueue(1, heartbeats);
    const tasks = queue.ownTasks();
    tasks.next();
    let waits = 0;
    const spy = jest.spyOn(Atomics, 'wait').mockImplementation(() => {
      if (++waits === 1000) tasks.next();
      return 'timed-out';
    });
    const isDone = queue.wait();
    spy.mockRestore();
    return isDone;
  }

  test('is waited for while its heart beats, and only then', () => {
    let beats = 0;
    expect([isAwaited(() => beats++), isAwaited(() => 0)]).toEqual([true, false]);
  });

  test('beats for each query of every search, and all through the build of a tree', () => {
    setThreads(1);
    const beats = {};
    const spy = jest.spyOn(CallScope.prototype, 'run').mockImplementation(function (calls, lists) {
      const [scratch] = this.scratchFor(lists);
      for (const [name, ...args] of calls) {
        const before = this.kernel.heartbeatsOf(scratch);
        this.kernel[name](...args);
        beats[name] = (beats[name] ?? 0) + ((this.kernel.heartbeatsOf(scratch) - before) | 0);
      }
    });
    const [x, y] = [1, 2].map((seed) => uniform(640, 3, seed));
    const [source, target] = [x, y].map((rows) => ({
      data: Float64Array.from(rows.flat()),
      dimension: 3,
    }));
    findAllNeighbors([{ source, target }], 1, false);
    const far = x.map((row) => row.map((own) => own + 100));
    tf.tidy(() => void tf.grad((sites) => smoothDistance(far, sites))(y));
    const index = DistanceIndex.build(y);
    const mesh = MeshIndex.build({ vertices: y, faces: [0, 1, 2] });
    for (const own of [index, mesh]) void [own.evaluate(x), own.nearest(x)];
    spy.mockRestore();
    // An index takes its queries in chunks of 64, and a tree has a node for every 8 points.
    const least = { evaluatePart: 10, nearestPart: 10, plantTree: 80 };
    expect(Object.keys(beats).length).toBeGreaterThanOrEqual(8);
    expect(Object.entries(beats).filter(([name, count]) => count < (least[name] ?? 640))).toEqual(
      [],
    );
  });
});

test('a large mesh that comes back now and then makes no room for the moving ones between', () => {
  const cache = new Cache(2 ** 31, () => {});
  let fills = 0;
  const use = (owner, bytes) => {
    const entry = cache.entryOf(owner);
    if (entry.block) return;
    cache.makeRoom(bytes);
    cache.fill(entry, { bytes });
    if (owner === fixed) fills++;
  };
  const fixed = {};
  let most = 0;
  for (let step = 0; step < 5000; step++) {
    use({}, 8 * MIB);
    if (step % 100 === 0) use(fixed, 100 * MIB);
    most = Math.max(most, cache.bytes);
  }
  expect(most).toBeLessThanOrEqual((100 + 32 + 8) * MIB);
  expect(fills).toBe(2);
});

(process.platform === 'linux' ? test : test.skip).each([
  [8, false],
  [12, true],
])(
  'under ulimit -v of %i GB, eight threads are asked for and all is well',
  (gigabytes, hasEngine) => {
    const program = `
    setThreads(8);
    const index = await DistanceIndex.buildAsync(cloud(${hasEngine ? 30_000 : 300}));
    const sites = index.sites();
    report({ farthest: Math.max(...index.evaluate(sites).distance), hasEngine: Boolean(Engine.running) });`;
    const limited = ['sh', '-c', `ulimit -v ${gigabytes * 1e6} && exec "$@"`, 'sh'];
    expect(run(program, [], limited)).toEqual({ farthest: 0, hasEngine, stderr: '' });
  },
);
