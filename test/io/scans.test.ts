import { parsePoints } from 'tfjs-smooth-distance/io';
import { rowsOf, seededRandom } from '../support/random.ts';
import { colmap, edit, join, pack, ptx, raw } from './encoders.ts';
import { advisedBy, parseRows, ROWS, rowsIn } from './expectations.ts';

describe('raw float32', () => {
  test.each([
    [4, { format: 'bin' }],
    [5, { format: 'sweep.pcd.bin' }],
    [3, { stride: 3 }],
    [6, { format: 'pcd.bin', stride: 6 }],
  ])('has %i numbers a point with %j', (stride, options) => {
    const result = parsePoints(raw(ROWS, stride), options);
    expect([rowsIn(result), result.warnings]).toEqual([ROWS, []]);
  });

  describe.each([120, 30_000])('of %i points', (count) => {
    const random = seededRandom(count);
    const inRoom = () => [8 * random(), 5 * random(), random()];
    const centred = () => [3, 2, 1].map((size) => size * random.gaussian());
    const bytes = () => [0, 1, 2].map(() => Math.floor(256 * random()));
    const unit = (row) => row.map((value) => value / Math.hypot(...row));
    const warningsOf = (rowAt, options) => {
      const rows = rowsOf(count, 1, rowAt);
      return parsePoints(Float32Array.from(rows.flat(2)).buffer, options).warnings;
    };

    test.each([
      [3, inRoom],
      [3, centred],
      [6, () => [...inRoom(), ...bytes()]],
      [6, () => [...centred(), ...bytes().map((byte) => byte / 255)]],
      [6, () => [...inRoom(), ...unit(centred())]],
      [7, () => [...inRoom(), random(), ...bytes()]],
    ])('names the stride %i where it plainly fits: %#', (stride, rowAt) => {
      for (const format of ['bin', 'pcd.bin'])
        expect(warningsOf(rowAt, { format }).map(advisedBy)).toEqual([{ stride }]);
      expect(warningsOf(rowAt, { stride: 4 })).toEqual([]);
    });

    test.each([
      () => [...centred(), random()],
      () => [random(), random(), random(), random()],
      () => [...inRoom(), 0],
      (row) => [Math.cos(row / 99), Math.sin(row / 99), (row % 2) * 9 + (row % 3), random()],
    ])('does not doubt four columns: %#', (rowAt) => {
      expect(warningsOf(rowAt, { format: 'bin' })).toEqual([]);
    });
  });

  test('columns reaches the intensity', () => {
    const rows = parseRows(raw(ROWS, 4), { format: 'bin', columns: ['y', 'intensity'] });
    expect(rows).toEqual(ROWS.map(([, y]) => [y, 0.5]));
  });

  test.each(['1f8b', 'fffe', 'efbbbf'])('may start with the bytes %s', (start) => {
    const file = raw(ROWS, 4);
    file.write(start, 'hex');
    expect(parseRows(file, { format: 'bin' })).toEqual([
      [file.readFloatLE(0), ...ROWS[0].slice(1)],
      ...ROWS.slice(1),
    ]);
  });

  test.each([
    ['a cut', raw(ROWS, 4).subarray(0, -1), 'the file is truncated, or not raw float32'],
    ['float64', join([0.1, 0.2, 0.3, 0.7].map((value) => pack('f8', value))), 'not hold plain'],
    ['nothing', join(), 'the file is empty'],
  ])('refuses %s', (_, file, message) => {
    expect(() => parsePoints(file, { format: 'bin' })).toThrow(message);
  });
});

describe('COLMAP', () => {
  test.each([true, false])('has its position after the id; with comments: %s', (hasComments) => {
    expect(parseRows(colmap(ROWS, hasComments), { format: 'txt' })).toEqual(ROWS);
  });

  test('columns counts as the file does', () => {
    expect(parseRows(colmap(ROWS), { columns: [3, 'error'] })).toEqual(
      ROWS.map(([, , z]) => [z, 0.5]),
    );
  });

  test.each([
    ['points: 3', 'points: 4', 'line 2: the comment declares 4 points, but the file has 3'],
    [' 3.25', '', 'line 4: expected POINT3D_ID, X, Y, Z'],
  ])('refuses %j changed to %j', (from, to, message) => {
    expect(() => parsePoints(edit(colmap(ROWS), from, to))).toThrow(message);
  });
});

describe('PTX', () => {
  const quarterTurn = [
    [0, 1, 0],
    [-1, 0, 0],
    [0, 0, 1],
  ];

  test('registers each scan, and drops and counts its missing returns', () => {
    const turned = ptx([[0, 0, 0], ...ROWS], { axes: quarterTurn, origin: [6e5, 8e5, 40] });
    const result = parsePoints(join(turned, ptx([...ROWS, [0, 0, 0]])));
    expect(rowsIn(result)).toEqual([
      ...ROWS.map(([x, y, z]) => [6e5 - y, 8e5 + x, 40 + z]),
      ...ROWS,
    ]);
    expect(result.dropped).toBe(2);
  });

  test('columns reaches the colours, which a missing return may lack', () => {
    const result = parsePoints(
      ptx([
        [0, 0, 0],
        [1, 2, 3, 0.25, 10, 20],
      ]),
      { columns: ['y', 'green'] },
    );
    expect([rowsIn(result), result.dropped]).toEqual([[[2, 20]], 1]);
  });

  test.each([
    [/^3/, '4', 'a scan declares 4 points, but the file ends after 3'],
    [/^3/, '2', 'line 13: expected 1 number in the header of a PTX scan'],
    ['1 0 0 0', '1 0 0 5', 'line 7: this row of the PTX transform must be finite and end in 0'],
    [' 3.25', '', 'line 12: expected 4 values, but found 3'],
  ])('refuses %s changed to %j', (from, to, message) => {
    expect(() => parsePoints(edit(ptx(ROWS), from, to))).toThrow(message);
  });
});
