import { voxelDownsample } from '../../src/geometry.ts';
import { rowsOf, seededRandom } from '../support/random.ts';

test.each([1, 2, 3, 5])('in %i-D the centroids match a map of voxels, in order', (dimension) => {
  const points = rowsOf(500, dimension, seededRandom(dimension).gaussian);
  const voxels = new Map();
  for (const point of points) {
    const key = String(point.map((x) => Math.floor(x / 0.7)));
    voxels.set(key, [...(voxels.get(key) ?? []), point]);
  }
  const expected = [...voxels.values()].flatMap((rows) =>
    rows[0].map((_, axis) => rows.reduce((sum, row) => sum + row[axis], 0) / rows.length),
  );
  expect([...voxelDownsample(points, 0.7).data]).toEqual(
    expected.map((x) => expect.closeTo(x, 12)),
  );
});

test('survey coordinates, repeats and a far outlier lose nothing', () => {
  const point = [665187.523, 5648349.891, -0];
  const { data } = voxelDownsample([...Array(1000).fill(point), [-1e12, 0, 0]], 0.01);
  expect([...data]).toEqual([665187.523, 5648349.891, 0, -1e12, 0, 0]);
});

test('the items of a batch stay apart', () => {
  const batch = { data: Float32Array.of(0.25, 0.75, 0.5, 3), dimension: 1, lengths: [2, 0, 2] };
  expect(voxelDownsample(batch, 1)).toEqual({
    data: Float64Array.of(0.5, 0.5, 3),
    dimension: 1,
    lengths: [1, 0, 2],
  });
});

test('bad arguments are named', () => {
  expect(() => voxelDownsample([[1]], 0)).toThrow('size must be a finite number above 0');
  expect(() => voxelDownsample([[1]], 1e-20)).toThrow(
    'size must be above the rounding of the coordinate 1',
  );
  expect(() => voxelDownsample([[1], [Infinity]], 1)).toThrow('points[1][0] must be finite');
});
