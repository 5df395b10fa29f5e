/** The smooth fields from any distance: `softmin` against nanoflann, and meshes against Embree. */
import { DistanceIndex, MeshIndex } from 'tfjs-smooth-distance/geometry';
import { runToEnd } from '../kernels/reference/steps.ts';
import { dataOf } from '../src/quadtree-evd/distance-index.ts';
import { findReaches } from '../src/reaches/find-reaches.ts';
import { dragon, sizeOf } from './support/clouds.ts';
import { DISTANT, nameOf, queriesAt } from './support/distances.ts';
import { runEmbree } from './support/embree.ts';
import { bestOf, figure, milliseconds, printTable, race, secondsOf } from './support/measure.ts';
import { dragonMesh } from './support/meshes.ts';
import { runNanoflann } from './support/nanoflann.ts';
import { atLeast, atMost } from './support/targets.ts';

const COUNT = 30_000;
const EPSILONS = [0.05, 0.3];
const SMOOTH = ['narrow', 'wide'] as const;
const perQuery = (seconds: number) => figure((1e6 * seconds) / COUNT, 2, ' µs');

async function comparePoints(size: 100250 | 437645): Promise<void> {
  const sites = dragon(size);
  const indexes = EPSILONS.map((epsilon) => {
    let index!: DistanceIndex;
    const whole = secondsOf(() => (index = DistanceIndex.build(sites, { epsilon })));
    const distinct = { data: dataOf(index).tree.coordinates, dimension: 3 };
    const own = bestOf(2, () => runToEnd(findReaches(distinct, epsilon)))();
    atMost(
      `what reaches add to a build of ${figure(size)}, ε = ${epsilon}`,
      own / (whole - own),
      0.25,
    );
    return index;
  });
  const rows: string[][] = [];
  for (const place of DISTANT) {
    const queries = queriesAt(sites, place, COUNT);
    const [narrow, wide] = indexes.map((index) =>
      bestOf(2, () => index.evaluate(queries, { method: 'softmin' })),
    );
    const peer = () => runNanoflann(sites, queries, { rounds: 2 }).seconds;
    const seconds = await race(3, { peer, narrow, wide });
    const slower = Math.max(seconds.narrow, seconds.wide);
    atLeast(
      `softmin over nanoflann, ${figure(size)} sites, ${nameOf(place)}`,
      seconds.peer / slower,
      2,
    );
    rows.push([nameOf(place), ...Object.values(seconds).map(perQuery)]);
  }
  const header = ['queries', 'nanoflann', ...EPSILONS.map((epsilon) => `ε = ${epsilon}`)];
  printTable(`softmin with its gradient, on ${figure(sizeOf(sites))} sites`, header, rows);
  for (const index of indexes) index.dispose();
}

async function compareMeshes(resolution: '_res3' | ''): Promise<void> {
  const mesh = dragonMesh(resolution);
  const size = figure(mesh.faces.length / 3);
  const contenders = <Turn>(make: (epsilon: number) => Turn) => ({
    exact: make(0),
    narrow: make(EPSILONS[0]),
    wide: make(EPSILONS[1]),
  });
  const builds = await race(
    resolution ? 15 : 1,
    contenders((epsilon) => () => secondsOf(() => MeshIndex.build(mesh, { epsilon }).dispose())),
  );
  atMost(
    `a smooth build of ${size} faces over an exact one`,
    Math.max(builds.narrow, builds.wide) / builds.exact,
    5,
  );
  const indexes = new Map(
    [0, ...EPSILONS].map((epsilon) => [epsilon, MeshIndex.build(mesh, { epsilon })]),
  );
  const rows: string[][] = [];
  for (const place of ['on', 'near', ...DISTANT] as const) {
    const queries = queriesAt(mesh.vertices, place, COUNT);
    const total = indexes
      .get(0)!
      .evaluate(queries)
      .distance.reduce((a, b) => a + b);
    const peer = () => {
      const { seconds, sum } = runEmbree(mesh, queries, resolution ? 2 : 1);
      if (Math.abs(sum / total - 1) > 1e-4) throw new Error("The distances are not Embree's");
      return seconds;
    };
    const seconds = await race(3, {
      peer,
      ...contenders((epsilon) => bestOf(2, () => indexes.get(epsilon)!.evaluate(queries))),
    });
    const where = `${size} faces, ${nameOf(place)}`;
    const slower = Math.max(...SMOOTH.map((name) => seconds[name]));
    atLeast(`exact over Embree, ${where}`, seconds.peer / seconds.exact, 2);
    atLeast(`smooth over Embree, ${where}`, seconds.peer / slower, 1);
    if (DISTANT.includes(place))
      atMost(`smooth over exact time, ${where}`, slower / seconds.exact, 2);
    rows.push([nameOf(place), ...Object.values(seconds).map(perQuery)]);
  }
  const peerBuild = runEmbree(mesh, queriesAt(mesh.vertices, 'on', 1)).build;
  rows.push(['the build', ...[peerBuild, ...Object.values(builds)].map(milliseconds)]);
  const header = ['queries', 'Embree', 'exact', ...EPSILONS.map((epsilon) => `ε = ${epsilon}`)];
  printTable(`The distance with its gradient, on ${size} faces`, header, rows);
  for (const index of indexes.values()) index.dispose();
}

await comparePoints(100250);
await comparePoints(437645);
await compareMeshes('_res3');
await compareMeshes('');
