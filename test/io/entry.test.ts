import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { parsePoints, readPoints } from 'tfjs-smooth-distance/io';
import { ALL_FORMATS, join, npy, table } from './encoders.ts';
import { parseRows, ROWS, rowsIn } from './expectations.ts';

describe('parsePoints', () => {
  test.each(Object.entries(ALL_FORMATS))('finds %s in any container', (_, encode) => {
    for (const file of [encode(ROWS), gzipSync(encode(ROWS))]) {
      const padded = new Uint8Array(join('?', file, '?'));
      expect(parseRows(padded.subarray(1, -1))).toEqual(ROWS);
      expect(parseRows(new DataView(padded.buffer, 1, file.length))).toEqual(ROWS);
      expect(parseRows(padded.buffer.slice(1, -1))).toEqual(ROWS);
    }
  });

  test('trusts the content over the format', () => {
    expect(parseRows(npy(ROWS), { format: 'csv' })).toEqual(ROWS);
  });

  test.each([
    ['', {}, 'the file is empty'],
    ['1 2 3', { format: 'ply' }, 'the file is not PLY'],
    ['PK\x03\x04', {}, 'a ZIP archive'],
    ['OFF\n1 0 0\n1 2 3\n', {}, 'an OFF file'],
    ['1 2\0 3', {}, 'a NUL at byte 3'],
    [Buffer.of(0xff, 0xfe, 0, 0), {}, 'UTF-32'],
    [new Float32Array(3), {}, 'bytes must be a Uint8Array, an ArrayBuffer or a string'],
    ['1 2', { colums: [0] }, 'unknown key "colums"'],
    ['1 2', { format: 'stl' }, 'format must be one of'],
    ['1 2', { columns: 'x' }, 'columns must be an array'],
    ['1 2', { columns: [] }, 'columns must be an array of 1 to 64'],
    ['1 2', { columns: [0, -1] }, 'columns[1] must be an integer of at least 0, but found -1'],
  ])('refuses %j with %j', (bytes, options, message) => {
    expect(() => parsePoints(bytes, options)).toThrow(message);
  });
});

describe('readPoints', () => {
  const folder = mkdtempSync(resolve(tmpdir(), 'points-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const withIntensity = table(ROWS.map((row) => [...row, 0.5]));
  const save = (name, content) => {
    writeFileSync(resolve(folder, name), content);
    return resolve(folder, name);
  };

  test('takes the format from an extension in any case, under .gz', async () => {
    expect(rowsIn(await readPoints(save('a.XYZ.GZ', gzipSync(withIntensity))))).toEqual(ROWS);
  });

  test('prefers the format option, and names the file in an error', async () => {
    const path = save('a.csv', withIntensity);
    await expect(readPoints(path)).rejects.toThrow(`${path}: line 1: 4 columns`);
    expect(rowsIn(await readPoints(path, { format: '.PTS' }))).toEqual(ROWS);
  });

  test('reports a missing file', async () => {
    await expect(readPoints(resolve(folder, 'none.ply'))).rejects.toMatchObject({ code: 'ENOENT' });
  });
});

test('a browser bundle parses without Node, and explains readPoints', async () => {
  const { outputFiles } = buildSync({
    entryPoints: [resolve(__dirname, '../../src/io/index.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'io',
    write: false,
  });
  const io = runInNewContext(`${outputFiles[0].text}; io`, { TextDecoder, TextEncoder });
  const file = gzipSync(`"x","y","z"\n${table(ROWS, ',')}`);
  expect(rowsIn(io.parsePoints(file))).toEqual(ROWS);
  await expect(io.readPoints('a.ply')).rejects.toThrow('pass the bytes of the file to parsePoints');
});
