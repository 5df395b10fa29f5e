import * as tf from '@tensorflow/tfjs';
import {
  gatherRows,
  MeshIndex,
  normalizePoints,
  samplePoints,
  sampleSurface,
} from '../../src/index.ts';
import {
  BUNNY,
  bruteDistance,
  CUBE,
  dot,
  joined,
  mapVertices,
  rowIn,
  SQUARE,
  toBox,
  wavyRing,
} from '../mesh/shapes.ts';
import '../ops/setup.ts';

const UTM = [665187.52, 5648349.89, 101.2];
const surveyed = mapVertices(CUBE, (x, axis) => 0.3 * x + UTM[axis]);
const inFloat64 = (mesh) => ({
  ...mesh,
  vertices: { data: Float64Array.from(mesh.vertices.flat()), dimension: mesh.vertices[0].length },
});

test.each([
  ['triangles', BUNNY],
  ['segments in 2-D', SQUARE],
  ['segments in 3-D', wavyRing(20, 3)],
])('on %s, the samples are those of sampleSurface', (_, mesh) => {
  const own = samplePoints(mesh, 50, { seed: 4 });
  const tensors = sampleSurface(inFloat64(mesh), 50, { seed: 4 });
  const rounded = (values) => values && [...Float32Array.from(values)];
  expect(rounded(own.data)).toEqual(rounded(tensors.points.dataSync()));
  expect(rounded(own.normals?.data)).toEqual(rounded(tensors.normals?.dataSync()));
  expect(rounded(own.barycentric)).toEqual(rounded(tensors.barycentric.dataSync()));
  expect([...own.indices]).toEqual(tensors.indices.arraySync());
  expect(samplePoints(MeshIndex.build(mesh), 50, { seed: 4 })).toEqual(own);
});

test('barycentric weights carry any value of the vertices to the samples', () => {
  const vertices = tf.tensor([BUNNY.vertices, BUNNY.vertices.map((row) => row.toReversed())]);
  const { points, indices, barycentric } = sampleSurface({ ...BUNNY, vertices }, 40);
  expect(barycentric.shape).toEqual([2, 40, 3]);
  const corners = gatherRows(tf.tensor(BUNNY.faces, undefined, 'int32'), indices.flatten());
  const carried = gatherRows(vertices, corners.reshape([2, 40, 3]))
    .mul(barycentric.expandDims(-1))
    .sum(-2);
  expect(carried.sub(points).abs().max().arraySync()).toBeLessThan(1e-5);
});

test('a union is sampled on its outer surface, and names the faces that it was given', () => {
  const mesh = joined(
    CUBE,
    mapVertices(CUBE, (x) => x + 1),
  );
  const { data, indices, barycentric } = samplePoints(MeshIndex.build(mesh, { union: true }), 200, {
    seed: 1,
  });
  indices.forEach((face, row) => {
    const point = rowIn(data, row, 3);
    expect(Math.min(toBox(point), toBox(point.map((x) => x - 1)))).toBeCloseTo(0, 12);
    const along = (axis) => mesh.faces[face].map((vertex) => mesh.vertices[vertex][axis]);
    point.forEach((x, axis) =>
      expect(dot(along(axis), rowIn(barycentric, row, 3))).toBeCloseTo(x, 12),
    );
  });
});

test('at survey coordinates the samples stay on the mesh', () => {
  const { data } = samplePoints(surveyed, 100);
  for (let row = 0; row < 100; row++) {
    expect(bruteDistance(surveyed, rowIn(data, row, 3))).toBeLessThan(1e-9);
  }
});

test('sampleSurface warns once where float32 is too coarse, and names the remedies', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  sampleSurface({ ...surveyed, vertices: normalizePoints(surveyed.vertices) }, 5);
  sampleSurface(
    mapVertices(CUBE, (x) => x + 100),
    5,
  );
  expect(warn).not.toHaveBeenCalled();
  sampleSurface(inFloat64(surveyed), 5);
  sampleSurface(inFloat64(surveyed), 5);
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/steps of 0\.5\..*normalizePoints.*samplePoints/)],
  ]);
  warn.mockRestore();
});

test('each call without a seed draws anew, and bad arguments are named', () => {
  expect(samplePoints(CUBE, 3).data).not.toEqual(samplePoints(CUBE, 3).data);
  expect(samplePoints(CUBE, 0).data).toHaveLength(0);
  expect(() => samplePoints(CUBE, 1e9)).toThrow('count must be an integer from 0 to 16777216');
  expect(() => samplePoints(CUBE, 1, { seed: 0.5 })).toThrow('seed must be an integer');
  expect(() => samplePoints(CUBE.vertices, 1)).toThrow('mesh must be { vertices, faces }');
  expect(() => samplePoints({ ...CUBE, faces: [0, 1, 1] }, 1)).toThrow('mesh must have an area');
});
