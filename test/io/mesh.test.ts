import { parseMesh, parsePoints, parseShape } from 'tfjs-smooth-distance/io';
import { rowsOf, seededRandom } from '../support/random.ts';
import {
  binaryStl,
  edit,
  join,
  MESH_FORMATS,
  obj,
  off,
  ply,
  strip,
  textStl,
  vertices,
} from './encoders.ts';
import { parseRows, ROWS, rowsIn } from './expectations.ts';

const CORNERS = [...ROWS, [1, 2, 3]];
const TRIANGLES = [
  [0, 1, 2],
  [3, 2, 1],
];
const facesIn = ({ faces }) => rowsIn({ data: faces, dimension: 3 });

describe.each(Object.entries(MESH_FORMATS))('%s', (_, encode) => {
  test('gives its vertices and triangles', () => {
    expect(parseMesh(encode(CORNERS, TRIANGLES))).toEqual({
      vertices: { data: Float64Array.from(CORNERS.flat()), dimension: 3 },
      faces: Uint32Array.from(TRIANGLES.flat()),
      dropped: 0,
      warnings: [],
    });
  });

  test('drops a vertex that is not finite with its faces, and numbers the rest again', () => {
    const mesh = parseMesh(encode([[NaN, 0, 0], ...ROWS], TRIANGLES));
    expect([rowsIn(mesh.vertices), facesIn(mesh), mesh.dropped]).toEqual([ROWS, [[2, 1, 0]], 1]);
    expect(mesh.warnings).toEqual([expect.stringContaining('left out 1 face')]);
  });

  test('without faces is sent to the readers of points', () => {
    expect(() => parseMesh(encode(CORNERS, []))).toThrow('has no faces; for its points, use');
    expect(parsePoints(encode(CORNERS, [])).dimension).toBe(3);
  });
});

test.each(['PLY ascii', 'PLY binary_big_endian', 'OBJ', 'OFF'])('%s has polygons', (format) => {
  const encode = MESH_FORMATS[format];
  const square = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ];
  const mesh = parseMesh(
    encode(square, [
      [0, 1, 2, 3],
      [0, 1],
    ]),
  );
  expect(facesIn(mesh)).toEqual([
    [0, 1, 2],
    [0, 2, 3],
  ]);
  expect(mesh.warnings).toEqual([
    expect.stringContaining('1 face with the shape of a point or a line'),
  ]);
  expect(() => parseMesh(encode(square, [[0, 1, 4]]))).toThrow(/uses (vertex 4|number 5),/);
});

describe('a polygon that is not convex', () => {
  const star = (count, radius) =>
    Array.from({ length: count }, (_, at) => {
      const [angle, r] = [(2 * Math.PI * at) / count, radius(at)];
      return [r * Math.cos(angle), r * Math.sin(angle)];
    });
  const area = (polygon) =>
    polygon.reduce(
      (sum, [u, v], at) => sum + polygon.at(at - 1)[0] * v - polygon.at(at - 1)[1] * u,
      0,
    ) / 2;

  test('is covered exactly by triangles that turn its way, in any plane', () => {
    const random = seededRandom(1);
    for (let trial = 0; trial < 100; trial++) {
      const outline = star(4 + (trial % 11), () => 0.1 + random());
      const [origin, du, dv] = rowsOf(3, 3, random.gaussian);
      const rows = outline.map(([u, v]) =>
        origin.map((start, axis) => 1e6 * start + u * du[axis] + v * dv[axis]),
      );
      const mesh = parseMesh(off(rows, [[...rows.keys()]]));
      const areas = facesIn(mesh).map((face) => area(face.map((at) => outline[at])));
      expect(Math.min(...areas)).toBeGreaterThan(0);
      expect(areas.reduce((a, b) => a + b)).toBeCloseTo(area(outline), 12);
    }
  });

  test('has a limit on its corners, which a convex one has not', () => {
    const fileOf = (radius) =>
      off(
        star(5000, radius).map((row) => [...row, 0]),
        [[...Array(5000).keys()]],
      );
    expect(parseMesh(fileOf(() => 1)).faces.length).toBe(3 * 4998);
    expect(() => parseMesh(fileOf((at) => 1 + (at % 2)))).toThrow(
      '5000 corners, but the limit is 4096',
    );
  });
});

describe('PLY', () => {
  const withList = (name, property, items) =>
    ply('binary_little_endian', [
      { name, properties: ['uchar flags', `list int int ${property}`], rows: [[7, items]] },
      vertices(CORNERS),
    ]);

  test('strips become triangles that all turn one way', () => {
    const mesh = parseMesh(
      withList('tristrips', 'vertex_indices', [0, 1, 2, 3, -1, 3, 0, 1, 1, -1]),
    );
    expect(facesIn(mesh)).toEqual([
      [0, 1, 2],
      [2, 1, 3],
      [3, 0, 1],
    ]);
  });

  test('the list of corners is found by its name', () => {
    expect(facesIn(parseMesh(withList('face', 'vertex_index', [2, 1, 0])))).toEqual([[2, 1, 0]]);
    expect(() => parseMesh(withList('face', 'texcoord', [2, 1, 0]))).toThrow(
      'no list "vertex_indices"',
    );
    expect(() => parseMesh(withList('face', 'vertex_index', [2, 1, -1]))).toThrow('uses vertex -1');
  });
});

describe('OBJ', () => {
  test('corners count from 1 or back from the latest vertex, and may look ahead', () => {
    const file = join(obj(ROWS, []), 'f -3/1 -2//1 -1/1/1\nf 4 3 2\nv 1 2 3\n');
    expect(facesIn(parseMesh(file))).toEqual(TRIANGLES);
  });

  test.each([
    ['f 0 1 2', 'line 4: a face uses number 0'],
    ['f 1 2 -4', 'line 4: a face uses number -4'],
    ['f 1 2 2.5', 'line 4: expected a corner'],
  ])('refuses %j', (line, message) => {
    expect(() => parseMesh(join(obj(ROWS, []), line))).toThrow(message);
  });
});

describe('OFF', () => {
  test.each(['OFF', 'OFF ', '# note\nOFF # note\n\n# note\n', 'OFF\r\n', ''])(
    'may start with %j',
    (start) => {
      const mesh = parseMesh(off(CORNERS, TRIANGLES, start), start ? {} : { format: 'off' });
      expect([rowsIn(mesh.vertices), facesIn(mesh)]).toEqual([CORNERS, TRIANGLES]);
    },
  );

  test('may wrap a face over several lines', () => {
    const file = edit(off(CORNERS, TRIANGLES), '3 0 1 2\n', '3\n0 1\n# note\n2 255 0 0\n');
    expect(facesIn(parseMesh(file))).toEqual(TRIANGLES);
  });

  test('may have colours on its vertices and faces', () => {
    const file = off(
      ROWS.map((row) => [...row, 255, 0, 0, 255]),
      [[0, 1, 2]],
      'COFF\n',
    );
    const mesh = parseMesh(edit(file, /2\n$/, '2 0.5 0.5 0.5\n'));
    expect([rowsIn(mesh.vertices), facesIn(mesh)]).toEqual([ROWS, [[0, 1, 2]]]);
  });

  test.each([
    ['OFF', '4OFF', 'only 3-D OFF as text is read'],
    ['OFF', 'OFF BINARY', 'only 3-D OFF as text is read'],
    ['4 2 0', '5 1 0', 'line 7: expected 3 values for a vertex, but found 4'],
    ['4 2 0', '4 1 0', 'line 8: more rows than the header declares'],
    ['3 0 1 2', '3 0 1', 'it declares 2 face rows, but the file ends after 1'],
    ['3 3 2 1', '4 3 2 1', 'line 8: expected a face of 4 corners'],
  ])('refuses %j changed to %j', (from, to, message) => {
    expect(() => parsePoints(edit(off(CORNERS, TRIANGLES), from, to))).toThrow(message);
  });

  test('is not a table whose title starts with the same letters', () => {
    expect(parseRows('OFF ROAD\n1 2 3\n')).toEqual([[1, 2, 3]]);
  });
});

describe('STL', () => {
  test.each([binaryStl, textStl])('%p merges equal corners in order of first use', (encode) => {
    const rows = rowsOf(1200, 3, (row, axis) => Math.floor(row / 11 ** axis) % 11);
    const faces = [...strip(rows), [5, 700, 1200]];
    const mesh = parseMesh(encode([...rows, [-0, 0, -0]], faces));
    expect([rowsIn(mesh.vertices), facesIn(mesh)]).toEqual([rows, [...strip(rows), [5, 700, 0]]]);
  });

  test.each(['solid thing', 'solid\nfacet', '\0'.repeat(80), 'a\0'.repeat(40)])(
    'may be binary under the title %j',
    (title) => {
      expect(parseRows(binaryStl(CORNERS, TRIANGLES, title))).toEqual(CORNERS);
    },
  );

  describe.each([{}, { format: 'stl' }])('with %j', (options) => {
    const [binary, text] = [binaryStl, textStl].map((encode) => encode(CORNERS, TRIANGLES));
    const uncounted = Buffer.from(binary).fill(0, 80, 84);

    test.each([
      ['binary padded with zeros', join(binary, Buffer.alloc(328)), []],
      ['text with a final NUL', join(text, '\0'), []],
      ['text padded with NULs', join(text, Buffer.alloc(4000)), []],
      ['a count of 0', uncounted, ['counts 0 triangles']],
      ['a count of 0 and padding', join(uncounted, Buffer.alloc(100)), ['counts 0 triangles']],
      ['no endsolid', edit(text, /endsolid.*/, ''), ['without endsolid']],
    ])('reads %s', (_, file, warnings) => {
      const mesh = parseMesh(file, options);
      expect([rowsIn(mesh.vertices), facesIn(mesh)]).toEqual([CORNERS, TRIANGLES]);
      expect(mesh.warnings).toEqual(warnings.map((words) => expect.stringContaining(words)));
    });
  });

  test('may hold several solids, in capitals and UTF-16', () => {
    const text = TRIANGLES.map((face) => textStl(CORNERS, [face]))
      .join('')
      .toUpperCase();
    expect(facesIn(parseMesh(Buffer.from(text, 'utf16le'), { format: 'stl' }))).toEqual(TRIANGLES);
  });

  test.each([
    [binaryStl(CORNERS, TRIANGLES).subarray(0, -1), 'it takes 100 bytes to hold 2 triangles'],
    [join(binaryStl(CORNERS, TRIANGLES), Buffer.of(0, 1)), '2 bytes more than its header'],
    [
      edit(textStl(CORNERS, TRIANGLES), /endfacet\s+endsolid.*/, ''),
      'an STL file ends with endsolid',
    ],
    [
      edit(textStl(CORNERS, TRIANGLES), /vertex.*/, ''),
      'line 7: expected vertex, but found "endloop"',
    ],
  ])('refuses file %#', (file, message) => {
    expect(() => parsePoints(file, { format: 'stl' })).toThrow(message);
  });
});

test('parseMesh refuses other formats, and the options of points', () => {
  expect(() => parseMesh('1 2 3\n')).toThrow('not PLY, OBJ, OFF or STL');
  expect(() => parseMesh(obj(ROWS, [[0, 1, 2]]), { columns: [0] })).toThrow(
    'unknown key "columns"',
  );
});

describe('parseShape', () => {
  test.each(Object.entries(MESH_FORMATS))('gives a mesh or points from %s', async (_, encode) => {
    const [mesh, points] = [TRIANGLES, []].map((faces) => encode(CORNERS, faces));
    expect(await parseShape(mesh)).toEqual(parseMesh(mesh));
    expect(await parseShape(points)).toEqual(parsePoints(points));
  });

  test.each([
    [obj(ROWS, [[0, 1]]), {}, 'the shape of a point or a line'],
    [obj(ROWS, [[0, 1, 2]]), { columns: ['x', 'y'] }, 'left out the faces'],
  ])('says why faces make no mesh: %#', async (file, options, message) => {
    const warnings = [expect.stringContaining(message)];
    expect(await parseShape(file, options)).toEqual({ ...parsePoints(file, options), warnings });
  });
});
