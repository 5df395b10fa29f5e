import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { MeshIndex } from '../../src/geometry.ts';
import { readMesh } from '../../src/io/index.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { worstDifference } from '../support/reference.ts';
import { cross, dot, minus, rowIn } from './shapes.ts';

const pathOf = (file) => resolve(__dirname, '../../../shared', file);
const LISTING = pathOf('meshes/expected.json');
const whereFound = existsSync(LISTING) ? test : test.skip;

whereFound('the sample meshes have their listed distances', async () => {
  for (const own of JSON.parse(readFileSync(LISTING, 'utf8')).signed) {
    const { file, union = false, signed = true, queries } = own;
    const index = MeshIndex.build(await readMesh(pathOf(`meshes/${file}`)), { union, epsilon: 0 });
    const { distance } = index.evaluate(queries, { signed });
    expect([file, worstDifference(distance, own.distance) < 1e-14]).toEqual([file, true]);
  }
});

whereFound(
  'two bodies with mixed winding hold the points that an odd count of crossings does',
  async () => {
    const mesh = await readMesh(pathOf('point-files/trimesh_multibody.stl'));
    const faces = rowsOf(mesh.faces.length / 3, 3, (face, corner) =>
      rowIn(mesh.vertices.data, mesh.faces[3 * face + corner], 3),
    );
    const random = seededRandom(1);
    const queries = Array.from({ length: 20 }).flatMap(() =>
      faces.map(([a]) => a.map((x) => x + 0.1 * random.gaussian())),
    );
    const isCrossed = (query) => (face) => {
      const [a, b, c] = face.map((corner) => minus(corner, query));
      const volume = dot(a, cross(b, c));
      return [cross(a, b), cross(b, c), cross(c, a)].every(([x]) => x * volume > 0);
    };
    const expected = queries.map((query) => faces.filter(isCrossed(query)).length % 2 === 1);
    const { distance } = MeshIndex.build(mesh).evaluate(queries, { signed: true });
    expect(expected.filter(Boolean).length).toBeGreaterThan(20);
    expect([...distance].map((d) => d < 0)).toEqual(expected);
  },
);
