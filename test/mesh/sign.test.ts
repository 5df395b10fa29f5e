import { MeshIndex } from '../../src/geometry.ts';
import { seededRandom } from '../support/random.ts';
import { ENGINES, worstDifference } from '../support/reference.ts';
import {
  bruteWinding,
  CUBE,
  dot,
  insideOut,
  joined,
  lattice,
  mapCells,
  mapVertices,
  queriesAround,
  rowIn,
  SQUARE,
  terrain,
  toBox,
  torus,
  unmerged,
  wavyRing,
  without,
} from './shapes.ts';

const absolute = () => 1;
const shifted = (mesh) => mapVertices(mesh, (x) => x + 0.5);

beforeAll(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));

const TORUS = torus(10);
const RING = wavyRing(200);
const IMPERFECT = [
  ['a closed torus', TORUS],
  ['a torus with many small holes', without(TORUS, (row) => row % 7 === 0)],
  ['half a torus', without(TORUS, (row) => row >= 100)],
  ['a torus with cracks between all its faces', unmerged(TORUS, 0.01)],
  ['overlapping tori with holes', without(joined(TORUS, shifted(TORUS)), (row) => row % 31 < 3)],
  ['a torus with wide cracks', unmerged(TORUS, 0.2)],
  ['wavy terrain', terrain(9)],
  ['a ring with gaps', without(RING, (row) => row % 5 === 0 || row > 170)],
  ['overlapping rings with cracks', unmerged(joined(RING, shifted(RING)), 0.01)],
].map(([name, mesh]) => [name, mesh, queriesAround(mesh, 80, 0.6)]);
// Lattice points lie on the caps of these holes, and their rays run along edges.
IMPERFECT.push([
  'a cube with two sides gone',
  without(CUBE, (row) => row === 2 || row === 3 || row > 9),
  lattice(3),
]);
IMPERFECT.push(['a square with two sides gone', without(SQUARE, (row) => row % 2), lattice(2)]);

describe.each(IMPERFECT)('%s', (_, mesh, queries) => {
  const windings = queries.map((query) => Math.abs(bruteWinding(mesh, query)));

  test.each(ENGINES)('is negative where the winding number is beyond ½, on %s', (_, on) => {
    const { distance } = on(() => MeshIndex.build(mesh).evaluate(queries, { signed: true }));
    const clear = [...queries.keys()].filter(
      (row) => distance[row] && Math.abs(windings[row] - 0.5) > 1e-4,
    );
    expect(clear.length).toBeGreaterThan(0.75 * queries.length);
    expect(clear.map((row) => distance[row] < 0)).toEqual(clear.map((row) => windings[row] > 0.5));
  });
});

describe.each(ENGINES)('on %s', (_, on) => {
  const signedAt = (mesh, queries, epsilon = 0) =>
    on(() => MeshIndex.build(mesh, { epsilon }).evaluate(queries, { signed: true }));
  const withSlivers = mapCells(CUBE, (cells) => [[0, 0, 0], [0, 1, 1], [3, 7, 3], ...cells]);

  test.each([
    ['a cube', CUBE],
    ['a cube that is inside out', insideOut(CUBE)],
    ['a cube with unmerged vertices', unmerged(CUBE)],
    ['a cube with faces of no area', withSlivers],
    ['a square', SQUARE],
    ['a clockwise square', insideOut(SQUARE)],
  ])('%s has the analytic distance, and a normal on its surface', (_, mesh) => {
    const dimension = mesh.vertices[0].length;
    const queries = [...lattice(dimension), ...queriesAround(mesh, 100, 1e-7)];
    const { distance, gradient } = signedAt(mesh, queries);
    expect(worstDifference(distance, queries.map(toBox), absolute)).toBeLessThan(1e-14);
    const onSurface = [...queries.keys()].filter((row) => toBox(queries[row]) === 0);
    expect(onSurface).toHaveLength(5 ** dimension - 3 ** dimension);
    const isNormalOfASide = (row) => {
      const normal = rowIn(gradient, row, dimension);
      return (
        normal.some((x, axis) => Math.abs(x * queries[row][axis] - 1) < 1e-14) &&
        dot(normal, normal) < 1 + 1e-14
      );
    };
    expect(onSurface.filter((row) => distance[row] !== 0 || !isNormalOfASide(row))).toEqual([]);
  });

  test.each([0, 4_500_000])(
    'points rounded onto a surface at %d get its outward normal',
    (shift) => {
      const mesh = mapVertices(TORUS, (x) => x + shift);
      const random = seededRandom(3);
      const [points, normals] = [[], []];
      for (const face of mesh.faces) {
        const [a, b, c] = face.map((vertex) => mesh.vertices[vertex]);
        const [u, v] = [b, c].map((corner) => corner.map((x, axis) => x - a[axis]));
        const [s, t] = [0.1 + 0.3 * random(), 0.1 + 0.3 * random()];
        points.push(a.map((x, axis) => x + s * u[axis] + t * v[axis]));
        const normal = [1, 2, 0].map((i) => u[i] * v[(i + 1) % 3] - u[(i + 1) % 3] * v[i]);
        normals.push(...normal.map((x) => x / Math.hypot(...normal)));
      }
      expect(
        worstDifference(signedAt(mesh, points, 0.05).gradient, normals, absolute),
      ).toBeLessThan(1e-12);
    },
  );

  test('a cavity is outside, and an overlap is inside', () => {
    const hollow = joined(
      mapVertices(CUBE, (x) => 3 * x),
      insideOut(CUBE),
    );
    const outwards = [0, 2, 4].map((x) => [x, 0, 0]);
    expect(worstDifference(signedAt(hollow, outwards).distance, [1, -1, 1])).toBeLessThan(1e-14);
    const { distance } = signedAt(joined(CUBE, shifted(CUBE)), [
      [0.25, 0.25, 0.25],
      [1.25, 0.5, 0.5],
    ]);
    expect(worstDifference(distance, [-0.75, -0.25])).toBeLessThan(1e-14);
  });

  test('a flat sheet has no inside', () => {
    const sheet = without(CUBE, (row) => row < 10);
    const { distance } = signedAt(
      sheet,
      [1e-12, 1e-3, 1].flatMap((z) => [
        [0.3, 0, 1 + z],
        [0.3, 0, 1 - z],
      ]),
    );
    expect(Math.min(...distance)).toBeGreaterThan(0);
  });
});
