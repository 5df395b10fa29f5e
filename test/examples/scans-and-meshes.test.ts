import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import bunny from 'bunny';
import { formatShape, parseMesh } from 'tfjs-smooth-distance/io';
import { bruteForceDistance } from '../support/oracle.ts';
import { bundlePrograms, runNode, scratchFolder } from '../support/programs.ts';
import { rowsOf } from '../support/random.ts';

const folder = scratchFolder();
beforeAll(() => bundlePrograms(['examples/register-scans.ts', 'examples/fit-mesh.ts'], folder));

function run(...args) {
  const { status, stdout, stderr } = runNode(folder, ...args);
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

test('two scans are registered within 0.5°, where plain Chamfer is degrees off', () => {
  const [plain, robust] = run('register-scans.mjs')
    .match(/[\d.]+(?=°)/g)
    .map(Number);
  expect(plain).toBeGreaterThan(2);
  expect(robust).toBeLessThan(0.5);
});

test('a sphere mesh comes to lie on the bunny and to cover it', () => {
  run('fit-mesh.mjs', '--steps', '100');
  const { vertices, faces } = parseMesh(readFileSync(join(folder, 'out/fitted-mesh.ply')));
  expect([vertices.data.length / 3, faces.length / 3]).toEqual([2562, 5120]);
  const fitted = rowsOf(2562, 3, (row, axis) => vertices.data[3 * row + axis]);
  // The bunny's diagonal is about 16, and this is 3% of it.
  const shareNear = (from, to) =>
    from.filter((point) => bruteForceDistance(to, point) < 0.48).length / from.length;
  expect(shareNear(fitted, bunny.positions)).toBeGreaterThan(0.95);
  expect(shareNear(bunny.positions, fitted)).toBeGreaterThan(0.95);
});

test("the fit covers a file's faces, not only its corners, and stays in its coordinates", () => {
  const northing = 5648349;
  const vertices = rowsOf(4, 3, (row, axis) => northing + (row === 3 || row === axis ? 1 : -1));
  const faces = [0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0];
  writeFileSync(join(folder, 'part.obj'), formatShape({ vertices, faces }, { format: 'obj' }));
  const output = run('fit-mesh.mjs', 'part.obj', '--steps', '60', '--out', 'part.ply');
  expect(Number(output.match(/F-score ([\d.]+)/)[1])).toBeGreaterThan(0.9);
  // Where a point lies on a face of the tetrahedron, the least of these four is −1.
  const { data } = parseMesh(readFileSync(join(folder, 'part.ply'))).vertices;
  const heights = rowsOf(2562, 3, (row, axis) => data[3 * row + axis] - northing).map(([x, y, z]) =>
    Math.min(x + y + z, x - y - z, y - x - z, z - x - y),
  );
  expect(heights.filter((height) => Math.abs(height + 1) < 0.1).length).toBeGreaterThan(0.9 * 2562);
});
