/** The headline figures: the 100,250-site dragon, with default options, against k-d trees. */
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { dragon, queriesFor, QUERY_KINDS } from './support/clouds.ts';
import { figure, percent, printTable, race, secondsOf, times, verdict } from './support/measure.ts';
import { runNanoflann } from './support/nanoflann.ts';
import {
  checkAgainstNanoflann,
  evaluating,
  nanoflann,
  staticKdTree,
  withoutWasm,
} from './support/peers.ts';

const COUNT = 100_000;
const SPEED_TARGETS = { on: 1.5, near: 3, box: 6 };

const sites = dragon(100250);
const index = DistanceIndex.build(sites);
const bytes = index.toBytes();
const boxQueries = queriesFor(sites, 'box', 10 * index.size);
const setUp = await race(5, {
  build: () => secondsOf(() => DistanceIndex.build(sites)),
  load: () => secondsOf(() => DistanceIndex.fromBytes(bytes)),
  peerBuild: () => runNanoflann(sites, sites, 0).build,
  peerBox: () => runNanoflann(sites, boxQueries, 1).seconds,
});

const targets: string[][] = [];
const atLeast = (what: string, value: number, bound: number, show: (x: number) => string) =>
  targets.push([what, show(value), `≥ ${show(bound)}`, verdict(value, value >= bound)]);
const atMost = (what: string, value: number, bound: number, show: (x: number) => string) =>
  targets.push([what, show(value), `≤ ${show(bound)}`, verdict(value, value <= bound)]);

const peers = {
  wasm: evaluating(index),
  typescript: evaluating(withoutWasm(index)),
  kdTree: staticKdTree(sites),
};
const speeds: string[][] = [];
const routes: string[][] = [];
for (const kind of QUERY_KINDS) {
  const queries = queriesFor(sites, kind, COUNT);
  checkAgainstNanoflann(index, sites, queries);
  const fast = await race(15, {
    ours: peers.wasm(queries),
    into: peers.wasm(queries, { into: index.evaluate(queries) }),
    nanoflann: nanoflann(sites)(queries),
  });
  const slow = await race(3, {
    typescript: peers.typescript(queries),
    kdTree: peers.kdTree(queries),
  });
  const repaid = (setUp.build - setUp.peerBuild) / ((fast.nanoflann - fast.ours) / COUNT);
  const seconds = [fast.ours, fast.into, slow.typescript, fast.nanoflann, slow.kdTree];
  speeds.push([
    kind,
    ...seconds.map((s) => figure((1e9 * s) / COUNT, 0, ' ns')),
    figure(repaid / 1e6, 1, ' million queries'),
  ]);
  atLeast(`${kind}: against nanoflann`, fast.nanoflann / fast.ours, SPEED_TARGETS[kind], times);
  atLeast(`${kind}: the same with into`, fast.nanoflann / fast.into, SPEED_TARGETS[kind], times);
  atLeast(`${kind}: against static-kdtree`, slow.kdTree / fast.ours, 8, times);
  atLeast(`${kind}: WebAssembly against TypeScript`, slow.typescript / fast.ours, 1.3, times);

  const { distance, gradient } = index.evaluate(queries);
  const exact = index.nearest(queries, { exact: true }).distance;
  const worstError = distance.reduce(
    (worst, value, row) => Math.max(worst, value / exact[row] - 1),
    0,
  );
  const slopes = distance
    .map((_, row) => Math.hypot(...gradient.subarray(3 * row, 3 * row + 3)))
    .sort();
  const { patchesAlone, treeSearches } = index.profile(queries);
  const [mostSlopes, allSlopes] = [slopes[0.999 * COUNT], slopes[COUNT - 1]];
  routes.push([
    kind,
    percent(patchesAlone / COUNT),
    percent(treeSearches / COUNT, 2),
    percent(worstError),
    figure(mostSlopes, 2),
    figure(allSlopes, 2),
  ]);
  atMost(`${kind}: site-tree searches`, treeSearches / COUNT, 0.005, (x) => percent(x, 2));
  atMost(`${kind}: slope of 99.9%`, mostSlopes, 1.5, (x) => figure(x, 2));
  atMost(`${kind}: slope of all`, allSlopes, 5, (x) => figure(x, 2));
  if (kind === 'box') atLeast('box: patches alone', patchesAlone / COUNT, 0.8, percent);
}
const buildCost = (10 * setUp.build) / setUp.peerBox;
atMost('build, in nanoflann box queries per site', buildCost, 10, (x) => figure(x, 1));
atMost('bytes per site', index.stats.bytes / index.size, 400, figure);
atLeast('loading against building', setUp.build / setUp.load, 20, times);

printTable(
  'Dragon: time per query',
  [
    'queries',
    'ours',
    'ours with into',
    'ours without WebAssembly',
    'nanoflann',
    'static-kdtree',
    'build repaid against nanoflann after',
  ],
  speeds,
);
printTable(
  'Dragon: the field',
  ['queries', 'patches alone', 'site tree', 'worst error', 'slope of 99.9%', 'slope of all'],
  routes,
);
console.log(
  `\nBuild ${figure(setUp.build, 2)} s (nanoflann ${figure(setUp.peerBuild, 3)} s), load ${figure(setUp.load, 3)} s`,
  { ...index.stats },
);
printTable('Dragon: targets', ['what', 'measured', 'target', ''], targets);
