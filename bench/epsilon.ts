/** What ε costs and buys, on the 100,250-site dragon. */
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { dragon, queriesFor, subsample } from './support/clouds.ts';
import { figure, percent, printTable, race, secondsOf } from './support/measure.ts';
import { evaluating } from './support/peers.ts';

const COUNT = 100_000;
const SOFTMIN_COUNT = 10_000;

const sites = dragon(100250);
const [near, box] = (['near', 'box'] as const).map((kind) => queriesFor(sites, kind, COUNT));
const sample = subsample(box, SOFTMIN_COUNT);
const rows: string[][] = [];
for (const epsilon of [0.001, 0.01, 0.05, 0.2, 0.5]) {
  let index!: DistanceIndex;
  const build = secondsOf(() => (index = DistanceIndex.build(sites, { epsilon })));
  const exact = index.nearest(box, { exact: true }).distance;
  const errors = index
    .evaluate(box)
    .distance.map((value, row) => value / exact[row] - 1)
    .sort();
  const seconds = await race(5, {
    near: evaluating(index)(near),
    box: evaluating(index)(box),
    softmin: () => secondsOf(() => index.evaluate(sample, { method: 'softmin' })),
  });
  rows.push([
    String(epsilon),
    percent(errors[COUNT / 2], 3),
    percent(errors[COUNT - 1], 3),
    figure(build, 1, ' s'),
    figure(index.stats.bytes / index.size),
    ...[seconds.near / COUNT, seconds.box / COUNT, seconds.softmin / SOFTMIN_COUNT].map((s) =>
      figure(1e9 * s, 0, ' ns'),
    ),
  ]);
}
printTable(
  'The choice of ε',
  ['ε', 'median error', 'worst error', 'build', 'bytes per site', 'near', 'box', 'box, softmin'],
  rows,
);
