import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import bunny from 'bunny';
import { compareShapes } from 'tfjs-smooth-distance/geometry';
import { parseMesh, parsePoints } from 'tfjs-smooth-distance/io';
import { verdictOn } from '../../examples/shapes/verdict.ts';
import { bruteForceDistance } from '../support/oracle.ts';
import { bundlePrograms, runNode, scratchFolder } from '../support/programs.ts';
import { rowsOf } from '../support/random.ts';

const folder = scratchFolder();
beforeAll(() => bundlePrograms(['examples/train-on-scan.ts'], folder));

const start = (...args) => runNode(folder, 'train-on-scan.mjs', ...args);
const picture = () => readFileSync(join(folder, 'out/before-after.svg'), 'utf8');
const share = (items, isCounted) => items.filter(isCounted).length / items.length;

const saved = () => readFileSync(join(folder, 'out/fitted.ply'));

function fitted(columns = 3) {
  const { data, dimension } = parsePoints(saved());
  return rowsOf(data.length / dimension, columns, (row, axis) => data[dimension * row + axis]);
}

test('grows a bunny with two ears, and nothing between them', () => {
  const { status, stdout } = start();
  expect(status).toBe(0);
  expect(stdout).toMatch(/3,674 faces in 3-D; training on (wasm|tensorflow)/);
  expect(Number(stdout.match(/([\d.]+)% after/)[1])).toBeGreaterThan(98);
  expect(stdout).not.toContain('poor');
  // Euler's formula for a closed surface with no holes.
  expect(parseMesh(saved()).faces.length / 3).toBe(2 * fitted().length - 4);
  const [scan, surface] = [bunny.positions, fitted()];
  const sides = [0, 1, 2]
    .map((axis) => scan.map((row) => row[axis]))
    .map((values) => Math.max(...values) - Math.min(...values));
  const isNear = (cloud) => (row) => bruteForceDistance(cloud, row) <= 0.02 * Math.hypot(...sides);
  expect(share(scan, isNear(surface))).toBeGreaterThanOrEqual(0.99);

  // Only the ears reach above y = 8.
  const [ears, fittedEars] = [scan, surface].map((cloud) => cloud.filter((row) => row[1] > 8));
  expect(share(ears, isNear(surface))).toBeGreaterThanOrEqual(0.95);
  expect(share(fittedEars, isNear(scan))).toBeGreaterThanOrEqual(0.95);
  expect(picture()).toContain('>Distance to the scan, in % of its diagonal<');
  expect(picture().match(/>(Before|After)<\/text>|a poor fit<\/text>/g)).toEqual([
    '>Before</text>',
    'a poor fit</text>',
    '>After</text>',
  ]);
  expect(picture().replace(/href="[^"]*"/g, '')).not.toContain('NaN');
});

test("fits a user's survey to a few centimetres, in its own coordinates", () => {
  const ellipse = rowsOf(500, 2, (row, axis) =>
    axis ? 5.6e6 + Math.sin(row) : 6.5e5 + 3 * Math.cos(row),
  );
  writeFileSync(
    join(folder, 'a & b.csv'),
    `id,e,n\n${ellipse.map((row, id) => [id, ...row]).join('\n')}`,
  );
  expect(start('a & b.csv', 'e,n').status).toBe(0);
  const distances = fitted(2).map((row) => bruteForceDistance(ellipse, row));
  expect(distances.length).toBeGreaterThanOrEqual(200);
  expect(distances.reduce((a, b) => a + b) / distances.length).toBeLessThan(0.05);
  expect(picture()).toContain('>a &#38; b.csv<');
});

test("indexes a file's faces", async () => {
  writeFileSync(join(folder, 'plate.obj'), 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n');
  const child = spawn(process.execPath, ['train-on-scan.mjs', join(folder, 'plate.obj')], {
    cwd: folder,
  });
  const [firstLine] = await once(child.stdout, 'data');
  child.kill();
  expect(String(firstLine)).toContain('Indexed 2 faces in 3-D');
});

test('a fit that holds only the corners of a part is called poor', () => {
  const corners = rowsOf(4, 3, (row, axis) => (row >> axis) & 1);
  const plate = { vertices: corners, faces: [0, 1, 2, 2, 1, 3] };
  expect(verdictOn(compareShapes(corners, plate), true).warning).toMatch(
    'This is a poor fit: it covers 0% of the target, and 100% of it lies on the target.',
  );
  expect(verdictOn(compareShapes(plate, plate), true)).toEqual({ fScore: '100%' });
});

test('names the fault in a bad file', () => {
  writeFileSync(join(folder, 'bad.xyz'), '1 2 3\n4 5 6\n7 oops 9\n');
  expect(start('bad.xyz')).toMatchObject({ status: 1, stderr: expect.stringMatching(/line 3/i) });
});
