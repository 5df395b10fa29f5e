import { findNeighbors } from '../../kernels/k-nearest.ts';
import { buildSiteTree } from '../../src/site-tree/build-site-tree.ts';
import { squaredBetween } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';

const random = seededRandom(4);
const DRAWS = {
  'a normal cloud': random.gaussian,
  'a grid full of duplicates': () => Math.floor(4 * random()),
  'one repeated point': () => 1,
  'a tiny blob': () => 1 + 1e-9 * random(),
};

describe.each(Object.entries(DRAWS))('the neighbors in %s vs bruteforce', (_, draw) => {
  test.each([
    [1, 1],
    [2, 7],
    [3, 1],
    [3, 2],
    [3, 300],
    [8, 20],
  ])('in %i dimensions with k = %i', (dimension, k) => {
    const sites = rowsOf(300, dimension, draw);
    const queries = rowsOf(40, dimension, () => 2 * random.gaussian());
    const tree = buildSiteTree(sites.flat(), dimension);
    const { rows, squared } = findNeighbors(tree, Float64Array.from(queries.flat()), k);
    queries.forEach((query, at) => {
      const all = sites.map((site) => squaredBetween(site, query));
      const expected = all.toSorted((a, b) => a - b).slice(0, k);
      const found = [...rows.subarray(k * at, k * (at + 1))];
      expect([...squared.subarray(k * at, k * (at + 1))]).toEqual(expected);
      expect(found.map((row) => all[row])).toEqual(expected);
      expect(new Set(found).size).toBe(k);
    });
  });
});

test('the order of the queries does not change the answers', () => {
  const tree = buildSiteTree(rowsOf(100, 3, random.gaussian).flat(), 3);
  const queries = Float64Array.from(rowsOf(3, 3, random.gaussian).flat());
  expect(findNeighbors(tree, queries, 2, Int32Array.of(2, 0, 1))).toEqual(
    findNeighbors(tree, queries, 2),
  );
});
