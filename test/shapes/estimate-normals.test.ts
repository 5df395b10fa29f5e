import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import {
  estimateNormals,
  normalConsistency,
  samplePoints,
  voxelDownsample,
} from '../../src/index.ts';
import { dot, minus, rowIn, torus } from '../mesh/shapes.ts';
import '../ops/setup.ts';
import { squaredBetween } from '../support/oracle.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { ENGINES } from '../support/reference.ts';

const rowsIn = ({ data, dimension }) =>
  Array.from({ length: data.length / dimension }, (_, row) => rowIn(data, row, dimension));

function bruteNormal(points, point, k) {
  const nearest = points.toSorted((a, b) => squaredBetween(a, point) - squaredBetween(b, point));
  const centred = new Matrix(nearest.slice(0, k)).center('column');
  const covariance = centred.transpose().mmul(centred);
  return new EigenvalueDecomposition(covariance, {
    assumeSymmetric: true,
  }).eigenvectorMatrix.getColumn(0);
}

describe.each(ENGINES)('on %s', (_, run) => {
  test.each([
    [3, 16],
    [3, 3],
    [3, 500],
    [2, 5],
  ])('%i-D normals with k = %i match a general eigensolver', (dimension, k) => {
    const points = rowsOf(120, dimension, seededRandom(k).gaussian);
    const viewpoint = [4, -1, 2].slice(0, dimension);
    rowsIn(run(() => estimateNormals(points, { k, viewpoint }))).forEach((normal, row) => {
      expect(Math.abs(dot(normal, bruteNormal(points, points[row], k)))).toBeCloseTo(1, 10);
      expect(dot(normal, minus(viewpoint, points[row]))).toBeGreaterThan(0);
    });
  });
});

test.each([
  [1, 5648349.89],
  [1e-100, 0],
  [1e90, 0],
])('a slope of size %d at %d has its normal, upwards', (size, offset) => {
  const random = seededRandom(1);
  const points = rowsOf(50, 2, random).map(([u, v]) =>
    [0.8 * u, v, 0.6 * u].map((x) => size * x + offset),
  );
  for (const normal of rowsIn(estimateNormals(points))) {
    expect(normal).toEqual([-0.6, 0, 0.8].map((x) => expect.closeTo(x, 7)));
  }
});

test('a long cloud is the same in every run of its points', () => {
  const circle = rowsOf(3000, 2, (row, axis) =>
    Math.cos((2 * Math.PI * row) / 3000 - (axis * Math.PI) / 2),
  );
  const normals = rowsIn(estimateNormals(circle, { k: 401, viewpoint: { x: 0, y: 0 } }));
  expect(Math.max(...normals.map((normal, row) => dot(normal, circle[row])))).toBeCloseTo(-1, 12);
});

test('repeats count once', () => {
  const points = rowsOf(40, 3, seededRandom(2));
  const once = rowsIn(estimateNormals(points));
  const often = rowsIn(estimateNormals(Array(20).fill(points).flat()));
  often.forEach((normal, row) => expect(dot(normal, once[row % 40])).toBeCloseTo(1, 12));
});

test.each([
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 1, 0],
  [1e-4, 1, 1e-4],
  [3, -2, 5],
])('points along (%d, %d, %d) get a unit normal across it', (...along) => {
  for (const normal of rowsIn(estimateNormals(rowsOf(9, 3, (row, axis) => row * along[axis])))) {
    expect([dot(normal, normal), dot(normal, along)]).toEqual([
      expect.closeTo(1, 12),
      expect.closeTo(0, 6),
    ]);
  }
});

test('points with no direction of their own get unit normals', () => {
  const square = [
    [0, 0],
    [1, 0],
    [0, 1],
    [1, 1],
  ];
  for (const points of [
    square,
    square.flatMap((row) => [
      [...row, 0],
      [...row, 1],
    ]),
  ]) {
    for (const normal of rowsIn(estimateNormals(points)))
      expect(Math.hypot(...normal)).toBeCloseTo(1, 12);
  }
});

test('normalConsistency takes them, for one scan or a batch', () => {
  const truth = samplePoints(torus(40), 4000, { seed: 1 });
  const scan = voxelDownsample(samplePoints(torus(40), 8000, { seed: 2 }), 0.05);
  const loss = (x) => normalConsistency(x, estimateNormals(x), truth, truth.normals).arraySync();
  expect(loss(scan)).toBeLessThan(0.02);
  const size = scan.data.length / 3;
  const batch = {
    ...scan,
    data: Float64Array.from([...scan.data, ...truth.data]),
    lengths: [size, 4000],
  };
  expect(loss(batch)).toEqual([loss(scan), loss(truth)]);
});

test('bad arguments are named', () => {
  const points = rowsOf(9, 3, seededRandom(3));
  expect(estimateNormals([]).data).toHaveLength(0);
  expect(() => estimateNormals(Array(9).fill([1, 2, 3]))).toThrow(
    'distinct points must be an integer of at least 3, but found 1',
  );
  expect(() => estimateNormals([[1, 2, 3, 4]])).toThrow('the dimension of points');
  expect(() => estimateNormals([...points, [0, NaN, 0]])).toThrow('points[9][1] must be finite');
  expect(() => estimateNormals(points, { k: 2 })).toThrow('k must be an integer from 3 to 1024');
  expect(() => estimateNormals(points, { viewpoint: [0, 0] })).toThrow(
    'viewpoint must be a point of 3',
  );
});
