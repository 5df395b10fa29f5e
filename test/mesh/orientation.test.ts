import { MeshIndex } from '../../src/geometry.ts';
import { seededRandom } from '../support/random.ts';
import { ENGINES, worstDifference } from '../support/reference.ts';
import {
  bruteWinding,
  CUBE,
  doubled,
  flipped,
  insideOut,
  joined,
  lattice,
  mapCells,
  mapVertices,
  queriesAround,
  SQUARE,
  terrain,
  toBox,
  torus,
  unmerged,
  wavyRing,
  without,
} from './shapes.ts';

const absolute = () => 1;
const moved = (mesh, step) => mapVertices(mesh, (x, axis) => x + step[axis]);
const scaled = (mesh, factor) => mapVertices(mesh, (x) => factor * x);
const sorted = (mesh) =>
  mapCells(mesh, (cells) => cells.map((cell) => cell.toSorted((a, b) => a - b)));
/** Each pair of faces is a quad, whose back is cut along the other diagonal. */
const doubledQuads = (mesh) =>
  mapCells(mesh, (cells) =>
    cells.flatMap(([a, b, c], row) => {
      if (row % 2) return [];
      const d = cells[row + 1][2];
      return [
        [a, b, c],
        [d, c, b],
        [d, b, a],
        [a, c, d],
      ];
    }),
  );
const atRandom = (share) => {
  const random = seededRandom(8);
  return () => random() < share;
};
const signedAt = (mesh, queries) =>
  MeshIndex.build(mesh, { epsilon: 0 }).evaluate(queries, { signed: true });

let warn;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));
afterEach(() => warn.mockRestore());

describe.each(ENGINES)('on %s', (_, on) => {
  test.each([
    ['a doubled cube', doubled(CUBE), [0, 12]],
    ['a doubled cube whose backs come first', doubled(insideOut(CUBE)), [0, 12]],
    ['a doubled cube with unmerged vertices', unmerged(doubled(CUBE)), [0, 12]],
    ['a cube of doubled quads', doubledQuads(CUBE), [0, 12]],
    ['a cube with one side doubled', doubled(CUBE, (row) => row < 2), [0, 2]],
    ['a cube with a face repeated', mapCells(CUBE, (cells) => [...cells, cells[3]]), [0, 1]],
    ['a cube with sorted corners', sorted(CUBE), [6, 0]],
    ['a cube with one side flipped', flipped(CUBE, (row) => row > 9), [2, 0]],
    ['a cube with all but one face flipped', flipped(CUBE, (row) => row > 0), [11, 0]],
    ['a doubled square', doubled(SQUARE), [0, 4]],
    ['a square with sorted corners', sorted(SQUARE), [1, 0]],
  ])(
    '%s has the analytic distance and outward normals',
    (_, mesh, [flippedFaces, doubledFaces]) => {
      const dimension = mesh.vertices[0].length;
      const queries = lattice(dimension);
      const index = on(() => MeshIndex.build(mesh, { epsilon: 0 }));
      for (const signed of [true, 'side']) {
        const { distance, gradient } = on(() => index.evaluate(queries, { signed }));
        expect(worstDifference(distance, queries.map(toBox), absolute)).toBeLessThan(1e-14);
        const outwards = (query, row) =>
          query.reduce((sum, x, axis) => sum + x * gradient[dimension * row + axis], 0);
        const slopes = queries.map(outwards).filter((_, row) => distance[row] === 0);
        expect(Math.min(...slopes)).toBeCloseTo(1, 12);
      }
      expect(index.inspect()).toEqual({ openEdges: 0, flippedFaces, doubledFaces, warnings: [] });
      expect(warn).not.toHaveBeenCalled();
    },
  );
});

const TORUS = torus(10);
const OVERLAPPING = joined(TORUS, moved(TORUS, [0.5, 0.3, 0.2]));
const HOLLOW = joined(scaled(CUBE, 2), insideOut(CUBE));
const TOUCHING = joined(CUBE, moved(CUBE, [2, 0, 0]));
const HOLED = without(TORUS, (row) => row % 23 === 0);
const RINGS = joined(wavyRing(60), moved(wavyRing(60), [0.5, 0.3]));

describe.each([
  ['a torus', TORUS],
  ['a torus with holes', HOLED],
  ['overlapping tori', OVERLAPPING],
  ['cubes that share a wall', TOUCHING],
  ['cubes that share an edge', joined(CUBE, moved(CUBE, [2, 2, 0]))],
  ['a box with no lid', without(CUBE, (row) => row > 9)],
  ['overlapping rings', RINGS],
])('%s keeps its inside', (_, mesh) => {
  const queries = queriesAround(mesh, 150, 1);
  const windings = queries.map((query) => bruteWinding(mesh, query));
  test.each([
    ['doubled', doubled(mesh)],
    ['partly doubled', doubled(mesh, atRandom(0.4))],
    ['with half its faces flipped', flipped(mesh, atRandom(0.5))],
    ['with sorted corners', sorted(mesh)],
    ['flipped and doubled', doubled(flipped(mesh, atRandom(0.3)), (row) => row % 3 === 0)],
  ])('%s', (_, damaged) => {
    for (const [factor, shift] of [
      [1, 0],
      [1, 4e6],
      [1e-90, 0],
      [1e90, 0],
    ]) {
      const place = (x) => factor * x + shift;
      const { distance } = signedAt(
        mapVertices(damaged, place),
        queries.map((row) => row.map(place)),
      );
      expect([...distance].map((d) => d < 0)).toEqual(windings.map((w) => w > 0.5));
    }
  });
});

test.each([
  ['a cavity stays one if its shell has a flipped face', HOLLOW, 3, [1, -1, 1]],
  ['a cavity stays one if it has a flipped face', HOLLOW, 15, [1, -1, 1]],
  [
    'in a mesh that is inside out, a repaired part is so too',
    insideOut(joined(scaled(CUBE, 2), moved(CUBE, [1.7, 0, 0]))),
    15,
    [-1, -1, 1],
  ],
])('%s', (_, mesh, bad, signs) => {
  const queries = [0, 1.5, 3].map((x) => [x, 0.1, 0.2]);
  const { distance } = signedAt(
    flipped(mesh, (row) => row === bad),
    queries,
  );
  expect([...distance].map(Math.sign)).toEqual(signs);
});

test('a doubled fin encloses nothing, even where it wraps a solid', () => {
  const sleeve = doubled(without(scaled(CUBE, 1.3), (row) => row > 9));
  const fin = doubled(moved(terrain(2), [0, 0, 5]));
  const mesh = joined(joined(scaled(TORUS, 0.7), sleeve), fin);
  const queries = queriesAround(mesh, 200, 1);
  const { distance } = signedAt(mesh, queries);
  expect([...distance].map((d) => d < 0)).toEqual(queries.map((q) => bruteWinding(mesh, q) > 0.5));
});

test('a closed mesh stays closed, though a doubled fin in a crease sees out on one side only', () => {
  const lid = doubled(
    moved(
      without(scaled(CUBE, 0.5), (row) => row < 10),
      [0, 0, 0.50001],
    ),
  );
  expect(MeshIndex.build(joined(CUBE, lid)).inspect().openEdges).toBe(0);
});

test('so does the edge at the root of such a fin, in a mesh with a hole elsewhere', () => {
  const vertices = [...CUBE.vertices, [0, 0, 1.001]];
  const faces = [...CUBE.faces.slice(1), [4, 5, 8], [8, 5, 4]];
  expect(MeshIndex.build({ vertices, faces }).inspect().openEdges).toBe(3);
});

test('a band that cannot be oriented is left as it is', () => {
  const count = 20;
  const vertices = Array.from({ length: 2 * count }, (_, row) => {
    const [turn, side] = [(2 * Math.PI * (row >> 1)) / count, row % 2 ? 0.3 : -0.3];
    const radius = 1 + side * Math.cos(turn / 2);
    return [radius * Math.cos(turn), radius * Math.sin(turn), side * Math.sin(turn / 2)];
  });
  const faces = Array.from({ length: count }, (_, step) => {
    const [a, b] = [2 * step, 2 * step + 1];
    const [c, d] = step < count - 1 ? [a + 2, b + 2] : [1, 0];
    return [
      [a, c, d],
      [a, d, b],
    ];
  }).flat();
  expect(MeshIndex.build({ vertices, faces }).inspect().flippedFaces).toBe(0);
});

describe('inspect', () => {
  test.each([
    ['a closed mesh', TORUS, 0, 0],
    ['a cube with unmerged vertices', unmerged(CUBE), 0, 0],
    ['a box with no lid', without(CUBE, (row) => row > 9), 4, 0],
    ['a torus with cracks', unmerged(TORUS, 1e-6), 600, 0],
    ['a ring with a gap', without(wavyRing(50), (row) => row < 3), 2, 0],
    ['terrain', terrain(6), 24, 1],
    ['doubled terrain', doubled(terrain(6)), 0, 1],
    ['a line', without(wavyRing(50), (row) => row > 4), 2, 1],
    ['segments in 3-D', wavyRing(9, 3), 0, 1],
  ])('counts the open edges of %s, in silence', (_, mesh, openEdges, warnings) => {
    const report = MeshIndex.build(mesh).inspect();
    expect([report.openEdges, report.warnings.length]).toEqual([openEdges, warnings]);
    expect(warn).not.toHaveBeenCalled();
  });

  test('its warning is printed once, and only for signed: true', () => {
    const index = MeshIndex.build(terrain(7));
    const queries = [[0, 0, 1]];
    for (const signed of [false, 'side']) index.evaluate(queries, { signed });
    expect(warn).not.toHaveBeenCalled();
    for (const own of [index, index, MeshIndex.build(terrain(7))])
      own.evaluate(queries, { signed: true });
    expect(warn.mock.calls).toEqual([[`tfjs-smooth-distance: ${index.inspect().warnings[0]}`]]);
    expect(warn.mock.calls[0][0]).toMatch(/faces: 98, open edges: 28.* signed: 'side'/);
  });
});
