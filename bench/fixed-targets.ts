/** A fixed target in each of its forms: as given at every step, as an index, and moving. */
import * as tf from '@tensorflow/tfjs';
import {
  chamferDistance,
  DistanceIndex,
  MeshIndex,
  smoothDistance,
  type Target,
} from 'tfjs-smooth-distance';
import { queriesFor, subsample } from './support/clouds.ts';
import { figure, milliseconds, printTable, race, secondsOf, times } from './support/measure.ts';
import { dragonMesh } from './support/meshes.ts';
import { runNanoflann } from './support/nanoflann.ts';
import { atLeast, atMost } from './support/targets.ts';
import { bestOnNew, newTensorOf, stepOf, tensorOf } from './support/tensors.ts';

tf.enableProdMode();
await tf.setBackend('cpu');

const mesh = dragonMesh('_res2');
const scan = { data: mesh.vertices.data, dimension: 3 };

/** Each step has other queries, as in training, so that none finds its sites in the processor's cache. */
const batches = Array.from({ length: 32 }, (_, seed) => queriesFor(scan, 'near', 2048, seed));
let steps = 0;
const towards = (target: () => Target) =>
  bestOnNew(
    12,
    () => [newTensorOf(batches[steps++ % batches.length]), target()] as const,
    ([x, y]) => stepOf(x, (moving) => smoothDistance(moving, y)),
  );
const fixed = (target: Target) => towards(() => target);
const points = DistanceIndex.build(scan);
const FORMS = {
  'a tensor of 100,250 points': [tensorOf(scan), points, () => newTensorOf(scan)],
  'the same as float64 Points': [
    scan,
    points,
    () => ({ data: scan.data.with(0, scan.data[0] + 1e-9 * steps), dimension: 3 }),
  ],
  'a mesh of 202,520 faces': [
    mesh,
    MeshIndex.build(mesh),
    () => ({ vertices: newTensorOf(scan), faces: mesh.faces }),
  ],
} as const;
const forms: string[][] = [];
for (const [name, [given, index, moving]] of Object.entries(FORMS)) {
  const best = await race(15, { kept: fixed(given), index: fixed(index) });
  const { fresh } = await race(3, { fresh: towards(moving) });
  atMost(`over its index: ${name}`, best.kept / best.index, 1.5);
  forms.push([
    name,
    ...[fresh, best.kept, best.index].map(milliseconds),
    times(best.kept / best.index),
  ]);
}
printTable(
  'smoothDistance from 2,048 points, with its gradient',
  ['target', 'moving', 'fixed', 'index', 'fixed over index'],
  forms,
);

const choices: string[][] = [];
for (const [m, n] of [
  [2048, 2048],
  [5000, 12_000],
  [2048, 100_000],
  [50_000, 60_000],
]) {
  const [x, y] = [queriesFor(scan, 'near', m), subsample(scan, n)];
  const rounds = Math.max(4, Math.ceil(2e5 / (m + n)));
  const stepping = (loss: (x: tf.Tensor) => tf.Tensor) =>
    bestOnNew(
      rounds,
      () => newTensorOf(x),
      (moving) => stepOf(moving, loss),
    );
  const to = tensorOf(y);
  let index!: DistanceIndex;
  const best = await race(3, {
    build: () => secondsOf(() => (index = DistanceIndex.build(y))),
    oneWayTensor: stepping((moving) => smoothDistance(moving, to)),
    oneWayIndex: stepping((moving) => smoothDistance(moving, index)),
    tensor: stepping((moving) => chamferDistance(moving, to)),
    index: stepping((moving) => chamferDistance(moving, index)),
    peer: () => {
      // It keeps the target's tree too.
      const { buildBack, seconds } = runNanoflann(y, x, { rounds, real: 'float', ways: 2 });
      return buildBack + seconds;
    },
  });
  const name = `${figure(m)} × ${figure(n)}`;
  const saved = best.oneWayTensor - best.oneWayIndex;
  atLeast(`Chamfer to a fixed tensor over nanoflann: ${name}`, best.peer / best.tensor, 1.5);
  choices.push([
    name,
    ...[best.build, best.oneWayTensor, best.oneWayIndex].map(milliseconds),
    saved > 0 ? figure(best.build / saved, 0, ' steps') : 'never',
    ...[best.tensor, best.index].map((own) => `${milliseconds(own)}, ${times(best.peer / own)}`),
  ]);
}
printTable(
  'A fixed tensor or an index: smoothDistance, then Chamfer with its speed-up over nanoflann',
  ['points', 'build', 'tensor', 'index', 'repaid after', 'Chamfer, tensor', 'Chamfer, index'],
  choices,
);
