/** The paper's bounds, measured for its own structure and for the default. Counts only, no times. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { seededRandom } from '../test/support/random.ts';
import { drawCharts, fittedSlope, type Chart } from './support/charts.ts';
import {
  cloudOf,
  coastlines,
  dragon,
  sizeOf,
  sphere,
  subsample,
  type Cloud,
} from './support/clouds.ts';
import { figure, printTable } from './support/measure.ts';

const QUERIES = 30_000;

const [coast, scan] = [coastlines(), dragon(100250)];
const SETS: Record<string, (size: number) => Cloud> = {
  coast: (size) => subsample(coast, size),
  dragon: (size) => subsample(scan, size),
  // Adversaries: every site ties at the centre of a circle or a sphere, and a spiral that shrinks
  // by 1% a site has a spread that is exponential in its size.
  circle: (size) => sphere(size, 2),
  sphere: (size) => sphere(size, 3),
  spiral: (size) => cloudOf(size, 2, (i) => [Math.cos(i), Math.sin(i)].map((x) => x * 0.99 ** i)),
};

/** At a distance from a random site that is uniform in its logarithm, around the site's own scale. */
function queriesAround(sites: Cloud, set: string): Cloud {
  const random = seededRandom(6);
  const { data, dimension } = sites;
  const directions = sphere(QUERIES, dimension, { seed: 7 }).data;
  const scale = { coast: 200, dragon: 0.1 }[set];
  return cloudOf(QUERIES, dimension, (query) => {
    const at = dimension * Math.floor(random() * sizeOf(sites));
    const site = [...data.subarray(at, at + dimension)];
    const reach = (scale ?? Math.hypot(...site)) * 10 ** (3 * random() - 2);
    return site.map((x, axis) => x + reach * directions[query * dimension + axis]);
  });
}

/**
 * Derivatives are largest within ε·d of a wall between Voronoi cells, which random queries seldom
 * hit. So each query is moved on by d, and bisected back to a wall, and scattered around it.
 */
function atWalls(index: DistanceIndex, sites: Cloud, queries: Cloud): Cloud {
  const { dimension, epsilon } = index;
  const random = seededRandom(8);
  const start = index.nearest(queries, { exact: true });
  const rowOf = (at: number) => Math.floor(at / dimension);
  let low = queries.data;
  let high = low.map((x, at) => x + start.distance[rowOf(at)] * random.gaussian());
  const end = index.nearest({ data: high, dimension }, { exact: true });
  const apart = (a: number, b: number) =>
    Math.hypot(
      ...sites.data
        .subarray(a * dimension, (a + 1) * dimension)
        .map((x, axis) => x - sites.data[b * dimension + axis]),
    );
  for (let step = 0; step < 14; step++) {
    const data = low.map((x, at) => (x + high[at]) / 2);
    const rows = index.nearest({ data, dimension }, { exact: true }).index;
    const nearStart = rows.map(
      (site, row) => +(apart(site, start.index[row]) <= apart(site, end.index[row])),
    );
    low = low.map((x, at) => (nearStart[rowOf(at)] ? data[at] : x));
    high = high.map((x, at) => (nearStart[rowOf(at)] ? x : data[at]));
  }
  const { distance } = index.nearest({ data: low, dimension });
  return {
    data: low.map((x, at) => x + 0.5 * epsilon * distance[rowOf(at)] * random.gaussian()),
    dimension,
  };
}

function largestDerivatives(index: DistanceIndex, queries: Cloud) {
  const { dimension, epsilon } = index;
  const { distance, gradient, hessian } = index.evaluate(queries, { hessian: true });
  let [slope, curvature] = [0, 0];
  distance.forEach((d, row) => {
    slope = Math.max(
      slope,
      Math.hypot(...gradient.subarray(row * dimension, (row + 1) * dimension)),
    );
    const entries = hessian!
      .subarray(row * dimension ** 2, (row + 1) * dimension ** 2)
      .map((x) => x * epsilon * d);
    if (Math.hypot(...entries) <= curvature) return; // the spectral norm is no larger
    const { realEigenvalues } = new EigenvalueDecomposition(
      Matrix.from1DArray(dimension, dimension, entries),
    );
    curvature = Math.max(curvature, ...realEigenvalues.map(Math.abs));
  });
  return { slope, curvature };
}

function measure(set: string, size: number, bucketSize?: number, epsilon?: number) {
  const sites = SETS[set](size);
  const index = DistanceIndex.build(sites, { epsilon, bucketSize });
  const queries = queriesAround(sites, set);
  const { nodeSteps, routerTests, patchTests, candidateTests, ties } = index.profile(queries);
  const work = (nodeSteps + routerTests + patchTests + candidateTests + ties) / QUERIES;
  const derivatives = epsilon
    ? largestDerivatives(index, atWalls(index, sites, queries))
    : { slope: NaN, curvature: NaN };
  return {
    ...index.stats,
    size,
    inverse: 1 / index.epsilon,
    dimension: index.dimension,
    work,
    ...derivatives,
  };
}

const ladder = (first: number, factor: number, count: number) =>
  Array.from({ length: count }, (_, step) => first * factor ** step);
const nameOf = (set: string, bucketSize?: number) =>
  `${set}, ${bucketSize ? 'bucketSize 1' : 'default'}`;

function againstSize(set: string, sizes: number[], bucketSize?: number) {
  return {
    name: nameOf(set, bucketSize),
    runs: sizes.map((size) => measure(set, size, bucketSize)),
  };
}

function againstEpsilon(set: string, size: number, epsilons: number[], bucketSize?: number) {
  return {
    name: `${nameOf(set, bucketSize)}, n = ${figure(size)}`,
    runs: epsilons.map((epsilon) => measure(set, size, bucketSize, epsilon)),
  };
}

const bySize = [
  againstSize('coast', ladder(1000, 2, 6)),
  againstSize('coast', ladder(1000, 2, 6), 1),
  againstSize('dragon', ladder(3000, 2, 6)),
  againstSize('dragon', ladder(125, 2, 5), 1),
  againstSize('spiral', ladder(500, 2, 6)),
  againstSize('spiral', ladder(500, 2, 6), 1),
];
const wide = ladder(0.4, 1 / 3, 7);
const byEpsilon = [
  againstEpsilon('circle', 50_000, wide),
  againstEpsilon('circle', 2000, wide, 1),
  againstEpsilon('dragon', 25_000, wide),
  againstEpsilon('sphere', 300, ladder(0.4, 1 / 3, 5), 1),
  againstEpsilon('spiral', 2000, wide),
  againstEpsilon('spiral', 500, wide, 1),
];

type Run = ReturnType<typeof measure>;
const LABELS = {
  size: 'sites n',
  inverse: '1/ε',
  bytes: 'bytes',
  evdLevels: 'EVD levels',
  depth: 'depth of the cell tree',
  work: 'tests per query',
  slope: 'largest gradient norm',
  curvature: 'largest Hessian norm × ε·d',
};

function chart(x: 'size' | 'inverse', y: keyof typeof LABELS, theory: (run: Run) => string): Chart {
  const series = (x === 'size' ? bySize : byEpsilon).map(({ name, runs }) => ({
    name,
    theory: theory(runs[0]),
    points: runs.map((run) => ({ x: run[x], y: run[y] })),
  }));
  const linear = ['evdLevels', 'depth', 'work'].includes(y);
  return {
    title: `${LABELS[y]} against ${x === 'size' ? 'n' : '1/ε'}`,
    x: LABELS[x],
    y: LABELS[y],
    linear,
    series,
  };
}

const FIGURES = {
  storage: [
    chart('size', 'bytes', () => '1'),
    chart('inverse', 'bytes', (run) => `≤ ${run.dimension / 2}`),
  ],
  levels: [chart('size', 'evdLevels', () => '0'), chart('inverse', 'evdLevels', () => '≤ 1')],
  depth: [chart('size', 'depth', () => 'O(1)'), chart('inverse', 'depth', () => 'O(1)')],
  work: [chart('size', 'work', () => 'O(1)'), chart('inverse', 'work', () => 'O(1)')],
  derivatives: [chart('inverse', 'slope', () => '0'), chart('inverse', 'curvature', () => '0')],
};
for (const [file, charts] of Object.entries(FIGURES)) {
  await drawCharts(file, charts);
  for (const chart of charts) {
    const rows = chart.series.map((series) => [
      series.name,
      figure(fittedSlope(chart, series), 2),
      series.theory,
      series.points.map(({ y }) => y.toPrecision(3)).join(' '),
    ]);
    printTable(chart.title, ['sites', 'fitted slope', 'theory', 'values'], rows);
  }
}
