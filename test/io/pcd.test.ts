import { parsePoints } from 'tfjs-smooth-distance/io';
import { edit, join, pcd } from './encoders.ts';
import { parseRows, ROWS, rowsIn } from './expectations.ts';

describe.each(['ascii', 'binary', 'binary_compressed'])('PCD %s', (encoding) => {
  const cloud = pcd(encoding, ROWS);

  test('reads fields with COUNT above 1 and SIZE 8, in any order', () => {
    const fields = [
      ['histogram', 'u2', 3],
      ['z', 'f4'],
      ['stamp', 'u8'],
      ['x', 'f8'],
      ['y', 'f8'],
    ];
    const rows = ROWS.map(([x, y, z], at) => [[1, at, 3], z, 2 ** 40, x, y]);
    const file = pcd(encoding, rows, fields);
    expect(parseRows(file)).toEqual(ROWS);
    expect(parseRows(file, { columns: ['histogram[1]', 'stamp'] })[2]).toEqual([2, 2 ** 40]);
  });

  test('drops and counts the NaN points of a depth camera', () => {
    const result = parsePoints(pcd(encoding, [[NaN, NaN, NaN], ...ROWS, [1, Infinity, 1]]));
    expect([rowsIn(result), result.dropped]).toEqual([ROWS, 2]);
  });

  test('takes a CRLF header with a non-ASCII comment', () => {
    const crlf = (header) => `# Größe\n${header}`.replaceAll('\n', '\r\n');
    expect(parseRows(edit(cloud, /^[^]*?DATA \w+\n/, crlf))).toEqual(ROWS);
  });

  test('reads an empty cloud', () => {
    expect(parseRows(pcd(encoding, []))).toEqual([]);
  });

  test.each([
    [/(WIDTH|POINTS) 3/g, '$1 4000000000', /truncated|LZF data states/],
    [/(WIDTH|POINTS) 3/g, '$1 2', /more .*header|LZF data states/],
    ['HEIGHT 1', 'HEIGHT 2', 'POINTS 3, but WIDTH × HEIGHT is 6'],
    ['SIZE 8 8 8', 'SIZE 8 8', 'line 4: SIZE has 2 values for 3 fields'],
    ['SIZE 8 8 8', 'SIZE 8 8 3', 'line 5: unknown TYPE and SIZE'],
    ['COUNT 1 1 1', 'COUNT 1 1 4000000000', 'the limit is 65536'],
    [/DATA \w+/, 'DATA zip', 'line 10: DATA must be one of'],
  ])('refuses a header with %s changed to %j', (from, to, message) => {
    expect(() => parsePoints(edit(cloud, from, to))).toThrow(message);
  });
});

test('an early text file needs no sizes or types', () => {
  expect(parseRows('COLUMNS x y z\nPOINTS 1\nDATA ascii\n1 2 3\n')).toEqual([[1, 2, 3]]);
});

test.each(['binary', 'binary_compressed'])('%s data may be padded with zeros', (encoding) => {
  expect(parseRows(join(pcd(encoding, ROWS), Buffer.alloc(4096)))).toEqual(ROWS);
});

describe('LZF', () => {
  const bodyOf = (file) => file.subarray(file.indexOf('compressed\n') + 'compressed\n'.length);

  test('expands long runs', () => {
    const rows = Array(500).fill([0, 0, 0]);
    const file = pcd('binary_compressed', rows);
    expect(file.length).toBeLessThan(400);
    expect(parseRows(file)).toEqual(rows);
  });

  test('refuses a false size that agrees with a false header', () => {
    const file = edit(pcd('binary_compressed', ROWS), /(WIDTH|POINTS) 3/g, '$1 170000000');
    bodyOf(file).writeUInt32LE(170_000_000 * 24, 4);
    expect(() => parsePoints(file)).toThrow('states 4080000000 bytes but holds 72');
  });

  test('refuses a reference to data before the start', () => {
    const file = pcd('binary_compressed', ROWS);
    bodyOf(file)[8] = 0x3f;
    expect(() => parsePoints(file)).toThrow('before its start');
  });
});
