import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { Heap } from '../../kernels/runtime/memory/heap.ts';
import {
  announceSkip,
  findChromium,
  launchChromium,
  NO_CHROMIUM,
  serveFiles,
} from '../support/chromium.ts';
import { seededRandom } from '../support/random.ts';
import { processRunner } from './in-process.ts';

const run = processRunner();

test('the heap never hands out a byte twice, and joins what is freed', () => {
  const heap = new Heap(false);
  const random = seededRandom(1);
  const live = [];
  for (let step = 0; step < 2000; step++) {
    if (random() < 0.45)
      live.splice(random() * live.length, 1).forEach((block) => heap.free(block));
    else live.push(heap.allocate(Math.floor(10 ** (5 * random()))));
  }
  live.sort((a, b) => a.at - b.at);
  expect(
    live.filter(
      ({ at, bytes }, next) => at + bytes > (live[next + 1]?.at ?? heap.buffer.byteLength),
    ),
  ).toEqual([]);
  const size = heap.buffer.byteLength;
  for (const block of live) heap.free(block);
  heap.allocate(size - 128);
  expect(heap.buffer.byteLength).toBe(size);
});

/** Makes 1,000 indexes, and counts how many are copied into the heap on each round of queries. */
const LIVE_INDEXES = `
  const saved = DistanceIndex.build(cloud(1000)).toBytes();
  const indexes = Array.from({ length: 1000 }, () => DistanceIndex.fromBytes(saved));
  const { cache } = Engine.running;
  const { fill } = cache;
  let copied = 0;
  cache.fill = (...args) => (copied++, fill.apply(cache, args));
  const rounds = [0, 1, 2].map(() => {
    copied = 0;
    const values = new Set(indexes.map((index) => index.evaluate([[0.3, 2]]).distance[0]));
    return { copied, values: values.size };
  });
`;

function expectAllResident({ rounds, backend }) {
  expect(rounds[0]).toEqual({ copied: 1000, values: 1 });
  expect(rounds[2]).toEqual({ copied: 0, values: 1 });
  expect(backend).toBe(true);
}

test("1,000 live indexes all run on the SIMD kernels, and tfjs's wasm backend starts afterwards", () => {
  expectAllResident(
    run(`${LIVE_INDEXES}
      const require = (await import('node:module')).createRequire(${JSON.stringify(__filename)});
      const tf = require('@tensorflow/tfjs-core');
      require('@tensorflow/tfjs-backend-wasm');
      report({ rounds, backend: await tf.setBackend('wasm') });`),
  );
});

const hasChromium = Boolean(findChromium());
if (!hasChromium) announceSkip('live indexes in a browser', NO_CHROMIUM);

(hasChromium ? test : test.skip)('so they do in a browser', async () => {
  const contents = `
    import * as tf from '@tensorflow/tfjs-core';
    import { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
    import { Engine } from './kernels/runtime/engine.ts';
    import { DistanceIndex } from './src/geometry.ts';
    const cloud = (size) => Array.from({ length: size }, (_, at) => [Math.sin(at), Math.sin(at * at)]);
    ${LIVE_INDEXES}
    setWasmPaths('/');
    export default { rounds, backend: await tf.setBackend('wasm') };`;
  const bundle = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    write: false,
  });
  const binary = 'tfjs-backend-wasm-simd.wasm';
  const server = await serveFiles({
    '/index.html': '',
    '/page.js': bundle.outputFiles[0].text,
    [`/${binary}`]: readFileSync(`node_modules/@tensorflow/tfjs-backend-wasm/dist/${binary}`),
  });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    expectAllResident(await page.evaluate(`import('/page.js').then((page) => page.default)`));
  } finally {
    await browser.close();
    await server.close();
  }
});

test('a synchronous loop of dropped indexes, or of searches, stays flat in memory', () => {
  const { dropped, searches, arrays } = run(
    `const saved = DistanceIndex.build(cloud(300)).toBytes();
    const [source, target] = [cloud(300), cloud(300, 2)];
    const arrays = [];
    const sizesOver = (step) => [0, 1].map(() => {
      for (let turn = 0; turn < 5000; turn++) step();
      gc();
      arrays.push(process.memoryUsage().heapUsed);
      return heapBytes();
    });
    const dropped = sizesOver(() => DistanceIndex.fromBytes(saved).evaluate([[0, 0]]));
    report({ dropped, searches: sizesOver(() => findAllNeighbors([{ source, target }], 1, false)), arrays });`,
    ['--expose-gc'],
  );
  expect(new Set([...dropped, ...searches]).size).toBe(1);
  expect(dropped[0]).toBeLessThan(2 ** 26);
  expect(Math.max(...arrays) - arrays[0]).toBeLessThan(2 ** 20);
});

test('a disposed index gives its room to the next at once', () => {
  const { sizes } = run(`
    const saved = DistanceIndex.build(cloud(3000)).toBytes();
    const sizes = Array.from({ length: 100 }, () => {
      const index = DistanceIndex.fromBytes(saved);
      index.evaluate([[0, 0]]);
      index.dispose();
      return heapBytes();
    });
    report({ sizes });`);
  expect(new Set(sizes).size).toBe(1);
});

test('running out of memory is a clear error, after which everything still works', () => {
  const found = run(
    `const index = DistanceIndex.build(cloud(3000));
    const queries = cloud(100, 2);
    const expected = index.evaluate(queries).distance;
    const large = cloud(400_000);
    const failureOf = async (call) => {
      try {
        await call();
      } catch (error) {
        return String(error);
      }
    };
    const failures = [
      await failureOf(() => DistanceIndex.build(large)),
      await failureOf(() => DistanceIndex.buildAsync(large)),
      await failureOf(() => findAllNeighbors([{ source: queries, target: large }], 1, false)),
    ];
    const after = [index, DistanceIndex.build(cloud(3000))].map((own) => same(own.evaluate(queries).distance, expected));
    report({ failures, after });`,
    ['--wasm-max-mem-pages=256'],
  );
  expect(found.after).toEqual([true, true]);
  for (const failure of found.failures)
    expect(failure).toMatch(/^RangeError: Out of memory: this call needs \d+ MiB more/);
});

test('with no WebAssembly at all, the reference does everything', () => {
  const program = `
    const index = await DistanceIndex.buildAsync(cloud(500));
    report({ distance: index.evaluate(cloud(3, 2)).distance[0], hasEngine: Boolean(Engine.running) });`;
  const [plain, simd] = [run(`delete globalThis.WebAssembly; ${program}`), run(program)];
  expect([plain.hasEngine, simd.hasEngine]).toEqual([false, true]);
  expect(plain.distance / simd.distance).toBeCloseTo(1, 12);
});
