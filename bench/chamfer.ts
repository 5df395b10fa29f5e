/** What a training loop calls, with its gradient, beside nanoflann. Both get new clouds at every step. */
import * as tf from '@tensorflow/tfjs';
import {
  chamferDistance,
  DistanceIndex,
  nearestNeighbors,
  setThreads,
  smoothDistance,
  type ChamferOptions,
} from 'tfjs-smooth-distance';
import {
  cloudOf,
  coastlines,
  dragon,
  lidarSweep,
  queriesFor,
  scaled,
  sizeOf,
  sphere,
  subsample,
  withOutliers,
  type Cloud,
} from './support/clouds.ts';
import { bestOf, milliseconds, printTable, race, times } from './support/measure.ts';
import { runNanoflann } from './support/nanoflann.ts';
import { atLeast, atMost } from './support/targets.ts';
import { bestOnNew, newTensorOf, stepOf } from './support/tensors.ts';

tf.enableProdMode();
await tf.setBackend('cpu');

const scan = dragon(100250);
const roundsFor = (...clouds: Cloud[]) =>
  Math.max(4, Math.ceil(2e5 / clouds.reduce((sum, cloud) => sum + sizeOf(cloud), 0)));

function stepping(
  x: Cloud,
  y: Cloud,
  loss: (x: tf.Tensor, y: tf.Tensor) => tf.Tensor,
  shape?: number[],
) {
  return bestOnNew(
    roundsFor(x, y),
    () => [x, y].map((cloud) => newTensorOf(cloud, shape)),
    ([from, to]) => stepOf(from, (moving) => loss(moving, to)),
  );
}

const chamfer = (x: Cloud, y: Cloud, options?: ChamferOptions) =>
  stepping(x, y, (from, to) => chamferDistance(from, to, options));

function peer(x: Cloud, y: Cloud, options: { k?: number; ways?: number }) {
  return () => {
    const { build, buildBack, seconds } = runNanoflann(y, x, {
      rounds: roundsFor(x, y),
      real: 'float',
      ...options,
    });
    return build + buildBack + seconds;
  };
}

const near = (cloud: Cloud, m: number, n: number) => [
  queriesFor(cloud, 'near', m),
  subsample(cloud, n),
];
const around = sphere(2048, 3);
const sample = subsample(scan, 2048);
const bySurface = scaled(sphere(2048, 3, { filled: true }), 1e-4);
bySurface.data.forEach((x, at) => (bySurface.data[at] = x + sample.data[at % 3] + 1e-3));
const PAIRS = {
  '2,048 × 2,048': near(scan, 2048, 2048),
  '5,000 × 12,000': near(scan, 5000, 12_000),
  '50,000 × 60,000': near(scan, 50_000, 60_000),
  'a tiny blob, 2,048 × 2,048': [
    scaled(sphere(2048, 3, { filled: true }), 1e-4),
    subsample(scan, 2048),
  ],
  'a tiny blob by the surface, 2,048 × 2,048': [bySurface, sample],
  'a tiny blob, 50,000 × 60,000': [
    scaled(sphere(50_000, 3, { filled: true }), 1e-4),
    subsample(scan, 60_000),
  ],
  'a tiny blob in a sphere, 2,048 × 2,048': [
    scaled(sphere(2048, 3, { filled: true, seed: 5 }), 1e-4),
    around,
  ],
  'far outliers, 5,000 × 12,000': near(scan, 5000, 12_000).map(withOutliers),
  'lidar sweeps, 60,000 × 60,000': [lidarSweep(60_000, 1), lidarSweep(60_000, 2)],
  'coastlines in 2-D, 5,000 × 12,000': near(coastlines(), 5000, 12_000),
};

// The first thousand steps of a process are slower, while V8 compiles them.
for (let turn = 0; turn < 20; turn++)
  for (const epsilon of [0, 0.05])
    chamfer(...(PAIRS['2,048 × 2,048'] as [Cloud, Cloud]), { epsilon })();

const rows: string[][] = [];
for (const [name, [x, y]] of Object.entries(PAIRS)) {
  // Between a blob and a large cloud, the ties alone are billions.
  const smooth = name.includes('blob, 50,000') ? () => NaN : chamfer(x, y, { epsilon: 0.05 });
  const best = await race(5, { ours: chamfer(x, y), peer: peer(x, y, { ways: 2 }) });
  const { blend } = await race(3, { blend: smooth });
  atLeast(
    `Chamfer over nanoflann: ${name}`,
    best.peer / best.ours,
    name.includes('blob') ? 1.5 : 2,
  );
  if (/^\d/.test(name)) atMost(`ε = 0.05 over exact: ${name}`, blend / best.ours, 2);
  rows.push([
    name,
    milliseconds(best.ours),
    milliseconds(best.peer),
    times(best.peer / best.ours),
    milliseconds(blend),
    times(blend / best.ours),
  ]);
}
printTable(
  'Two-way Chamfer between tensors',
  ['clouds', 'exact', 'nanoflann', 'speed-up', 'ε = 0.05', 'over exact'],
  rows,
);

const neighbors: string[][] = [];
for (const name of ['2,048 × 2,048', '50,000 × 60,000', 'lidar sweeps, 60,000 × 60,000'] as const) {
  const [x, y] = PAIRS[name];
  const ours = bestOnNew(
    roundsFor(x, y),
    () => [x, y].map((cloud) => newTensorOf(cloud)),
    ([from, to]) => nearestNeighbors(from, to, { k: 16 }),
  );
  const best = await race(5, { ours, peer: peer(x, y, { k: 16 }) });
  atLeast(
    `16 neighbors over nanoflann: ${name}`,
    best.peer / best.ours,
    name.includes('lidar') ? 1.5 : 2,
  );
  neighbors.push([
    name,
    milliseconds(best.ours),
    milliseconds(best.peer),
    times(best.peer / best.ours),
  ]);
}
printTable('The 16 nearest neighbors', ['clouds', 'ours', 'nanoflann', 'speed-up'], neighbors);

const shell = sphere(12_000, 3);
const plain = queriesFor(shell, 'near', 12_000);
const hollow = cloudOf(12_000, 3, (row) =>
  row % 3 ? [0, 0, 0] : [...plain.data.subarray(3 * row, 3 * row + 3)],
);
const repeats: string[][] = [];
for (const epsilon of [0, 0.05]) {
  const best = await race(5, {
    plain: chamfer(plain, shell, { epsilon }),
    hollow: chamfer(hollow, shell, { epsilon }),
  });
  atMost(`repeats over none, at ε = ${epsilon}`, best.hollow / best.plain, 2);
  repeats.push([
    String(epsilon),
    milliseconds(best.plain),
    milliseconds(best.hollow),
    times(best.hollow / best.plain),
  ]);
}
printTable(
  'Chamfer against a sphere, with two thirds of the rows at its centre',
  ['ε', 'no repeats', 'repeats', 'ratio'],
  repeats,
);

const [xs, ys] = near(scan, 32 * 2048, 32 * 2048);
const index = DistanceIndex.build(scan);
const many = queriesFor(scan, 'near', 100_000);
const CALLS = {
  'Chamfer, a batch of 32 clouds of 2,048': stepping(xs, ys, chamferDistance, [32, 2048, 3]),
  'Chamfer, 50,000 × 60,000': chamfer(...(PAIRS['50,000 × 60,000'] as [Cloud, Cloud])),
  'smoothDistance, 100,000 queries to a tensor': stepping(many, scan, smoothDistance),
  'smoothDistance, 100,000 queries to an index': stepping(many, scan, (x) =>
    smoothDistance(x, index),
  ),
  'evaluate, 100,000 queries': bestOf(5, () => index.evaluate(many)),
};
const threads: string[][] = [];
for (const [name, call] of Object.entries(CALLS)) {
  const on = (count: number) => () => (setThreads(count), call());
  const best = await race(7, { one: on(1), two: on(2) });
  atLeast(`two threads: ${name}`, best.one / best.two, 1.6);
  threads.push([name, milliseconds(best.one), milliseconds(best.two), times(best.one / best.two)]);
}
setThreads(1);
printTable('Threads', ['call', 'one', 'two', 'speed-up'], threads);
