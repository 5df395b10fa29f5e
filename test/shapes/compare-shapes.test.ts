import { BoxGeometry } from 'three';
import { compareShapes, DistanceIndex, MeshIndex, samplePoints } from '../../src/geometry.ts';
import {
  BUNNY,
  bruteDistance,
  cross,
  CUBE,
  dot,
  insideOut,
  joined,
  mapCells,
  mapVertices,
  polygon,
  rowIn,
  SQUARE,
  toBox,
  torus,
  unmerged,
  wavyRing,
} from '../mesh/shapes.ts';
import { bruteForceDistance } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { ENGINES } from '../support/reference.ts';

const FEW = { samples: 2000 };
const shifted = (mesh, ...by) => mapVertices(mesh, (x, axis) => x + (by[axis] ?? 0));
const scaled = (mesh, factor) => mapVertices(mesh, (x) => x * factor);
/** The square from −1 to 1 at z = −1, facing down. */
const SHEET = mapCells(CUBE, (faces) => faces.slice(8, 10));

test('a case worked by hand', () => {
  // The distances are 3 and 4 from the result, and 3, 4 and 5 from the reference.
  const result = [
    [0, 3],
    [10, 4],
  ];
  const reference = [
    [0, 0],
    [10, 0],
    [13, 0],
  ];
  const scores = compareShapes(result, reference, { thresholds: [1, 3, 4] });
  expect(scores).toEqual({
    accuracy: 3.5,
    completeness: 4,
    chamferL1: 3.75,
    chamferL2: (25 / 2 + 50 / 3) / 2,
    hausdorff: 5,
    hausdorff95: 5,
    fScores: [
      { threshold: 1, precision: 0, recall: 0, fScore: 0 },
      { threshold: 3, precision: 1 / 2, recall: 1 / 3, fScore: expect.closeTo(0.4, 14) },
      { threshold: 4, precision: 1, recall: 2 / 3, fScore: expect.closeTo(0.8, 14) },
    ],
    fromResult: {
      points: { data: Float64Array.from(result.flat()), dimension: 2 },
      distances: Float64Array.of(3, 4),
    },
    fromReference: {
      points: { data: Float64Array.from(reference.flat()), dimension: 2 },
      distances: Float64Array.of(3, 4, 5),
    },
  });
});

test('hausdorff95 is the worse direction at rank ⌈0.95·n⌉', () => {
  const line = (count) => rowsOf(count, 1, (row) => row + 1);
  expect(compareShapes(line(100), [[0]]).hausdorff95).toBe(95);
  expect(compareShapes([[0]], line(21)).hausdorff95).toBe(20);
});

test('the default thresholds follow the diagonal of the faces of the reference', () => {
  const reference = { ...CUBE, vertices: [...CUBE.vertices, [99, 0, 0]] };
  const { fScores } = compareShapes([[50, 0, 0]], reference, FEW);
  expect(fScores.map(({ threshold }) => threshold / Math.sqrt(12))).toEqual(
    [0.005, 0.01, 0.02].map((share) => expect.closeTo(share, 14)),
  );
});

describe.each(ENGINES)('on %s', (_, run) => {
  const random = seededRandom(1);
  const kinds = {
    points: (seed) => [
      rowsOf(60 + seed, 3, random.gaussian),
      (rows) => DistanceIndex.build(rows, { epsilon: 0.5 }),
    ],
    triangles: (seed) => [
      shifted(torus(5), 0.3 * seed),
      (mesh) => MeshIndex.build(mesh, { epsilon: 0.5 }),
    ],
    segments: (seed) => [shifted(wavyRing(12, 3), 0, seed / 4), (mesh) => MeshIndex.build(mesh)],
  };
  const pairs = Object.keys(kinds).flatMap((a) => Object.keys(kinds).map((b) => [a, b]));

  test.each(pairs)('%s against %s match brute force, as they are or indexed', (a, b) => {
    const [[result, indexA], [reference, indexB]] = [kinds[a](0), kinds[b](1)];
    const scores = run(() => compareShapes(result, reference, { samples: 50 }));
    for (const [{ points, distances }, target] of [
      [scores.fromResult, reference],
      [scores.fromReference, result],
    ]) {
      const oracle = Array.isArray(target) ? bruteForceDistance : bruteDistance;
      expect(distances.length).toBeGreaterThanOrEqual(50);
      distances.forEach((d, row) =>
        expect(d).toBeCloseTo(oracle(target, rowIn(points.data, row, 3)), 12),
      );
    }
    const indexes = [indexA(result), indexB(reference)];
    const indexed = compareShapes(...indexes, { samples: 50 });
    expect(indexed.chamferL1).toBeCloseTo(scores.chamferL1, 12);
    expect(indexes.map((index) => index.nearest([[0, 0, 0]]).index.length)).toEqual([1, 1]);
  });
});

test('a survey mesh against itself is perfect, and a millimetre away reads a millimetre', () => {
  const mesh = shifted(BUNNY, 665187.52, 5648349.89, 101.2);
  const scores = compareShapes(mesh, mesh, { ...FEW, thresholds: [0] });
  expect(scores).toMatchObject({ hausdorff: 0, iou: 1, fScores: [{ fScore: 1 }] });
  expect(scores.normalConsistency).toBeCloseTo(1, 12);
  const cube = shifted(CUBE, 665187.52, 5648349.89, 101.2);
  expect(compareShapes(shifted(cube, 0, 0.001), cube, FEW).hausdorff).toBeCloseTo(0.001, 8);
});

test('toSamples measures between two independent draws', () => {
  const { accuracy } = compareShapes(SHEET, SHEET, { samples: 10_000, toSamples: true });
  // Among random points of density λ in a plane, the nearest is 1/(2√λ) away on average.
  expect(accuracy * 2 * Math.sqrt(10_000 / 4)).toBeCloseTo(1, 1);
});

test('a comparison repeats unless the seed changes, and swapping the shapes swaps the directions', () => {
  const [a, b] = [torus(6), CUBE];
  const scores = compareShapes(a, b, FEW);
  expect(compareShapes(b, a, FEW)).toMatchObject({
    accuracy: scores.completeness,
    iou: expect.closeTo(scores.iou, 12),
  });
  expect(compareShapes(a, b, { ...FEW, seed: 1 }).accuracy).not.toBe(scores.accuracy);
});

test('a union counts by its outer surface alone, aligned or not', () => {
  const box = mapVertices(CUBE, (x, axis) => (axis === 0 ? 1.5 * x + 0.5 : x));
  const union = (by) =>
    MeshIndex.build(shifted(joined(CUBE, shifted(CUBE, 1)), 0, by), { union: true });
  for (const scores of [
    compareShapes(box, union(0), FEW),
    compareShapes(union(0.1), box, { ...FEW, align: true }),
  ]) {
    expect(scores).toMatchObject({
      hausdorff: expect.closeTo(0, 9),
      normalConsistency: expect.closeTo(1, 9),
      iou: 1,
    });
  }
});

test('a BufferGeometry is a mesh', () => {
  const { hausdorff, iou } = compareShapes(new BoxGeometry(2, 2, 2), CUBE, FEW);
  expect([hausdorff, iou]).toEqual([0, 1]);
});

describe('signed', () => {
  test('by side, above and below a sheet', () => {
    const { distances } = compareShapes(
      [
        [0, 0, 1],
        [0, 0, -4],
      ],
      SHEET,
      { ...FEW, signed: 'side' },
    ).fromResult;
    expect([...distances]).toEqual([-2, 3]);
  });

  test('signs the distances from the result, and changes no score', () => {
    const points = rowsOf(200, 3, seededRandom(2).gaussian);
    const [signed, plain] = [true, false].map((signed) =>
      compareShapes(points, CUBE, { ...FEW, signed }),
    );
    signed.fromResult.distances.forEach((d, row) => expect(d).toBeCloseTo(toBox(points[row]), 12));
    expect({ ...signed, fromResult: 0 }).toEqual({ ...plain, fromResult: 0 });
  });

  test('needs a reference with sides', () => {
    expect(() => compareShapes(CUBE, CUBE.vertices, { signed: true })).toThrow(
      'signed needs a mesh',
    );
    expect(() => compareShapes(CUBE, wavyRing(5, 3), { signed: true })).toThrow('segments in 3-D');
  });
});

describe('normalConsistency', () => {
  const withNormals = (rows, normals) => ({
    data: Float64Array.from(rows.flat()),
    dimension: 2,
    normals,
  });

  test('is the mean |cos|, whatever the lengths, and leaves out normals that are missing', () => {
    const result = withNormals(
      [
        [0, 0],
        [5, 0],
        [9, 0],
      ],
      [
        [0, -2],
        [3, 4],
        [NaN, 0],
      ],
    );
    const reference = withNormals(
      [
        [0, 1],
        [20, 0],
      ],
      [
        [0, 7],
        [0, 0],
      ],
    );
    expect(compareShapes(result, reference).normalConsistency).toBeCloseTo((0.9 + 1) / 2, 14);
  });

  test('takes the normals of faces, and of samples', () => {
    const tilted = { ...SHEET, vertices: SHEET.vertices.map(([x, y]) => [0.6 * x, y, 0.8 * x]) };
    for (const result of [tilted, samplePoints(tilted, 99)]) {
      expect(compareShapes(result, SHEET, FEW).normalConsistency).toBeCloseTo(0.6, 12);
    }
    expect(compareShapes(tilted.vertices, SHEET, FEW)).not.toHaveProperty('normalConsistency');
  });
});

describe('iou', () => {
  const lidless = mapCells(CUBE, (faces) => faces.slice(0, 10));
  const diamond = polygon([
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ]);
  const flattened = (mesh) => ({
    ...mesh,
    vertices: mesh.vertices.map(([x, y, z]) => [x, y, x + z / 20]),
  });
  test.each([
    ['cubes that overlap', shifted(CUBE, 0.7, 0.2), CUBE, (1.3 * 1.8) / (8 - 1.3 * 1.8)],
    ['one cube in another', scaled(CUBE, 0.7), CUBE, 0.343],
    ['cubes apart', shifted(CUBE, 3), CUBE, 0],
    ['a cube inside out and unmerged', unmerged(insideOut(shifted(CUBE, 1))), CUBE, 1 / 3],
    ['a cube without its lid', lidless, shifted(CUBE, 0, 0, 0.5), 0.6],
    [
      'a speck far away',
      joined(shifted(CUBE, 1), shifted(scaled(CUBE, 0.01), 1e4, 1e3)),
      CUBE,
      1 / 3,
    ],
    ['thin, slanted plates', flattened(shifted(CUBE, 0, 0, 1)), flattened(CUBE), 1 / 3],
    [
      'a cube with doubled faces',
      joined(shifted(CUBE, 1), insideOut(shifted(CUBE, 1))),
      CUBE,
      1 / 3,
    ],
    [
      'a cube with one side flipped',
      mapCells(CUBE, (faces) => faces.map((face, at) => (at < 2 ? face.toReversed() : face))),
      shifted(CUBE, 1),
      1 / 3,
    ],
    ['a hollow cube', joined(CUBE, insideOut(scaled(CUBE, 0.5))), CUBE, 7 / 8],
    ['two parts that overlap', joined(CUBE, shifted(CUBE, 1)), CUBE, 2 / 3],
    [
      'too many layers for all the rays',
      Array.from({ length: 90 }, (_, at) => scaled(CUBE, 1 - at / 200)).reduce(joined),
      shifted(CUBE, 1),
      1 / 3,
    ],
    [
      'a square without one side',
      mapCells(SQUARE, (sides) => sides.slice(1)),
      shifted(SQUARE, 1),
      1 / 3,
    ],
    ['outlines in 2-D', diamond, SQUARE, 1 / 2],
  ])('of %s', (_, result, reference, iou) => {
    expect(Math.abs(compareShapes(result, reference, { samples: 50_000 }).iou - iou)).toBeLessThan(
      0.005,
    );
  });

  test('of a ring with a small hole matches its volume', () => {
    const ring = torus(24);
    const volume = ring.faces.reduce((sum, face) => {
      const [a, b, c] = face.map((vertex) => ring.vertices[vertex]);
      return sum + dot(a, cross(b, c)) / 6;
    }, 0);
    const { iou } = compareShapes(
      mapCells(ring, (faces) => faces.slice(1)),
      scaled(CUBE, 1.5),
      { samples: 50_000 },
    );
    expect((iou * 27) / volume).toBeCloseTo(1, 2);
  });

  test('is absent without two insides', () => {
    const bent = mapCells(CUBE, (faces) => [...faces.slice(0, 2), ...faces.slice(4, 6)]);
    for (const shape of [
      SHEET,
      bent,
      joined(SHEET, insideOut(SHEET)),
      CUBE.vertices,
      wavyRing(9, 3),
    ]) {
      expect(compareShapes(shape, CUBE, FEW)).not.toHaveProperty('iou');
    }
  });
});

test.each([
  [[], CUBE, {}, 'result must hold at least one point'],
  [CUBE, { data: new Float32Array(0), dimension: 3 }, {}, 'reference must hold at least one point'],
  [{ ...CUBE, faces: [] }, CUBE, {}, 'the number of result.faces'],
  [CUBE, scaled(CUBE, 0), {}, 'reference must have an area above 0'],
  [SQUARE, CUBE, {}, 'the dimension of result must be 3, like that of reference, but found 2'],
  [[[0, NaN]], SQUARE, {}, 'result[0][1] must be finite'],
  [
    { data: new Float64Array(4), dimension: 2, lengths: [1, 1] },
    SQUARE,
    {},
    'result must be one cloud',
  ],
  [
    { data: new Float64Array(4), dimension: 2, normals: [[0, 1]] },
    SQUARE,
    {},
    'the number of result.normals must be 2',
  ],
  ['a.ply', CUBE, {}, 'result must be points, a mesh or an index, but found "a.ply"'],
  [Promise.resolve(CUBE), CUBE, {}, 'found an instance of Promise'],
  [CUBE, CUBE, { samples: 0 }, 'samples must be an integer from 1'],
  [CUBE, CUBE, { thresholds: 0.1 }, 'thresholds must be an array'],
  [CUBE, CUBE, { thresholds: [1, -1] }, 'thresholds[1] must be a finite number of at least 0'],
  [CUBE, CUBE, { threshold: 1 }, 'unknown key "threshold"'],
])('bad input is refused: %#', (result, reference, options, message) => {
  expect(() => compareShapes(result, reference, options)).toThrow(message);
});
