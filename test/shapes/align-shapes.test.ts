import {
  alignShapes,
  compareShapes,
  DistanceIndex,
  MeshIndex,
  samplePoints,
} from '../../src/geometry.ts';
import {
  BUNNY,
  CUBE,
  mapCells,
  mapVertices,
  minus,
  SQUARE,
  torus,
  wavyRing,
} from '../mesh/shapes.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { onReference } from '../support/reference.ts';
import { rowsIn, scanPair, tableScene, transform, turned } from './scans.ts';

const UTM = [665187.52, 5648349.89, 101.2];
/** About 2 across, around the origin. */
const SHAPE = mapVertices(BUNNY, (x, axis) => (axis === 1 ? x - 4.8 : x) / 5);
const sample = (mesh, count, seed = 1) => rowsIn(samplePoints(mesh, count, { seed }));
const pointsOf = (shape) => shape.vertices ?? shape;
const mapPoints = (shape, move) =>
  shape.vertices ? { ...shape, vertices: shape.vertices.map(move) } : shape.map(move);

/** A turn, a scale and a shift, in the dimension of the point. */
const displace =
  (degrees, shift = 0.1, scale = 1) =>
  (point) =>
    (point.length === 3
      ? turned(point, [1, 2, 3], degrees)
      : turned([...point, 0], [0, 0, 1], degrees)
    )
      .slice(0, point.length)
      .map((x) => scale * x + shift);

/** Displaces `shape`, aligns it, and adds the largest distance of a point from where it began. */
function alignBack(shape, fixed, move, options) {
  const moving = mapPoints(shape, move);
  const result = alignShapes(moving, fixed, options);
  const errors = pointsOf(moving).map((point, row) =>
    Math.hypot(...minus(transform(result.matrix, point), pointsOf(shape)[row])),
  );
  return { ...result, error: Math.max(...errors) };
}

test.each([
  ['the bunny', SHAPE, 1],
  ['the bunny', SHAPE, 2],
  ['a table', tableScene(), 1],
  ['a table', tableScene(), 8],
])(
  'scans of %s with 65%% overlap and 10%% outliers, 30° off at survey coordinates',
  (_, mesh, seed) => {
    const { moving, fixed, errorOf } = scanPair(mesh, {
      size: 8000,
      noise: 0.001,
      origin: UTM,
      seed,
    });
    const { matrix, converged, overlap, rms, freeMotions } = alignShapes(moving, fixed);
    expect([converged, freeMotions]).toEqual([true, 0]);
    expect(errorOf(matrix)).toBeLessThan(0.0005);
    expect(Math.abs(overlap - 0.65 * 0.9)).toBeLessThan(0.06);
    expect(rms).toBeGreaterThan(0.001);
    expect(rms).toBeLessThan(0.004);
  },
);

describe('a displaced copy comes back exactly', () => {
  const random = seededRandom(1);
  const outline = mapVertices(wavyRing(100), (x, axis) => (axis === 0 ? 1.4 * x : x));
  test.each([
    ['points', SHAPE.vertices],
    ['a mesh', SHAPE],
    ['a cube', CUBE],
    ['its corners', CUBE.vertices],
    ['a square', SQUARE],
    ['points on an outline', outline.vertices],
    ['a wire', wavyRing(60, 3)],
    ['points on a wire', wavyRing(300, 3).vertices],
    ['points that fill space', rowsOf(500, 3, (_, axis) => (1 + axis) * random())],
    ['points that fill the plane', rowsOf(300, 2, (_, axis) => (1 + axis) * random())],
    ['three points', rowsOf(3, 3, random)],
    ['one point', [[1, 2]]],
  ])('%s', (_, shape) => {
    const result = alignBack(shape, shape, displace(25));
    expect(result.error).toBeLessThan(1e-9);
    expect(result).toMatchObject({ converged: true, overlap: 1, rms: expect.closeTo(0, 9) });
  });

  test.each([1e-100, 1e90])('at the size %d', (size) => {
    const { vertices } = mapVertices(SHAPE, (x) => x * size);
    expect(alignBack(vertices, vertices, displace(25, 0)).error / size).toBeLessThan(1e-9);
  });

  test('from far away', () => {
    expect(alignBack(SHAPE.vertices, SHAPE, displace(25, 1000)).error).toBeLessThan(1e-9);
  });

  test.each([0.001, 0.7, 3])('from %d times the size, with scale', (scale) => {
    expect(
      alignBack(SHAPE.vertices, SHAPE, displace(20, 0.1, scale), { scale: true }).error,
    ).toBeLessThan(1e-9);
  });

  test('without WebAssembly', () => {
    const points = sample(SHAPE, 400);
    expect(onReference(() => alignBack(points, points, displace(20))).error).toBeLessThan(1e-9);
  });
});

test('grids that are half a cell apart come to rest', () => {
  const grid = (west) =>
    rowsOf(3600, 2, (row, axis) => (axis === 0 ? west + (row % 60) : Math.floor(row / 60))).map(
      ([x, y]) => [x, y, 4 * Math.sin(x / 9) * Math.cos(y / 13) + (x * y) / 400],
    );
  const { converged, error } = alignBack(grid(15.5), grid(0), (row) => turned(row, [0, 0, 1], 20));
  expect(converged).toBe(true);
  expect(error).toBeLessThan(0.05);
});

test('an index counts as its shape, and stays usable', () => {
  const moving = SHAPE.vertices.map(displace(20));
  const indexes = [DistanceIndex.build(moving, { epsilon: 0.5 }), MeshIndex.build(SHAPE)];
  expect(alignShapes(...indexes).matrix).toEqual(alignShapes(moving, SHAPE).matrix);
  expect(indexes[1].nearest([[0, 0, 0]]).index).toHaveLength(1);
});

test('an object finds its place in a scene, and the scene around the object', () => {
  const random = seededRandom(2);
  const floor = rowsOf(30_000, 3, (_, axis) => (axis === 1 ? -1 : 30 * random() - 15));
  const [object, scene] = [sample(SHAPE, 2000), [...sample(SHAPE, 2000, 2), ...floor]];
  expect(alignBack(object, scene, displace(20)).error).toBeLessThan(0.005);
  const { error, overlap } = alignBack(scene, object, displace(10));
  expect(error).toBeLessThan(0.05);
  expect(overlap).toBeCloseTo(2 / 32, 1);
});

test('repeated points and a far outlier do no harm', () => {
  const junk = [...Array(5000).fill([0, 0, 0]), [1e9, 0, 0]];
  const moving = [...SHAPE.vertices.map(displace(25)), ...junk];
  const { apply } = alignShapes(moving, [...SHAPE.vertices, ...junk]);
  expect(rowsIn(apply([moving[7]]))).toEqual([SHAPE.vertices[7].map((x) => expect.closeTo(x, 9))]);
});

describe('no move is made along a free motion', () => {
  const random = seededRandom(3);
  const around = () => 2 * Math.PI * random();
  const onSphere = (row) => row.map((x) => x / Math.hypot(...row));
  // Each draws a point. The moving shape is drawn from elsewhere along the surface.
  const surfaces = [
    ['a plane', 3, (along) => [2 * random() + along, 2 * random(), 0], [0, 0, 0.2]],
    [
      'a cylinder',
      2,
      (along, turn = around() / (along ? 2 : 1)) => [
        Math.cos(turn),
        Math.sin(turn),
        4 * random() + along,
      ],
      [0.15, -0.1, 0],
    ],
    ['a sphere', 3, () => onSphere(rowsOf(1, 3, random.gaussian)[0]), [0.1, 0.1, -0.1]],
    ['a line in 2-D', 1, (along) => [9 * random() + along, 0], [0, 0.1]],
  ];
  describe.each([
    ['clean', 0, 0],
    ['with noise and outliers', 0.002, 200],
  ])('%s', (_, noise, outliers) => {
    test.each(surfaces)('%s', (_, freeMotions, draw, shift) => {
      const scan = (along) => [
        ...Array.from({ length: 2000 }, () =>
          draw(along).map((x) => x + noise * random.gaussian()),
        ),
        ...rowsOf(outliers, shift.length, () => 3 * random() - 1),
      ];
      const result = alignBack(scan(0.4), scan(0), (row) => row.map((x, axis) => x + shift[axis]));
      expect(result).toMatchObject({ converged: true, freeMotions });
      expect(result.error).toBeLessThan(0.004);
    });
  });

  test('a flat mesh', () => {
    const sheet = mapCells(CUBE, (faces) => faces.slice(10));
    const points = sample(sheet, 500).map(([x, y, z]) => [x + 0.5, y, z]);
    expect(alignBack(points, sheet, ([x, y, z]) => [x, y, z + 0.3]).error).toBeLessThan(1e-12);
  });

  test('but the gentlest of hills holds a scan in place', () => {
    const hills = () =>
      rowsOf(4000, 2, random).map(([x, y]) => [
        x,
        y,
        0.004 * Math.sin(9 * x) * Math.cos(7 * y + 3 * x * x),
      ]);
    const result = alignBack(hills(), hills(), displace(3, 0.03));
    expect(result.freeMotions).toBe(0);
    expect(result.error).toBeLessThan(0.001);
  });
});

test.each([
  ['another shape', torus(12)],
  [
    'the same shape at another size',
    sample(
      mapVertices(SHAPE, (x) => 1.5 * x),
      1000,
    ),
  ],
  ['noise', rowsOf(300, 3, seededRandom(4).gaussian)],
])('it does not converge on %s, and says so', (_, fixed) => {
  const { converged, matrix } = alignShapes(sample(SHAPE, 400), fixed);
  expect(converged).toBe(false);
  expect(matrix.flat().every(Number.isFinite)).toBe(true);
});

test('initial starts it elsewhere, even if it was rounded, and the result is rigid', () => {
  const move = (point) => turned(point, [0, 0, 1], 170).map((x, axis) => x + UTM[axis]);
  const [cos, sin] = [-0.966, -0.259];
  const initial = [
    [cos, -sin, 0, sin * UTM[1] - cos * UTM[0]],
    [sin, cos, 0, -sin * UTM[0] - cos * UTM[1]],
    [0, 0, 1, -UTM[2]],
    [0, 0, 0, 1],
  ];
  expect(alignBack(SHAPE.vertices, SHAPE, move, { initial }).error).toBeLessThan(1e-8);
});

test('apply moves points as the matrix does, and keeps a batch', () => {
  const { apply, matrix } = alignShapes(mapPoints(SQUARE, displace(10)), SQUARE);
  expect(matrix[2]).toEqual([0, 0, 1]);
  const moved = apply({ data: Float32Array.of(1, 2, 3, 4), dimension: 2, lengths: [1, 1] });
  expect(moved.lengths).toEqual([1, 1]);
  expect(rowsIn(moved)[1]).toEqual(transform(matrix, [3, 4]).map((x) => expect.closeTo(x, 12)));
  expect(() => apply([[1, 2, 3]])).toThrow('the dimension of points');
});

test('compareShapes aligns first, normals included', () => {
  const moved = mapPoints(SHAPE, displace(20, 0.1, 1.2));
  for (const result of [MeshIndex.build(moved), samplePoints(moved, 2000, { seed: 1 })]) {
    const scores = compareShapes(result, SHAPE, { samples: 2000, align: { scale: true } });
    expect(scores.accuracy).toBeLessThan(1e-9);
    expect(scores.normalConsistency).toBeGreaterThan(0.97);
    expect(scores.matrix).toEqual(alignShapes(result, SHAPE, { scale: true }).matrix);
    expect(scores.alignment.converged).toBe(true);
  }
  expect(compareShapes([[1, 1]], [[0, 0]], { align: true }).hausdorff).toBeCloseTo(0, 12);
  expect(compareShapes([[1, 1]], [[0, 0]])).not.toHaveProperty('matrix');
  expect(() => compareShapes(CUBE, CUBE, { align: { scales: true } })).toThrow(
    'align has the unknown key',
  );
  expect(() => compareShapes(CUBE, CUBE, { align: 'yes' })).toThrow('align must be true or false');
});

test.each([
  [[], {}, 'moving must hold at least one point'],
  [CUBE, {}, 'the dimension of moving must be 2, like that of fixed'],
  [SQUARE, { scale: 2 }, 'scale must be true or false'],
  [SQUARE, { initial: [1, 0, 0, 0, 1, 0, 0, 0, 1] }, 'initial must be 3 rows of 3 finite numbers'],
  [
    SQUARE,
    {
      initial: [
        [1, 0, 0],
        [0, 1, 0],
        [5, 0, 1],
      ],
    },
    'if it is in columns, transpose it',
  ],
  [
    SQUARE,
    {
      initial: [
        [1, 0, 0],
        [0, -1, 0],
        [0, 0, 1],
      ],
    },
    'it mirrors, shears or flattens',
  ],
  [
    SQUARE,
    {
      initial: [
        [1, 1, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    },
    'it mirrors, shears or flattens',
  ],
])('bad input is refused: %#', (moving, options, message) => {
  expect(() => alignShapes(moving, SQUARE, options)).toThrow(message);
});

test('only 2-D and 3-D shapes are aligned', () => {
  expect(() => alignShapes([[1]], [[2]])).toThrow(
    'the dimension of shapes to align must be an integer from 2 to 3',
  );
});
