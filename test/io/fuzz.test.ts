import { gzipSync } from 'node:zlib';
import { parseMesh, parsePoints, parsePointsAsync } from 'tfjs-smooth-distance/io';
import { rowsOf, seededRandom } from '../support/random.ts';
import { ALL_FORMATS, COUNTED_FORMATS, join, MESH_FORMATS, raw, strip } from './encoders.ts';
import { parseRows, rowsIn } from './expectations.ts';
import { laz } from './laz-encoder.ts';

const SEEDS = Number(process.env.FUZZ_SEEDS ?? 80);
const INSERTIONS = ['\n', '\r', ' ', ',', ';', '"', '#', '-', '.', '\0', 'e', '9999999999', 'NaN'];

function randomCase(seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const rows = rowsOf(4 + below(8), 3, () => (below(160_000) - 80_000) / 8);
  return { below, rows };
}

function damage(bytes, below) {
  const at = below(bytes.length);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  return [
    () => join(before, Buffer.of(below(256)), after.subarray(1)),
    () => join(before, INSERTIONS[below(INSERTIONS.length)], after),
    () => join(before, after.subarray(1 + below(4))),
  ][below(3)]();
}

/** Any error but a clear refusal is a crash. */
function checkRefusal(error, seed) {
  if (error.name === 'PointFileError' && !/undefined|\[object/.test(error.message)) return;
  throw new Error(`seed ${seed} gave no clear refusal`, { cause: error });
}

/** The result, or undefined for a refusal. */
function attempt(bytes, seed, parse = parsePoints) {
  try {
    return parse(bytes);
  } catch (error) {
    return checkRefusal(error, seed);
  }
}

function seedsThatFail(holds) {
  return Array.from({ length: SEEDS }, (_, seed) => seed).filter(
    (seed) => !holds({ seed, ...randomCase(seed) }),
  );
}

const sameRows = (a, b) => JSON.stringify(a) === JSON.stringify(b);

describe.each(Object.entries(ALL_FORMATS))('%s', (_, encode) => {
  test('random clouds come back exactly', () => {
    expect(seedsThatFail(({ rows }) => sameRows(parseRows(encode(rows)), rows))).toEqual([]);
  });

  test('repeated damage gives a well-formed result or a clear refusal', () => {
    const failures = seedsThatFail(({ seed, rows, below }) => {
      let file = encode(rows);
      for (let edits = 1 + below(4); edits > 0; edits--) file = damage(file, below);
      const result = attempt(file, seed);
      if (!result) return true;
      const { data, dimension } = result;
      return data.length % dimension === 0 && data.every(Number.isFinite);
    });
    expect(failures).toEqual([]);
  });

  test('damage under gzip gives the right result or a clear refusal', () => {
    const failures = seedsThatFail(({ seed, rows, below }) => {
      const result = attempt(damage(gzipSync(encode(rows)), below), seed);
      return !result || sameRows(rowsIn(result), rows);
    });
    expect(failures).toEqual([]);
  });
});

describe.each(Object.entries(COUNTED_FORMATS))('%s', (_, encode) => {
  test('damage never loses a point unnoticed', () => {
    const failures = seedsThatFail(({ seed, rows, below }) => {
      const file = encode(rows);
      // The first bytes are spared: without them it is a file of another kind.
      const result = attempt(join(file.subarray(0, 4), damage(file.subarray(4), below)), seed);
      return !result || rowsIn(result).length + result.dropped === rows.length;
    });
    expect(failures).toEqual([]);
  });

  test('every truncation is refused, short of the last number of a text file', () => {
    const { rows } = randomCase(1);
    const file = encode(rows);
    const lastNumberAt = file.length - (/ ([-.\d]+\n)$/.exec(file.toString())?.[1].length ?? 1);
    const accepted = Array.from({ length: lastNumberAt + 1 }, (_, length) => length).filter(
      (length) => attempt(file.subarray(0, length), 1),
    );
    expect(accepted).toEqual([]);
  });
});

describe.each(Object.entries(MESH_FORMATS))('the mesh in %s', (_, encode) => {
  test('damage gives faces among finite vertices, or a clear refusal', () => {
    const failures = seedsThatFail(({ seed, rows, below }) => {
      const mesh = attempt(damage(encode(rows, strip(rows)), below), seed, parseMesh);
      if (!mesh) return true;
      const { vertices, faces } = mesh;
      const isVertex = (at) => 3 * at < vertices.data.length;
      return (
        vertices.data.every(Number.isFinite) && faces.length % 3 === 0 && faces.every(isVertex)
      );
    });
    expect(failures).toEqual([]);
  });
});

// A damaged corner becomes a vertex of its own, so here it is the triangles that are counted.
test.each(['binary STL', 'text STL'])('%s never loses a triangle unnoticed', (format) => {
  const parse = (bytes) => parseMesh(bytes, { format: 'stl' });
  const failures = seedsThatFail(({ seed, rows, below }) => {
    const file = MESH_FORMATS[format](rows, strip(rows));
    return [damage(file, below), file.subarray(0, below(file.length))].every((bytes) => {
      const mesh = attempt(bytes, seed, parse);
      if (!mesh || mesh.dropped > 0 || mesh.faces.length === 3 * strip(rows).length) return true;
      return mesh.warnings.some((warning) => warning.includes('may be cut short'));
    });
  });
  expect(failures).toEqual([]);
});

test('raw float32 comes back exactly, and damage never loses a point unnoticed', () => {
  const parse = (bytes) => parsePoints(bytes, { format: 'bin' });
  const failures = seedsThatFail(({ seed, rows, below }) => {
    const result = attempt(damage(raw(rows, 4), below), seed, parse);
    const isWhole = !result || rowsIn(result).length + result.dropped === rows.length;
    return isWhole && sameRows(rowsIn(parse(raw(rows, 4))), rows);
  });
  expect(failures).toEqual([]);
});

test('damage to LAZ never loses a point unnoticed', async () => {
  for (let seed = 0; seed < SEEDS / 2; seed++) {
    const { rows, below } = randomCase(seed);
    const file = join('LASF', damage(laz(rows).subarray(4), below));
    const result = await parsePointsAsync(file).catch((error) => checkRefusal(error, seed));
    if (result) expect([seed, rowsIn(result).length + result.dropped]).toEqual([seed, rows.length]);
  }
});
