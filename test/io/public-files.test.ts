import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseMesh, parsePointsAsync, readPoints, readShape } from 'tfjs-smooth-distance/io';
import { advisedBy, rowsIn } from './expectations.ts';

const SHARED = resolve(__dirname, '../../../shared');

function boundingBox(rows) {
  const corner = (pick) => [0, 1, 2].map((axis) => pick(...rows.map((row) => row[axis])));
  return rows.length > 0 ? { min: corner(Math.min), max: corner(Math.max) } : null;
}

/** Declares the tests of a folder of sample files, or skips them where it is absent. */
function withListing(path, declare) {
  const listing = resolve(SHARED, path);
  if (existsSync(listing)) {
    declare(JSON.parse(readFileSync(listing, 'utf8')), (file) => resolve(listing, '..', file));
    return;
  }
  console.warn(`Skipping some sample files, because ${listing} is absent.`);
  test.skip(`the files match ${path}`, () => expect(existsSync(listing)).toBe(true));
}

withListing('point-files/manifest.json', ({ files, newFormats = [] }, pathOf) => {
  test.each([...files, ...newFormats])(
    '$file matches the manifest',
    async ({ file, count, first, bbox }) => {
      const path = pathOf(file);
      for (const result of [await readPoints(path), await parsePointsAsync(readFileSync(path))]) {
        const rows = rowsIn(result);
        expect([rows.length, result.dimension, result.dropped]).toEqual([count, 3, 0]);
        expect(rows[0] ?? null).toEqual(first);
        expect(boundingBox(rows)).toEqual(bbox);
        expect(result.warnings).toEqual([]);
      }
    },
  );

  test.each(newFormats.filter(({ faces }) => faces))(
    '$file has $faces faces',
    ({ file, faces }) => {
      expect(parseMesh(readFileSync(pathOf(file))).faces.length).toBe(3 * faces);
    },
  );
});

withListing('inputs/expected.json', ({ files }, pathOf) => {
  const having = (key) => Object.entries(files).filter(([, expected]) => key in expected);
  const near = (row) => row.map((value) => expect.closeTo(value, 5.7)); // to 1e-6

  test.each(having('points'))('%s has the expected points', async (file, { points }) => {
    const result = await readPoints(pathOf(file));
    expect([rowsIn(result), result.warnings]).toEqual([points, []]);
  });

  test.each(having('bbox'))('%s has the expected extent', async (file, { count, first, bbox }) => {
    const result = await readPoints(pathOf(file));
    const rows = rowsIn(result);
    expect([rows.length, rows[0], result.warnings]).toEqual([count, near(first), []]);
    expect(boundingBox(rows)).toEqual({ min: near(bbox.min), max: near(bbox.max) });
  });

  test.each(having('error'))('%s is refused', async (file) => {
    await expect(readPoints(pathOf(file))).rejects.toMatchObject({ name: 'PointFileError' });
  });
});

withListing('meshes/expected.json', ({ read, otherStride }, pathOf) => {
  test.each(read)(
    '$file has $triangles triangles',
    async ({ file, vertices, triangles, warns }) => {
      for (const mesh of [await readShape(pathOf(file)), parseMesh(readFileSync(pathOf(file)))]) {
        expect([rowsIn(mesh.vertices).length, mesh.faces.length]).toEqual([
          vertices,
          3 * triangles,
        ]);
        expect(mesh.warnings).toHaveLength(warns ? 1 : 0);
      }
    },
  );

  test.each(otherStride)(
    '$file is told to have a stride of $stride',
    async ({ file, stride, count }) => {
      expect((await readPoints(pathOf(file))).warnings.map(advisedBy)).toEqual([{ stride }]);
      expect(rowsIn(await readPoints(pathOf(file), { stride }))).toHaveLength(count);
    },
  );
});
