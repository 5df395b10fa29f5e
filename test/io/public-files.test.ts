import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parsePoints, readPoints } from 'tfjs-smooth-distance/io';
import { rowsIn } from './expectations.ts';

const FOLDER = resolve(__dirname, '../../../shared/point-files');
const MANIFEST = resolve(FOLDER, 'manifest.json');

function boundingBox(rows) {
  const corner = (pick) => [0, 1, 2].map((axis) => pick(...rows.map((row) => row[axis])));
  return rows.length > 0 ? { min: corner(Math.min), max: corner(Math.max) } : null;
}

if (existsSync(MANIFEST)) {
  const { files } = JSON.parse(readFileSync(MANIFEST, 'utf8'));
  test.each(files)('$file matches the manifest', async ({ file, count, first, bbox }) => {
    const path = resolve(FOLDER, file);
    for (const result of [await readPoints(path), parsePoints(readFileSync(path))]) {
      const rows = rowsIn(result);
      expect([rows.length, result.dimension, result.dropped]).toEqual([count, 3, 0]);
      expect(rows[0] ?? null).toEqual(first);
      expect(boundingBox(rows)).toEqual(bbox);
    }
  });
} else {
  console.warn(`Skipping the public point files, because ${FOLDER} is absent.`);
  test.skip('public point files match their manifest', () =>
    expect(existsSync(MANIFEST)).toBe(true));
}
