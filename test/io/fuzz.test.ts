import { gzipSync } from 'node:zlib';
import { parsePoints } from 'tfjs-smooth-distance/io';
import { rowsOf, seededRandom } from '../support/random.ts';
import { ALL_FORMATS, COUNTED_FORMATS, join } from './encoders.ts';
import { parseRows, rowsIn } from './expectations.ts';

const SEEDS = Number(process.env.FUZZ_SEEDS ?? 300);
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

/** The result, or undefined for a refusal. Any other error is a crash. */
function attempt(bytes, seed) {
  try {
    return parsePoints(bytes);
  } catch (error) {
    if (error.name === 'PointFileError' && !/undefined|\[object/.test(error.message))
      return undefined;
    throw new Error(`seed ${seed} gave no clear refusal`, { cause: error });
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
