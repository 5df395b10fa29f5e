/**
 * Training, validation, pauses, aborted builds and dropped indexes in turn, as a service that runs for
 * weeks would mix them. It lasts ten minutes, or `SOAK_SECONDS`, and must end as it went on.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import * as tf from '@tensorflow/tfjs';
import {
  chamferDistance,
  DistanceIndex,
  MeshIndex,
  nearestNeighbors,
  setThreads,
  smoothDistance,
} from 'tfjs-smooth-distance';
import { queriesFor, scaled, sphere } from './support/clouds.ts';
import { figure, milliseconds, printTable } from './support/measure.ts';
import { globe } from './support/meshes.ts';
import { atMost } from './support/targets.ts';
import { newTensorOf, stepOf, tensorOf } from './support/tensors.ts';

const SECONDS = Number(process.env.SOAK_SECONDS ?? 600);
if (!(SECONDS > 0)) throw new Error('SOAK_SECONDS must be a positive number');
const STRETCHES = 5;
/** Long enough for idle workers to end. */
const PAUSE_MS = 5600;

tf.enableProdMode();
await tf.setBackend('cpu');
setThreads(4);

const scan = sphere(100_000, 3);
const [few, many] = [2048, 20_000].map((count) => queriesFor(scan, 'on', count));
const target = tensorOf(scan);
const [template, plain] = [globe(141), globe(200)];
const large = MeshIndex.build(globe(500));
const step = (loss: (x: tf.Tensor) => tf.Tensor, cloud = few) =>
  tf.tidy(() => void stepOf(newTensorOf(cloud), loss));

async function abortedBuild(): Promise<void> {
  const controller = new AbortController();
  const onProgress = (fraction: number) => fraction > 0.1 && controller.abort();
  const options = { onProgress, signal: controller.signal };
  const built = await DistanceIndex.buildAsync(scan, options).catch((error) => {
    if (error !== controller.signal.reason) throw error;
  });
  if (built) throw new Error('The build was not aborted');
}

/** One round: each call, and how often it is made. */
const ROUND: Record<string, [count: number, call: () => unknown]> = {
  'the first query after a pause': [1, () => large.evaluate(few)],
  'training a mesh of 40,000 faces': [
    10,
    () => step((vertices) => smoothDistance(few, { ...template, vertices }), template.vertices),
  ],
  'training towards a fixed tensor': [10, () => step((x) => chamferDistance(x, target), many)],
  'validating on an index of 500,000 faces': [2, () => large.evaluate(many, { signed: true })],
  'validating on a plain mesh': [3, () => step((x) => smoothDistance(x, plain))],
  'validating on a new cloud, twice': [
    3,
    () =>
      tf.tidy(() => {
        const cloud = newTensorOf(scan);
        for (const k of [1, 16]) nearestNeighbors(few, cloud, { k });
      }),
  ],
  'an aborted build': [1, abortedBuild],
  'a dropped DistanceIndex': [
    3,
    () => DistanceIndex.build(scaled(few, 1 + Math.random())).evaluate(few),
  ],
  'a dropped MeshIndex': [3, () => MeshIndex.build(template).evaluate(few)],
};
const MEMORY = 'resident memory';

/** For each stretch and name, what was measured. */
const stretches = Array.from({ length: STRETCHES }, () => new Map<string, number[]>());
for (const [at, stretch] of stretches.entries()) {
  const record = (name: string, value: number) =>
    stretch.set(name, [...(stretch.get(name) ?? []), value]);
  const end = performance.now() + (1000 * SECONDS) / STRETCHES;
  let roundMs: number;
  do {
    const start = performance.now();
    await sleep(PAUSE_MS);
    for (const [name, [count, call]] of Object.entries(ROUND)) {
      for (let turn = 0; turn < count; turn++) {
        const before = performance.now();
        await call();
        record(name, (performance.now() - before) / 1000);
      }
      record(MEMORY, process.memoryUsage.rss() / 2 ** 20);
    }
    roundMs = performance.now() - start;
  } while (performance.now() + roundMs / 2 < end);
  console.log(`Stretch ${at + 1} of ${STRETCHES} is done`);
}
setThreads(1);

const medianOf = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];
const rows = [...Object.keys(ROUND), MEMORY].map((name) => {
  const medians = stretches.map((stretch) => medianOf(stretch.get(name)!));
  // The first stretch fills the caches.
  atMost(
    `${name}: the last stretch over the second`,
    medians.at(-1)! / medians[1],
    name === MEMORY ? 1.1 : 1.25,
  );
  return [
    name,
    ...medians.map((own) => (name === MEMORY ? figure(own, 0, ' MB') : milliseconds(own))),
  ];
});
printTable(
  `The median of each stretch of ${figure(SECONDS / STRETCHES)} s`,
  ['call', ...stretches.map((_, at) => String(at + 1))],
  rows,
);
