/** Where every site ties: the centre of a sphere, and the axis of a pipe. */
import { DistanceIndex, MeshIndex, type Method } from 'tfjs-smooth-distance/geometry';
import { FaceSearch } from '../kernels/reference/mesh/face-search.ts';
import { fillTree } from '../kernels/reference/mesh/fill-tree.ts';
import { rhoOf } from '../kernels/reference/ties/tie-blend.ts';
import { surfaceOf } from '../src/mesh/mesh-index.ts';
import { seededRandom } from '../test/support/random.ts';
import { drawLines } from './support/charts.ts';
import {
  cloudOf,
  queriesFor,
  rowsIn,
  scaled,
  sphere,
  subsample,
  type Cloud,
} from './support/clouds.ts';
import { bestOf, figure, nanoseconds, printTable, race, times } from './support/measure.ts';
import { globe } from './support/meshes.ts';
import { evaluating, nanoflann } from './support/peers.ts';
import { atMost } from './support/targets.ts';

const SIZE = 30_000;
const COUNT = 30_000;
const SLOW_COUNT = 300;

const random = seededRandom(7);
const stretched = (cloud: Cloud, factor: () => number) => {
  const rows = rowsIn(cloud).map((row) => ({ row, by: factor() }));
  return cloudOf(rows.length, 3, (at) => rows[at].row.map((x) => x * rows[at].by));
};
const extruded = (circle: Cloud) =>
  cloudOf(circle.data.length / 2, 3, (at) => [
    ...circle.data.subarray(2 * at, 2 * at + 2),
    4 * random(),
  ]);

function workOf(index: DistanceIndex, queries: Cloud, method?: Method) {
  const profiles = rowsIn(queries).map((query) => index.profile([query], { method }));
  const work = profiles.map(
    (own) => own.nodeSteps + own.routerTests + own.patchTests + own.candidateTests + own.ties,
  );
  return {
    mean: work.reduce((a, b) => a + b) / work.length,
    worst: Math.max(...work),
    mostTies: Math.max(...profiles.map(({ ties }) => ties)),
  };
}

/** The most boxes, faces and ties that the reference meets at one query. */
function worstOnMesh(index: MeshIndex, queries: Cloud): number {
  const surface = surfaceOf(index);
  const search = new FaceSearch(fillTree(surface), 1);
  const work = rowsIn(queries).map((query) => {
    search.point.set(query.map((x) => x / surface.unit));
    const { nodes, sites } = search.runFaded(surface.reaches!, rhoOf(index.epsilon));
    return nodes + sites + search.ties.count;
  });
  return Math.max(...work);
}

const centre = scaled(sphere(COUNT, 3, { filled: true, seed: 8 }), 0.01);
const SETS = {
  "a sphere's centre": [sphere(SIZE, 3), centre],
  "a noisy sphere's centre": [
    stretched(sphere(SIZE, 3), () => 1 + 0.01 * random.gaussian()),
    centre,
  ],
  "a pipe's axis": [
    extruded(sphere(SIZE, 2)),
    extruded(scaled(sphere(COUNT, 2, { filled: true }), 0.01)),
  ],
};
const rows: string[][] = [];
for (const [name, [sites, queries]] of Object.entries(SETS)) {
  const index = DistanceIndex.build(sites);
  const best = await race(7, {
    medial: evaluating(index)(queries),
    box: evaluating(index)(queriesFor(sites, 'box', COUNT)),
    peer: nanoflann(sites)(subsample(queries, SLOW_COUNT)),
  });
  atMost(`${name} over a box query`, best.medial / best.box, 5);
  rows.push([
    name,
    nanoseconds(best.medial / COUNT),
    times(best.medial / best.box),
    times(best.peer / SLOW_COUNT / (best.medial / COUNT)),
    figure(workOf(index, queries).mostTies),
  ]);
}
printTable(
  'Queries within 0.01 of a medial point',
  ['where', 'time', 'over a box query', 'speed-up over nanoflann', 'most ties'],
  rows,
);

// Radii from 0.0001 to 100, evenly in the logarithm, take in the centre, the sites and the far field.
const everywhere = stretched(sphere(COUNT, 3, { seed: 9 }), () => 10 ** (6 * random() - 4));
// Fewer of them serve the fields that have no patches, whose worst is the centre.
const some = subsample(everywhere, 30);
const runs = [1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6].map((size) => {
  const index = DistanceIndex.build(sphere(size, 3));
  const mesh = MeshIndex.build(globe(Math.round(Math.sqrt(size / 2))));
  const middle = subsample(centre, 10);
  const [softminTime, meshTime] = [index, mesh].map(
    (own) => (1e6 * bestOf(3, () => own.evaluate(middle, { method: 'softmin' }))()) / 10,
  );
  const blend = { bound: index.stats.maxTies, ...workOf(index, everywhere) };
  const softmin = workOf(index, some, 'softmin').worst;
  return {
    size,
    ...blend,
    softmin,
    mesh: size > 4096 ? worstOnMesh(mesh, some) : NaN,
    softminTime,
    meshTime,
  };
});
printTable(
  'Work per query on a sphere',
  [
    'sites or faces',
    'proven bound on the ties',
    'mean work',
    'worst work',
    'most ties',
    'worst, softmin',
    'worst, mesh',
    'µs at the centre, softmin',
    'the same, mesh',
  ],
  runs.map((run) => Object.values(run).map((value) => figure(value))),
);
const line = (name: string, key: 'worst' | 'softmin' | 'mesh' | 'size') => ({
  name,
  points: runs.filter((run) => run[key] > 0).map((run) => ({ x: run.size, y: run[key] })),
});
await drawLines('worst', [
  {
    title: 'Worst work per query, in and around a sphere',
    x: 'sites or faces',
    y: 'tests and ties',
    lines: [line('blend', 'worst'), line('softmin', 'softmin'), line('a mesh', 'mesh')],
    reference: line('every site, which a k-d tree visits at the centre', 'size'),
  },
]);
