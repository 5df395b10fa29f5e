import * as tf from '@tensorflow/tfjs';
import { crc32 } from 'node:zlib';
import { MeshIndex, smoothDistance } from '../../src/index.ts';
import { surfaceOf } from '../../src/mesh/mesh-index.ts';
import '../ops/setup.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { ENGINES, worstDifference } from '../support/reference.ts';
import {
  bruteDistance,
  bruteWinding,
  cellsOf,
  cross,
  CUBE,
  dot,
  doubled,
  flipped,
  insideOut,
  joined,
  mapVertices,
  minus,
  queriesAround,
  rowIn,
  SQUARE,
  terrain,
  torus,
  wavyRing,
  without,
} from './shapes.ts';

const absolute = () => 1;
const EXACT = { union: true, epsilon: 0 };
const moved = (mesh, step) => mapVertices(mesh, (x, axis) => x + step[axis]);
const mapRows = (mesh, move) => ({ ...mesh, vertices: mesh.vertices.map(move) });
const boxOf = ([low, high]) =>
  mapVertices(low.length === 3 ? CUBE : SQUARE, (x, axis) => (x < 0 ? low : high)[axis]);
const signedAt = (index, queries) => index.evaluate(queries, { signed: true }).distance;

/** A rotation, as turns in the plane of each axis and the next. */
function rotation(random, dimension) {
  const angles = Array.from({ length: dimension }, () => 7 * random());
  return (point) =>
    angles.reduce((own, angle, i) => {
      const [j, cos, sin] = [(i + 1) % dimension, Math.cos(angle), Math.sin(angle)];
      return own.with(i, cos * own[i] - sin * own[j]).with(j, sin * own[i] + cos * own[j]);
    }, point);
}

/** A triangle's area, or a segment's length. */
function areaOf([a, b, c]) {
  return c ? Math.hypot(...cross(minus(b, a), minus(c, a))) / 2 : Math.hypot(...minus(b, a));
}

function outerArea(index) {
  const { dimension, vertices, corners } = surfaceOf(index);
  const faces = rowsOf(corners.length / dimension, dimension, (face, corner) =>
    rowIn(vertices, corners[dimension * face + corner], dimension),
  );
  return faces.reduce((sum, face) => sum + areaOf(face), 0);
}

/** Boxes with whole corners from 0 to 4, so that many touch or are flush. The oracle is their unit cells. */
function blocks(random, dimension) {
  const boxes = Array.from({ length: 2 + Math.floor(8 * random()) }, () => {
    const low = Array.from({ length: dimension }, () => Math.floor(4 * random()));
    return [low, low.map((x) => x + 1 + Math.floor((4 - x) * random()))];
  });
  const isFull = (point) =>
    boxes.some(([low, high]) => point.every((x, axis) => low[axis] <= x && x < high[axis]));
  const cells = rowsOf(
    6 ** dimension,
    dimension,
    (row, axis) => (Math.floor(row / 6 ** axis) % 6) - 1,
  );
  const [full, empty] = [cells.filter(isFull), cells.filter((cell) => !isFull(cell))];
  const toCell = (point, cell) =>
    Math.hypot(...point.map((x, axis) => Math.max(0, cell[axis] - x, x - cell[axis] - 1)));
  const toCells = (point, own) => Math.min(...own.map((cell) => toCell(point, cell)));
  const sides = full.flatMap((cell) =>
    cell.flatMap((x, axis) => [cell.with(axis, x - 1), cell.with(axis, x + 1)]),
  );
  return {
    mesh: boxes.map(boxOf).reduce(joined),
    distanceAt: (point) => (isFull(point) ? -toCells(point, empty) : toCells(point, full)),
    area: sides.filter((cell) => !isFull(cell)).length,
  };
}

const TRIALS = 8;

describe.each([2, 3])('blocks in %d-D have the distance to their cells', (dimension) => {
  test.each([
    ['as they are', 1e-14, () => [(point) => point]],
    ['turned', 1e-13, (random) => [rotation(random, dimension)]],
    ['turned, in float32', 2e-5, (random) => [rotation(random, dimension), Math.fround]],
    [
      'turned, at survey coordinates',
      1e-7,
      (random) => [rotation(random, dimension), (x) => x, 5e6],
    ],
    ['tiny', 1e-14, () => [(point) => point, (x) => x, 0, 2 ** -400]],
    ['huge', 1e-14, () => [(point) => point, (x) => x, 0, 2 ** 320]],
  ])('%s', (name, tolerance, placing) => {
    for (let trial = 0; trial < TRIALS; trial++) {
      const random = seededRandom(100 * trial + name.length);
      const { mesh, distanceAt, area } = blocks(random, dimension);
      const [turn, round = (x) => x, shift = 0, scale = 1] = placing(random);
      const place = (point) => turn(point).map((x) => scale * x + shift);
      const index = MeshIndex.build(mapVertices(mapRows(mesh, place), round), EXACT);
      // Every other query is on the walls between the cells, and the rest anywhere.
      const queries = rowsOf(60, dimension, (row) =>
        row % 2 ? 5 * random() - 0.5 : Math.floor(9 * random()) / 2,
      );
      const found = signedAt(index, queries.map(place)).map((d) => d / scale);
      const worst = worstDifference(found, queries.map(distanceAt), absolute);
      expect([trial, worst < tolerance]).toEqual([trial, true]);
      if (name === 'as they are') expect(outerArea(index)).toBeCloseTo(area, 10);
    }
  });
});

const TORUS = torus(8);
const random = seededRandom(2);
const scattered = (part, count, dimension) =>
  rowsOf(count, dimension, () => random() - 0.5)
    .map((step) => moved(mapRows(part, rotation(random, dimension)), step))
    .reduce(joined);
const TORI = scattered(TORUS, 3, 3);
/** A tube that goes twice around the axis, and runs through itself. */
const COIL = mapRows(torus(15), ([x, y, z]) => {
  const [turn, radius] = [2 * Math.atan2(y, x), Math.hypot(x, y) + 0.3 * x];
  return [radius * Math.cos(turn), radius * Math.sin(turn), z + 0.1 * y];
});

describe.each([
  ['overlapping tori', TORI],
  ['a dozen cubes', scattered(CUBE, 12, 3)],
  ['a part that runs through itself', COIL],
  [
    'a large face that many cross',
    joined(
      boxOf([
        [-9, -9, -9],
        [9, 9, 0],
      ]),
      scattered(torus(12), 2, 3),
    ),
  ],
  ['overlapping rings', scattered(wavyRing(40), 5, 2)],
])('%s', (_, mesh) => {
  const index = MeshIndex.build(mesh, EXACT);
  const cells = cellsOf(mesh).map((cell) => cell.map((vertex) => mesh.vertices[vertex]));
  const dimension = cells[0].length;
  const weighted = (cell, weights) =>
    cell[0].map((_, axis) =>
      dot(
        weights,
        cell.map((corner) => corner[axis]),
      ),
    );
  const isExposed = (cell, point) => {
    const [dx, dy] = minus(cell[1], cell[0]);
    const normal =
      dimension === 3 ? cross(minus(cell[1], cell[0]), minus(cell[2], cell[0])) : [dy, -dx];
    const front = bruteWinding(
      mesh,
      point.map((x, axis) => x + (1e-9 * normal[axis]) / Math.hypot(...normal)),
    );
    return [0, -1].includes(Math.round(front) + 0);
  };

  test('a point of a face is on the surface just where the winding number has an outside', () => {
    const samples = Array.from({ length: 150 }, () => {
      const cell = cells[Math.floor(random() * cells.length)];
      const weights = cell.map(() => random());
      return [
        cell,
        weighted(
          cell,
          weights.map((w) => w / weights.reduce((a, b) => a + b)),
        ),
      ];
    });
    const { distance } = index.nearest(samples.map(([, point]) => point));
    const expected = samples.map(([cell, point]) => isExposed(cell, point));
    expect(new Set(expected).size).toBe(2);
    expect([...distance].map((d) => d < 1e-13)).toEqual(expected);
  });

  test('closest points are on exposed faces, and outside nothing changes', () => {
    const queries = queriesAround(mesh, 60, 0.5);
    const { index: rows, point, barycentric, distance } = index.nearest(queries);
    const signed = signedAt(index, queries);
    queries.forEach((query, row) => {
      const [cell, closest] = [cells[rows[row]], rowIn(point, row, dimension)];
      const rebuilt = weighted(cell, rowIn(barycentric, row, dimension));
      expect(worstDifference(rebuilt, closest, absolute)).toBeLessThan(1e-13);
      const isOutside = (at) => Math.abs(bruteWinding(mesh, at)) < 0.5;
      expect(signed[row] > 0).toBe(isOutside(query));
      if (signed[row] > 0) expect(distance[row]).toBeCloseTo(bruteDistance(mesh, query), 13);
      else expect(isOutside(closest.map((x, axis) => x + 1e-3 * (query[axis] - x)))).toBe(false);
    });
  });
});

const TOUCHING = joined(CUBE, moved(CUBE, [2, 0, 0]));

test.each([
  ['inside out', insideOut(TORI)],
  ['doubled', doubled(TORI)],
  ['with flipped faces', flipped(TORI, (row) => row % 3 === 0)],
  ['given twice', joined(TORI, TORI)],
])('a mesh that is %s has the same union', (_, mesh) => {
  const queries = queriesAround(TORI, 200, 0.5);
  const [found, expected] = [mesh, TORI].map((own) =>
    MeshIndex.build(own, EXACT).evaluate(queries, { signed: true }),
  );
  expect(worstDifference(found.distance, expected.distance, absolute)).toBeLessThan(1e-13);
});

test('cavities, fins and parts with an open, buried end keep their exposed faces', () => {
  const hollow = joined(
    boxOf([
      [-3, -3, -3],
      [3, 3, 3],
    ]),
    insideOut(CUBE),
  );
  const fin = doubled(
    moved(
      without(CUBE, (row) => row > 1),
      [1, 3, 0],
    ),
  );
  const leg = without(
    boxOf([
      [1.5, 1.5, -6],
      [2.5, 2.5, -1],
    ]),
    (row) => row > 9,
  );
  const index = MeshIndex.build([hollow, fin, leg].reduce(joined), EXACT);
  const queries = [
    [0, 0, 0],
    [0.1, 2.2, 0],
    [0.1, 3.8, 0],
    [2, 2, -2],
    [2, 2, -4],
  ];
  expect(worstDifference(signedAt(index, queries), [1, -0.8, 0.1, -1, -0.5])).toBeLessThan(1e-14);
});

test('a mesh with nothing buried keeps its faces', () => {
  for (const mesh of [TORUS, terrain(5), { vertices: CUBE.vertices, faces: [[0, 0, 1]] }]) {
    const queries = queriesAround(mesh, 50);
    const [union, plain] = [true, false].map((own) =>
      MeshIndex.build(mesh, { union: own }).evaluate(queries, { signed: 'side' }),
    );
    expect(worstDifference(union.distance, plain.distance)).toBeLessThan(1e-12);
  }
});

describe.each(ENGINES)('on %s', (_, on) => {
  const bar = boxOf([
    [-1, -1, -1],
    [3, 1, 1],
  ]);
  const queries = [[1, 0, 0], ...queriesAround(TOUCHING, 60)];
  const exact = queries.map((q) => bruteDistance(bar, q) * (bruteWinding(bar, q) > 0.5 ? -1 : 1));

  test.each(['blend', 'softmin'])('%s keeps its bounds about the outer surface', (method) => {
    const index = on(() => MeshIndex.build(TOUCHING, { union: true, epsilon: 0.2 }));
    for (const signed of [false, true, 'side']) {
      for (const bound of ['upper', 'lower']) {
        const { distance } = on(() => index.evaluate(queries, { method, bound, signed }));
        exact.forEach((d, row) => {
          const expected = signed ? d : Math.abs(d);
          const least = bound === 'lower' && expected > 0 ? 1 / 1.2 : 1;
          expect(distance[row] / expected).toBeGreaterThan(least - 1e-11);
          expect(distance[row] / expected).toBeLessThan(1.2 * least + 1e-11);
        });
      }
    }
  });
});

test.each([TORI, TOUCHING, scattered(wavyRing(30), 3, 2)])(
  'both engines cut mesh %# alike',
  (mesh) => {
    const [simd, reference] = ENGINES.map(([, on]) =>
      on(() => MeshIndex.build(mesh, EXACT).toBytes()),
    );
    expect(Buffer.compare(simd, reference)).toBe(0);
  },
);

test('descent pushes every point out', () => {
  const index = MeshIndex.build(joined(scattered(CUBE, 6, 3), TOUCHING), { union: true });
  const points = tf.variable(
    tf.tensor(rowsOf(100, 3, (_, axis) => random() + (axis ? -0.5 : 0.5))),
  );
  const distance = () => smoothDistance(points, index, { signed: true });
  const optimizer = tf.train.sgd(0.25);
  for (let step = 0; step < 30; step++)
    optimizer.minimize(() => tf.sub(0.05, distance()).relu().square().sum());
  expect(Math.min(...distance().dataSync())).toBeGreaterThan(0);
  points.dispose();
  optimizer.dispose();
});

describe('saved', () => {
  test.each([doubled(TORI), scattered(wavyRing(30), 3, 2)])(
    'union %# gives the same bits',
    (mesh) => {
      const before = MeshIndex.build(mesh, { union: true });
      const after = MeshIndex.fromBytes(before.toBytes());
      const queries = queriesAround(mesh, 50);
      const answersOf = (index) => [
        [index.union, index.size, index.inspect(), index.nearest(queries)],
        index.evaluate(queries, { signed: true }),
      ];
      expect(answersOf(after)).toEqual(answersOf(before));
      expect([after.union, after.size]).toEqual([true, cellsOf(mesh).length]);
    },
  );

  test('a piece of no face is refused', () => {
    const bytes = MeshIndex.build(TOUCHING, { union: true }).toBytes();
    const view = new DataView(bytes.buffer);
    view.setInt32(bytes.length - 12, 24, true);
    view.setUint32(12, crc32(bytes.subarray(16)), true);
    expect(() => MeshIndex.fromBytes(bytes)).toThrow('damaged: each piece of its union');
  });
});

test.each([
  ['union must be true or false', CUBE, 1],
  ['union needs triangles, or segments in 2-D', wavyRing(9, 3), true],
])('says: %s', (message, mesh, union) =>
  expect(() => MeshIndex.build(mesh, { union })).toThrow(message),
);
