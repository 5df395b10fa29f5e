import * as three from 'three';
import { flattenMesh } from '../../src/arguments/mesh.ts';
import { MeshIndex, sampleSurface, smoothDistance } from '../../src/index.ts';
import { lattice, toBox } from '../mesh/shapes.ts';
import '../ops/setup.ts';
import { worstDifference } from '../support/reference.ts';

const box = () => new three.BoxGeometry(2, 2, 2, 2, 3, 1);
const { attributes, index } = box();

function interleaved() {
  const { array, count } = attributes.position;
  const wide = new Float32Array(5 * count).map((_, at) =>
    at % 5 < 2 ? 9 : array[3 * Math.floor(at / 5) + (at % 5) - 2],
  );
  const position = new three.InterleavedBufferAttribute(new three.InterleavedBuffer(wide, 5), 3, 2);
  return box().setAttribute('position', position);
}

test.each([
  ['an indexed geometry', box()],
  ['one with no index', box().toNonIndexed()],
  ['an interleaved one', interleaved()],
  ['its attributes', { vertices: attributes.position, faces: index }],
  [
    'an attribute of rows',
    { vertices: attributes.position, faces: { array: index.array, itemSize: 3 } },
  ],
])('%s is a mesh, to an index and to the ops', (_, mesh) => {
  const queries = lattice(3);
  const distances = [
    MeshIndex.build(mesh, { epsilon: 0 }).evaluate(queries, { signed: true }).distance,
    smoothDistance(queries, mesh, { signed: true, epsilon: 0 }).dataSync(),
  ];
  for (const found of distances)
    expect(worstDifference(found, queries.map(toBox), () => 1)).toBeLessThan(1e-6);
  const samples = sampleSurface(mesh, 50).points.arraySync();
  expect(Math.max(...samples.map(toBox).map(Math.abs))).toBeLessThan(1e-6);
});

test('only the range that is drawn counts', () => {
  const [indexed, plain] = [box(), box().toNonIndexed()];
  for (const geometry of [indexed, plain]) geometry.setDrawRange(3, 6);
  expect([...flattenMesh(indexed, 'mesh').corners]).toEqual([...index.array.slice(3, 9)]);
  expect([...flattenMesh(plain, 'mesh').corners]).toEqual([3, 4, 5, 6, 7, 8]);
});

// prettier-ignore
test.each([
  ['mesh.attributes.position must be an attribute', new three.BufferGeometry()],
  ['if it holds points, pass mesh.attributes.position', new three.BufferGeometry().setFromPoints([new three.Vector3()])],
  ['pass mesh.geometry', new three.Mesh(box())],
  ['pass a BufferGeometry that has no index whole', { vertices: attributes.position, faces: null }],
  ['mesh.faces.itemSize must be 1 or 3, but found 2', { vertices: attributes.position, faces: attributes.uv }],
  ['mesh.faces[0][2] must be a vertex from 0 to', box().setIndex([0, 1, 999])],
])('says: %s', (message, mesh) => expect(() => flattenMesh(mesh, 'mesh')).toThrow(message));
