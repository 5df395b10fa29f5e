import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { DistanceIndex, MeshIndex } from '../../src/geometry.ts';
import { parseMesh } from '../../src/io/index.ts';
import { worstDifference } from '../support/reference.ts';
import { CUBE, queriesAround, SQUARE, toBox, torus, wavyRing } from './shapes.ts';

const index = MeshIndex.build(CUBE);

test('takes what parseMesh returns', () => {
  const text = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n';
  const square = MeshIndex.build(parseMesh(text));
  expect({ ...square }).toEqual({ size: 2, dimension: 3, cornersPerFace: 3, epsilon: 0.05 });
  expect(square.evaluate([[0.75, 0.25, 0.125]]).distance[0]).toBe(0.125);
});

test('keeps a copy of the mesh', () => {
  const data = new Float64Array(CUBE.vertices.flat());
  const faces = new Int32Array(CUBE.faces.flat());
  const own = MeshIndex.build({ vertices: { data, dimension: 3 }, faces });
  data.fill(0);
  faces.fill(0);
  expect(own.toBytes()).toEqual(index.toBytes());
});

test('writes into an earlier result, and can skip the gradient', () => {
  const into = index.evaluate([[9, 9, 9]]);
  const result = index.evaluate([[0.5, 0, 1.25]], { into, squared: true });
  expect(result.distance).toBe(into.distance);
  expect([...into.distance, ...into.gradient.map(Math.abs)]).toEqual([0.0625, 0, 0, 0.5]);
  expect(index.evaluate([[0, 0, 3]], { gradient: false }).gradient).toHaveLength(0);
  expect(index.evaluate([]).distance).toHaveLength(0);
});

test('throws once it is disposed', () => {
  const own = MeshIndex.build(CUBE);
  own.dispose();
  own.dispose();
  for (const use of [() => own.evaluate([]), () => own.nearest([]), () => own.toBytes()])
    expect(use).toThrow('This MeshIndex has been disposed');
});

test('is recognised by another copy of the package', () => {
  jest.isolateModules(() => {
    const other = jest.requireActual('../../src/geometry.ts');
    expect(other.MeshIndex).not.toBe(MeshIndex);
    expect(index).toBeInstanceOf(other.MeshIndex);
    expect(index).not.toBeInstanceOf(other.DistanceIndex);
  });
});

test.each([
  [
    'mesh.faces[1][2] must be a vertex from 0 to 7, but found 8',
    () =>
      MeshIndex.build({
        ...CUBE,
        faces: [
          [0, 1, 2],
          [0, 1, 8],
        ],
      }),
  ],
  [
    'mesh.vertices[5][1] must be finite, but found NaN',
    () => MeshIndex.build({ ...CUBE, vertices: CUBE.vertices.with(5, [0, NaN, 0]) }),
  ],
  [
    'mesh must be { vertices, faces } or { vertices, segments }',
    () => MeshIndex.build(CUBE.vertices),
  ],
  ['epsilon must be from 0 to 0.5, but found -1', () => MeshIndex.build(CUBE, { epsilon: -1 })],
  ['unknown key "hessian"', () => index.evaluate([], { hessian: true })],
  ['signed must be true or false', () => index.evaluate([], { signed: 1 })],
  [
    'segments in 3-D have no inside',
    () => MeshIndex.build(wavyRing(9, 3)).evaluate([], { signed: true }),
  ],
  ['the dimension of queries[0] must be 3, but found 2', () => index.nearest([[0, 0]])],
  [
    'the length of into.distance must be 1',
    () => index.evaluate([[0, 0, 0]], { into: index.evaluate([]) }),
  ],
  ['Use MeshIndex.build', () => new MeshIndex(CUBE)],
])('says: %s', (message, call) => expect(call).toThrow(message));

describe('saved', () => {
  const bytes = index.toBytes();
  const edited = (edit) => {
    const copy = bytes.slice();
    const view = new DataView(copy.buffer);
    edit(view);
    view.setUint32(12, crc32(copy.subarray(16)), true);
    return () => MeshIndex.fromBytes(copy);
  };

  test.each([torus(8), SQUARE, wavyRing(30, 3)])(
    'mesh %# gives the same bits, from any alignment',
    (mesh) => {
      const before = MeshIndex.build(mesh, { epsilon: 0.3 });
      const after = MeshIndex.fromBytes(
        Buffer.concat([Buffer.of(0), before.toBytes()]).subarray(1),
      );
      const queries = queriesAround(mesh, 50);
      expect(after.evaluate(queries)).toEqual(before.evaluate(queries));
      expect(after.nearest(queries)).toEqual(before.nearest(queries));
    },
  );

  test('each kind of index refuses the other by name', () => {
    expect(() => DistanceIndex.fromBytes(bytes)).toThrow('a saved MeshIndex, not a DistanceIndex');
    const points = DistanceIndex.build([[0]]).toBytes();
    expect(() => MeshIndex.fromBytes(points)).toThrow('load them with DistanceIndex.fromBytes');
  });

  test('truncated, damaged and newer bytes are refused', () => {
    for (let at = 0; at < bytes.length; at += 5) {
      expect(() => MeshIndex.fromBytes(bytes.subarray(0, at))).toThrow('truncated');
      expect(() => MeshIndex.fromBytes(bytes.with(at, bytes[at] ^ 4))).toThrow(
        /damaged|not a saved/,
      );
    }
    expect(edited((view) => view.setUint32(8, 3, true))).toThrow('format version 3');
  });

  test('wrong contents under a right checksum are refused', () => {
    const [cornersAt, orderAt] = [64 + 8 * 24, 64 + 8 * 24 + 4 * 36];
    expect(edited((view) => view.setFloat64(16, 7, true))).toThrow('damaged: epsilon');
    expect(edited((view) => view.setUint32(24, 2, true))).toThrow('damaged: the dimension');
    expect(edited((view) => view.setUint32(28, 4, true))).toThrow('damaged: a face has');
    expect(edited((view) => view.setFloat64(64, NaN, true))).toThrow(
      'damaged: mesh.vertices[0][0]',
    );
    expect(edited((view) => view.setInt32(cornersAt, 8, true))).toThrow(
      'damaged: mesh.faces[0][0]',
    );
    for (const row of [-1, 12, bytes[orderAt + 4]])
      expect(edited((view) => view.setInt32(orderAt, row, true))).toThrow('damaged: its order');
  });

  test('the fixture of a cube gives the values that it gave when it was saved', () => {
    const read = (name) => readFileSync(`${__dirname}/../fixtures/v2/mesh-index.${name}`);
    const { queries, distance } = JSON.parse(read('json'));
    const cube = MeshIndex.fromBytes(read('bin'));
    expect(
      worstDifference(cube.evaluate(queries, { signed: true }).distance, distance),
    ).toBeLessThan(1e-12);
    const exact = queries.map((query) => Math.abs(toBox(query)));
    expect(worstDifference(cube.nearest(queries).distance, exact)).toBeLessThan(1e-12);
  });
});
