import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { BoxGeometry } from 'three';
import { DistanceIndex, MeshIndex } from 'tfjs-smooth-distance/geometry';
import {
  formatShape,
  parseMesh,
  parsePoints,
  parseShape,
  readShape,
  writeShape,
} from 'tfjs-smooth-distance/io';
import { colorsOf } from '../../src/color-scale.ts';
import { rowsOf, seededRandom } from '../support/random.ts';
import { strip } from './encoders.ts';
import { parseRows, ROWS, rowsIn } from './expectations.ts';

const random = seededRandom(5);
const SURVEY = rowsOf(40, 3, (_, axis) => [665187, 5648349, 101][axis] + random());
const NORMALS = SURVEY.map((_, row) => [0, 1, 2].map((axis) => Number(axis === row % 3)));
const COLORS = rowsOf(40, 3, () => Math.floor(256 * random()));
const VALUES = SURVEY.map(random.gaussian);
const MESH = { vertices: SURVEY, faces: strip(SURVEY) };
const RGB = ['red', 'green', 'blue'];

const TEXT_PLY = { format: 'ply', binary: false };
const TABLES = ['npy', 'csv', 'tsv', 'txt', 'xyz', 'asc'].map((format) => ({ format }));
const WITH_FIELDS = [{ format: 'ply' }, TEXT_PLY, ...TABLES];
const textOf = (shape, options) => Buffer.from(formatShape(shape, options)).toString('latin1');
const warnings = () => console.warn.mock.calls.map(([message]) => message);

describe('what is written reads back to the bit', () => {
  test.each([...WITH_FIELDS, { format: 'obj' }])('points as %j', async (options) => {
    const extreme = [
      [0, 1, 2],
      [5e-324, -1.7e308, 1e21],
      [0.1, 1e-7, 1 / 3],
    ];
    for (const rows of [SURVEY, ROWS, extreme, [[1, 2, 3]], []]) {
      if (rows.length === 0 && options.format === 'obj') continue;
      const shape = await parseShape(formatShape(rows, options));
      expect([rowsIn(shape), shape.dimension, shape.warnings]).toEqual([rows, 3, []]);
    }
    expect(warnings()).toEqual([]);
  });

  test.each(WITH_FIELDS)('normals, colours and values as %j', (options) => {
    const values = [NaN, ...VALUES.slice(1)];
    const file = formatShape(SURVEY, { ...options, normals: NORMALS, colors: COLORS, values });
    const points = parsePoints(file, { normals: true });
    expect([rowsIn(points), rowsIn(points.normals), points.warnings]).toEqual([
      SURVEY,
      NORMALS,
      [],
    ]);
    expect(parseRows(file, { columns: RGB })).toEqual(COLORS);
    const columns = [options.format === 'ply' ? 'scalar_value' : 'value'];
    expect(parseRows(file, { columns }).flat()).toEqual(values.slice(1));
  });

  test.each(TABLES)('other dimensions as %j', (options) => {
    for (const dimension of [2, 4, 64]) {
      const rows = rowsOf(40, dimension, random.gaussian);
      expect(parseRows(formatShape(rows, { ...options, values: VALUES }), options)).toEqual(rows);
    }
  });

  test.each([{ format: 'ply' }, TEXT_PLY, { format: 'obj' }, { format: 'stl', binary: false }])(
    'a mesh as %j',
    async (options) => {
      const mesh = await parseShape(formatShape(MESH, options));
      expect([rowsIn(mesh.vertices), [...mesh.faces]]).toEqual([SURVEY, MESH.faces.flat()]);
      expect(warnings()).toEqual([]);
    },
  );

  test.each(['ply', 'obj'])("a shape's own normals as %s", (format) => {
    const mesh = { ...MESH, normals: NORMALS };
    expect(rowsIn(parseMesh(formatShape(mesh, { format }), { normals: true }).normals)).toEqual(
      NORMALS,
    );
    expect(formatShape(mesh, { format, normals: false })).toEqual(formatShape(MESH, { format }));
  });

  test('more rows than one chunk of text', () => {
    const rows = rowsOf(20_000, 2, (row, axis) => row + axis / 2);
    expect(parseRows(formatShape(rows, { format: 'csv' }))).toEqual(rows);
  });

  test('an index, and a three.js geometry', () => {
    const format = 'ply';
    for (const union of [false, true])
      expect(formatShape(MeshIndex.build(MESH, { union }), { format })).toEqual(
        formatShape(MESH, { format }),
      );
    expect(parseRows(formatShape(DistanceIndex.build(SURVEY), { format }))).toEqual(SURVEY);
    const box = new BoxGeometry();
    const mesh = parseMesh(formatShape(box, { format }), { normals: true });
    expect([...mesh.faces]).toEqual([...box.index.array]);
    expect([...mesh.normals.data]).toEqual([...box.attributes.normal.array]);
  });
});

describe('the layout', () => {
  const TRIANGLE = {
    vertices: [
      [0, 0, 0],
      [2, 0, 0],
      [0, 2, 0],
    ],
    faces: [0, 1, 2],
  };

  test('PLY is binary, and takes doubles only where floats would lose digits', () => {
    expect(textOf(ROWS, { format: 'ply' })).toMatch(/binary_little_endian[^]*property float x/);
    expect(textOf(SURVEY, { format: 'ply' })).toContain('property double x');
  });

  test('PLY shows values in the colours of plotShape', () => {
    for (const range of [undefined, [0, 1]]) {
      const file = formatShape(SURVEY, { format: 'ply', values: VALUES, range });
      expect(parseRows(file, { columns: RGB }).flat()).toEqual([...colorsOf(VALUES, range)]);
    }
  });

  test('segments in the plane lie at z = 0', () => {
    const outline = {
      vertices: [
        [1, 2],
        [3, 4],
      ],
      segments: [1, 0],
    };
    expect(textOf(outline, { format: 'obj' })).toContain('v 1 2 0\nv 3 4 0\nl 2 1\n');
    expect(textOf(outline, TEXT_PLY)).toContain(
      'element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n1 2 0\n3 4 0\n1 0\n',
    );
  });

  test('OBJ has colours as fractions, which give the bytes back', () => {
    const file = formatShape(SURVEY, { format: 'obj', colors: COLORS });
    const fractions = parseRows(file, { columns: [3, 4, 5] }).flat();
    for (const toByte of [Math.round, Math.floor])
      expect(fractions.map((fraction) => toByte(255 * fraction))).toEqual(COLORS.flat());
  });

  test.each([
    [[[1, 0.5, 0]], [255, 128, 0]],
    [
      [255, 1, 0],
      [255, 1, 0],
    ],
    [Uint8Array.of(1, 1, 0), [1, 1, 0]],
    [{ data: Float32Array.of(0, 0.2, 1), dimension: 3 }, [0, 51, 255]],
  ])('the colours %j are the bytes %j', (colors, bytes) => {
    const file = formatShape([[1, 2, 3]], { format: 'ply', colors });
    expect(parseRows(file, { columns: RGB })).toEqual([bytes]);
  });

  test('STL has a unit normal for each triangle', () => {
    const file = Buffer.from(formatShape(TRIANGLE, { format: 'stl' }));
    expect([file.length, ...[84, 88, 92].map((at) => file.readFloatLE(at))]).toEqual([
      134, 0, 0, 1,
    ]);
    expect(rowsIn(parseMesh(file).vertices)).toEqual(TRIANGLE.vertices);
    expect(warnings()).toEqual([]);
  });

  test("NPY keeps the array's type, and aligns its data", () => {
    const text = textOf({ data: new Float32Array(6), dimension: 2 }, { format: 'npy' });
    expect(text).toContain("{'descr': '<f4', 'fortran_order': False, 'shape': (3, 2), }");
    expect([text.length, text[127]]).toEqual([128 + 24, '\n']);
    expect(textOf(ROWS, { format: 'npy' })).toContain("'<f8'");
  });
});

test.each([
  [MESH, { format: 'stl' }, /rounded by up to 0\.2\d; to keep every digit, write PLY/],
  [MESH, { format: 'csv' }, /CSV has no place for the faces/],
  [MESH, { format: 'obj', values: VALUES }, /OBJ has no place for the values;/],
  [MESH, { format: 'stl', binary: false, colors: COLORS, normals: NORMALS }, /normals or colors/],
])('a loss is warned of: %#', (shape, options, message) => {
  formatShape(shape, options);
  expect(warnings()).toEqual([expect.stringMatching(message)]);
});

test.each([
  [ROWS, { format: undefined }, 'format must be one of ply, obj, stl, npy'],
  [ROWS, { format: 'las' }, 'but found "las"'],
  [ROWS, { format: 'stl' }, 'STL holds only triangles'],
  [ROWS, { format: 'obj', binary: true }, 'binary must be false for OBJ'],
  [ROWS, { colours: COLORS }, 'unknown key "colours"'],
  [ROWS, { values: [1, 2] }, 'the number of values must be 3'],
  [ROWS, { normals: NORMALS }, 'the number of normals must be 3'],
  [ROWS, { normals: true }, 'the shape has none'],
  [[[1, 2, 3]], { colors: [[256, 0, 0]] }, 'colors[0][0] must be an integer from 0 to 255'],
  [[[1, 2, 3]], { colors: [[0, NaN, 0]] }, 'colors[0][1] must be'],
  [[[1, NaN, 3]], {}, 'shape[0][1] must be finite'],
  [[[1, 2, 3, 4]], {}, 'these are 4-D; write NPY or CSV'],
  [{ vertices: ROWS, faces: [0, 1, 3] }, {}, 'a vertex from 0 to 2'],
  [{ vertices: [[1e39, 0, 0]], faces: [0, 0, 0] }, { format: 'stl' }, 'too large'],
])('formatShape refuses %j with %j', (shape, options, message) => {
  expect(() => formatShape(shape, { format: 'ply', ...options })).toThrow(message);
});

describe('writeShape', () => {
  let folder;
  beforeEach(() => (folder = fs.mkdtempSync(resolve(tmpdir(), 'written-'))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));

  test('takes the format and the packing from the extension', async () => {
    const path = resolve(folder, 'a.b.PLY.gz');
    await writeShape(path, MESH);
    expect(gunzipSync(fs.readFileSync(path)).toString('latin1')).toBe(
      textOf(MESH, { format: 'ply' }),
    );
    expect([...(await readShape(path)).faces]).toEqual(MESH.faces.flat());
    await expect(writeShape(resolve(folder, 'a.dat'), MESH)).rejects.toThrow('but found ".dat"');
  });

  test('leaves the old file whole when the disk fills up or the shape is bad', async () => {
    const path = resolve(folder, 'a.ply');
    fs.writeFileSync(path, 'old');
    await expect(writeShape(path, [[NaN, 0, 0]])).rejects.toThrow('finite');
    jest
      .spyOn(process.getBuiltinModule('node:fs/promises'), 'writeFile')
      .mockImplementation(async (to, bytes) => {
        fs.writeFileSync(to, bytes.subarray(0, 10));
        throw Object.assign(new Error('ENOSPC: no space left on device, write'), {
          code: 'ENOSPC',
        });
      });
    await expect(writeShape(path, MESH)).rejects.toThrow(`cannot write ${path}: ENOSPC`);
    expect([fs.readdirSync(folder), fs.readFileSync(path, 'utf8')]).toEqual([['a.ply'], 'old']);
  });

  test("follows a link, and keeps the file's mode", async () => {
    const [path, link] = ['a.csv', 'link.csv'].map((name) => resolve(folder, name));
    fs.writeFileSync(path, 'old', { mode: 0o600 });
    fs.symlinkSync(path, link);
    await writeShape(link, [[1, 2]]);
    expect([fs.readFileSync(path, 'utf8'), fs.statSync(path).mode & 0o777]).toEqual([
      'x,y\n1,2\n',
      0o600,
    ]);
  });

  test('names the path whose folder is missing', async () => {
    const path = resolve(folder, 'none/a.ply');
    await expect(writeShape(path, ROWS)).rejects.toMatchObject({ code: 'ENOENT', path });
  });
});
