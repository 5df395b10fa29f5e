import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parsePoints } from 'tfjs-smooth-distance/io';
import { bruteForceDistance } from '../support/oracle.ts';
import { rowsOf } from '../support/random.ts';

const folder = mkdtempSync(join(tmpdir(), 'scan-'));
afterAll(() => rmSync(folder, { recursive: true }));

function start(...args) {
  const command = [
    resolve('node_modules/tsx/dist/cli.mjs'),
    '--tsconfig',
    resolve('tsconfig.json'),
    resolve('examples/train-on-scan.ts'),
    ...args,
  ];
  return spawnSync(process.execPath, command, {
    cwd: folder,
    env: { ...process.env, INIT_CWD: folder },
    encoding: 'utf8',
  });
}

test("fits a user's survey to a few centimetres, in its own coordinates", () => {
  const ellipse = rowsOf(500, 2, (row, axis) =>
    axis ? 5.6e6 + Math.sin(row) : 6.5e5 + 3 * Math.cos(row),
  );
  writeFileSync(
    join(folder, 'a & b.csv'),
    `id,e,n\n${ellipse.map((row, id) => [id, ...row]).join('\n')}`,
  );
  expect(start('a & b.csv', 'e,n').status).toBe(0);
  const { data } = parsePoints(readFileSync(join(folder, 'out/fitted.csv')));
  const distances = rowsOf(200, 2, (row, axis) => data[2 * row + axis]).map((row) =>
    bruteForceDistance(ellipse, row),
  );
  expect(distances.reduce((a, b) => a + b) / 200).toBeLessThan(0.05);
  expect(readFileSync(join(folder, 'out/before-after.svg'), 'utf8')).toContain('>a &#38; b.csv<');
});

test('names the fault in a bad file', () => {
  writeFileSync(join(folder, 'bad.xyz'), '1 2 3\n4 5 6\n7 oops 9\n');
  expect(start('bad.xyz')).toMatchObject({ status: 1, stderr: expect.stringMatching(/line 3/i) });
});
