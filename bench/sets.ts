/** Other kinds of data. The target is to be no more than twice as slow as nanoflann on any. */
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import {
  cities,
  coastlines,
  cube,
  queriesFor,
  QUERY_KINDS,
  sizeOf,
  sphere,
  subsample,
  type Cloud,
} from './support/clouds.ts';
import { figure, printTable, race, secondsOf, times, verdict } from './support/measure.ts';
import {
  checkAgainstNanoflann,
  delaunay,
  evaluating,
  nanoflann,
  staticKdTree,
} from './support/peers.ts';

const COUNT = 100_000;
/** The JavaScript peers are slow, so they get a sample of the queries. */
const SLOW_COUNT = 5000;

const SETS: Record<string, () => { sites: Cloud; queries?: Record<string, Cloud> }> = {
  'coastlines, 2-D': () => ({ sites: coastlines() }),
  'cities, 2-D': () => ({ sites: cities() }),
  'filled cube, 3-D': () => ({ sites: cube(100_000, 3) }),
  'sphere, 3-D': () => ({
    sites: sphere(100_000, 3),
    queries: { inside: sphere(COUNT, 3, { filled: true, seed: 9 }) },
  }),
  'filled cube, 4-D': () => ({ sites: cube(100_000, 4) }),
  'sphere, 4-D': () => ({ sites: sphere(100_000, 4) }),
  'filled cube, 6-D': () => ({ sites: cube(100_000, 6) }),
};

const builds: string[][] = [];
const rows: string[][] = [];
for (const [name, load] of Object.entries(SETS)) {
  const { sites, queries: own } = load();
  let index!: DistanceIndex;
  const build = secondsOf(() => (index = DistanceIndex.build(sites)));
  builds.push([
    name,
    figure(sizeOf(sites)),
    figure(build, 2, ' s'),
    figure(index.stats.bytes / index.size),
    figure(index.stats.patches),
  ]);
  const kdTree = staticKdTree(sites);
  const walk = sites.dimension === 2 ? delaunay(sites) : undefined;
  const standard = () =>
    Object.fromEntries(QUERY_KINDS.map((kind) => [kind, queriesFor(sites, kind, COUNT)]));
  for (const [kind, queries] of Object.entries(own ?? standard())) {
    checkAgainstNanoflann(index, sites, queries);
    const fast = await race(5, {
      ours: evaluating(index)(queries),
      peer: nanoflann(sites)(queries),
    });
    const sample = subsample(queries, SLOW_COUNT);
    const slow = await race(3, { kdTree: kdTree(sample), walk: walk?.(sample) ?? (() => NaN) });
    const perQuery = fast.ours / COUNT;
    const ratio = fast.peer / fast.ours;
    rows.push([
      name,
      kind,
      figure(1e9 * perQuery, 0, ' ns'),
      times(ratio),
      times(slow.kdTree / SLOW_COUNT / perQuery),
      walk ? times(slow.walk / SLOW_COUNT / perQuery) : '',
      verdict(ratio, ratio >= 0.5),
    ]);
  }
}
printTable('Other data: builds', ['set', 'sites', 'build', 'bytes per site', 'patches'], builds);
printTable(
  'Other data: speed-up over each peer',
  ['set', 'queries', 'ours', 'nanoflann', 'static-kdtree', 'd3-delaunay', 'target of 0.5×'],
  rows,
);
