/** Other kinds of data: flat, filled, uneven, and in more dimensions. */
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import {
  cities,
  coastlines,
  cube,
  lidarSweep,
  queriesFor,
  QUERY_KINDS,
  sizeOf,
  sphere,
  subsample,
  type Cloud,
} from './support/clouds.ts';
import { bestOf, figure, printTable, race, times } from './support/measure.ts';
import {
  checkAgainstNanoflann,
  delaunay,
  evaluating,
  nanoflann,
  staticKdTree,
} from './support/peers.ts';
import { atLeast } from './support/targets.ts';

const COUNT = 100_000;
/** The JavaScript peers are slow, so they get a sample of the queries. */
const SLOW_COUNT = 2000;

const SETS: Record<string, () => Cloud> = {
  'coastlines, 2-D': () => coastlines(),
  'cities, 2-D': () => cities(),
  'filled cube, 3-D': () => cube(100_000, 3),
  'sphere, 3-D': () => sphere(100_000, 3),
  'lidar sweep, 3-D': () => lidarSweep(100_000, 1),
  'filled cube, 4-D': () => cube(100_000, 4),
  'sphere, 4-D': () => sphere(100_000, 4),
  'filled cube, 6-D': () => cube(100_000, 6),
};

const rows: string[][] = [];
for (const [name, load] of Object.entries(SETS)) {
  const sites = load();
  let index!: DistanceIndex;
  const build = bestOf(2, () => (index = DistanceIndex.build(sites)))();
  const peers = [staticKdTree(sites), ...(sites.dimension === 2 ? [delaunay(sites)] : [])];
  const overNanoflann: string[] = [];
  const overScripts: number[] = [];
  for (const kind of QUERY_KINDS) {
    const queries = queriesFor(sites, kind, COUNT);
    checkAgainstNanoflann(index, sites, queries);
    const best = await race(5, {
      ours: evaluating(index)(queries),
      peer: nanoflann(sites)(queries),
    });
    const sample = subsample(queries, SLOW_COUNT);
    const script = Math.min(
      ...peers.map((peer) => peer(sample)).flatMap((turn) => [turn(), turn()]),
    );
    overNanoflann.push(times(best.peer / best.ours));
    if (sites.dimension <= 4)
      atLeast(`${name}, ${kind}`, best.peer / best.ours, name.includes('cities') ? 1.5 : 1);
    overScripts.push(script / SLOW_COUNT / (best.ours / COUNT));
  }
  rows.push([
    `${name}, ${figure(sizeOf(sites))}`,
    figure(build, 2, ' s'),
    figure(index.stats.bytes / index.size),
    ...overNanoflann,
    `${figure(Math.min(...overScripts))}–${figure(Math.max(...overScripts))}×`,
  ]);
}
printTable(
  'Other data: speed-up over nanoflann, and over the faster of static-kdtree and d3-delaunay',
  ['sites', 'build', 'bytes per site', ...QUERY_KINDS, 'over JavaScript'],
  rows,
);
