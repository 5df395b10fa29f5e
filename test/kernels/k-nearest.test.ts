import { DistanceIndex } from 'tfjs-smooth-distance/geometry';
import { findAllNeighbors } from '../../kernels/runtime/calls/cloud-neighbors.ts';
import { squaredBetween } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { ENGINES } from '../support/reference.ts';
import { onSphere } from '../support/site-sets.ts';

const random = seededRandom(4);
const DRAWS = {
  'a normal cloud': random.gaussian,
  'a grid full of duplicates': () => Math.floor(4 * random()),
  'one repeated point': () => 1,
  'centimetres at survey coordinates': () => 5e6 + Math.round(100 * random()) / 100,
  'exponentially spaced points': () => 2 ** (60 * random() - 30),
  'a tiny blob': () => 1 + 1e-9 * random(),
};

const manhattanBetween = (a, b) => a.reduce((sum, x, axis) => sum + Math.abs(x - b[axis]), 0);
const cloudOf = (rows, Type = Float64Array) => ({
  data: Type.from(rows.flat()),
  dimension: rows[0].length,
});
const search = (queries, sites, k, { manhattan = false, Type } = {}) =>
  findAllNeighbors(
    [{ source: cloudOf(queries, Type), target: cloudOf(sites, Type) }],
    k,
    manhattan,
  )[0];

function expectNearest(rows, distances, k, queries, sites, between) {
  const found = queries.map((query, at) => {
    const own = [...rows.subarray(k * at, k * (at + 1))];
    const measured = own.map((row) => between(sites[row], query));
    return [[...distances.subarray(k * at, k * (at + 1))], measured, new Set(own).size];
  });
  const expected = queries.map((query) => {
    const all = sites.map((site) => between(site, query));
    const nearest = k === 1 ? [Math.min(...all)] : [...new Float64Array(all).sort().subarray(0, k)];
    return [nearest, nearest, k];
  });
  expect(JSON.stringify(found)).toBe(JSON.stringify(expected));
}

describe.each(ENGINES)('on %s', (_, run) => {
  describe.each(Object.entries(DRAWS))('the neighbors in %s vs bruteforce', (_, draw) => {
    test.each([
      [1, 1],
      [2, 7],
      [3, 1],
      [3, 2],
      [3, 64],
      [3, 65],
      [3, 300],
      [8, 20],
    ])('in %i dimensions with k = %i', (dimension, k) => {
      const sites = rowsOf(300, dimension, draw);
      const queries = rowsOf(40, dimension, () => 2 * random.gaussian());
      for (const between of [squaredBetween, manhattanBetween]) {
        const manhattan = between === manhattanBetween;
        const { rows, squared } = run(() => search(queries, sites, k, { manhattan }));
        expectNearest(rows, squared, k, queries, sites, between);
      }
      const built = DistanceIndex.build(sites, { epsilon: 0.5 });
      const { index, distance } = run(() => built.nearest(queries, { k }));
      expectNearest(index, distance, k, queries, sites, (a, b) => Math.sqrt(squaredBetween(a, b)));
    });
  });

  describe.each(Object.entries(DRAWS))('packets towards %s vs bruteforce', (_, drawSite) => {
    test.each(Object.entries(DRAWS))('from %s', (_, drawQuery) => {
      const [sites, queries] = [rowsOf(150, 3, drawSite), rowsOf(700, 3, drawQuery)];
      const { rows, squared } = run(() => search(queries, sites, 1));
      expectNearest(rows, squared, 1, queries, sites, squaredBetween);
    });
  });

  test.each([1, 1e-25, 1e25])('float32 at a scale of %p is exact to its own rounding', (scale) => {
    for (const dimension of [1, 2, 3, 4, 5, 64]) {
      for (const size of [1, 15, 17, 100]) {
        const draw = () => Math.fround(scale * random.gaussian());
        const far = rowsOf(1, dimension, () => 1);
        const [sites, queries] = [
          [...rowsOf(size, dimension, draw), ...far],
          rowsOf(size + 20, dimension, draw),
        ];
        const { rows, squared } = run(() => search(queries, sites, 1, { Type: Float32Array }));
        const wrong = queries.filter((query, at) => {
          const least = Math.min(...sites.map((site) => squaredBetween(site, query)));
          return (
            squared[at] !== squaredBetween(sites[rows[at]], query) ||
            squared[at] > least * (1 + 1e-6)
          );
        });
        expect(wrong).toEqual([]);
      }
    }
  });

  test.each([1, 1e-18, 1e-25, 1e25])('several neighbors in float32 at a scale of %p', (scale) => {
    const draws = {
      uneven: () => random.gaussian() ** 5,
      'on a grid': () => Math.floor(8 * random()),
      'nearly on a grid': () => Math.floor(8 * random()) + 1e-5 * random(),
    };
    for (const draw of Object.values(draws)) {
      const rounded = (count) => rowsOf(count, 3, () => Math.fround(scale * draw()));
      const [sites, queries] = [rounded(700), rounded(70)];
      for (const k of [2, 16, 42]) {
        const { rows, squared } = run(() => search(queries, sites, k, { Type: Float32Array }));
        expectNearest(rows, squared, k, queries, sites, squaredBetween);
      }
    }
  });

  describe.each(Object.entries(DRAWS))('a few queries towards much of %s', (_, draw) => {
    test.each([Float64Array, Float32Array])('in a %p', (Type) => {
      for (const dimension of [1, 2, 3]) {
        const rounded = (count, own) => rowsOf(count, dimension, () => Type.of(own())[0]);
        const sites = rounded(1100, draw);
        const queries = [sites[0], ...rounded(18, draw), ...rounded(2, () => 30 * draw())];
        const { rows, squared } = run(() => search(queries, sites, 5, { Type }));
        expectNearest(rows, squared, 5, queries, sites, squaredBetween);
        run(() => search(queries, sites, 1, { Type })).squared.forEach((own, at) =>
          expect(own).toBeLessThanOrEqual(squared[5 * at] * (Type === Float32Array ? 1 + 1e-6 : 1)),
        );
      }
    });
  });

  test('finds the nearest from the middle of a sphere, where a queue of its nodes overflows', () => {
    const sites = onSphere(6000, 3);
    const queries = [...sites.slice(0, 2), ...rowsOf(14, 3, () => 1e-3 * random.gaussian())];
    const { rows, squared } = run(() => search(queries, sites, 1));
    expectNearest(rows, squared, 1, queries, sites, squaredBetween);
  });

  test('names repeated rows in order, and none for a query that is not finite or past the last', () => {
    const { rows, squared } = run(() => search([[0], [NaN], [0], [-0]], [[1], [2], [1]], 4));
    expect([...rows]).toEqual([0, 2, 1, -1, -1, -1, -1, -1, 0, 2, 1, -1, 0, 2, 1, -1]);
    expect([...squared.subarray(0, 8)]).toEqual([1, 1, 4, 0, NaN, NaN, NaN, NaN]);
    expect([...run(() => search([[Infinity]], [[1]], 1)).rows]).toEqual([-1]);
  });
});
