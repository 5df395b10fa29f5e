import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NAME, newProject, run } from './installs.js';

/** With nothing installed, and so with no TensorFlow.js. */
export async function checkCommand(tarball) {
  const folder = newProject('npx');
  const flags = ['--yes', '--prefer-offline', '--package', tarball];
  const npx = (...args) => run('npx', [...flags, NAME, ...args], folder);
  writeFileSync(join(folder, 'scan.xyz'), '1 1 3\n');

  assert.match(await npx('--help'), /^Usage: /);
  const json = await npx('compare', 'scan.xyz', 'triangle.gltf', '--json', '--out', 'out');
  assert.equal(JSON.parse(json).accuracy, 2);
  assert.deepEqual(readdirSync(join(folder, 'out')).sort(), [
    'distances.svg',
    'reference-distances.ply',
    'result-distances.ply',
  ]);
  await assert.rejects(npx('compare', 'scan.xyz', 'none.ply'), { code: 1, stderr: /none\.ply/ });
}
