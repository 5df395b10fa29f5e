/** Decides which columns of a text table are coordinates, and refuses where that is unclear. */
import { isIndexName, mentionsAxis } from '../column-names.ts';
import { findNamedColumns, firstPositions, listNames } from '../columns.ts';
import { PointFileError } from '../errors.ts';
import { numberIn } from '../text/numbers.ts';
import { looksNumeric } from './cells.ts';

const UNIT_LENGTH_TOLERANCE = 0.01;
const MIN_ROWS_IN_COUNTER = 3;

/** What may follow x, y and z: c is a colour channel, n part of a normal, i an intensity. */
const KNOWN_EXTRAS = ['ccc', 'ccci', 'iccc', 'nnn', 'nnnccc', 'cccnnn', 'nnnccci', 'icccnnn'];

function matchesExtras(values: readonly number[], extras: string): boolean {
  if (values.length !== extras.length) return false;
  const ofKind = (kind: string): number[] => values.filter((_, at) => extras[at] === kind);
  const isChannel = (value: number): boolean =>
    Number.isInteger(value) && value >= 0 && value < 256;
  const normal = ofKind('n');
  const isUnit = normal.length === 0 || Math.abs(Math.hypot(...normal) - 1) < UNIT_LENGTH_TOLERANCE;
  return isUnit && ofKind('c').every(isChannel);
}

function hasKnownExtras(rows: readonly number[][]): boolean {
  const finite = rows.filter((row) => row.every(Number.isFinite));
  return KNOWN_EXTRAS.some(
    (extras) => finite.length > 0 && finite.every((row) => matchesExtras(row.slice(3), extras)),
  );
}

function startsWithCounter(rows: readonly number[][]): boolean {
  return (
    rows.length >= MIN_ROWS_IN_COUNTER &&
    rows.every(([first], at) => Number.isInteger(first) && first === rows[0][0] + at)
  );
}

function unclear(cause: string, example: readonly number[]): PointFileError {
  return new PointFileError(
    `${cause}; say which hold coordinates, as in columns: [${example.slice(0, 3).join(', ')}]`,
  );
}

/** `startsWithXyz` says that the format itself puts x, y and z first. */
export function findCoordinates(
  names: readonly string[],
  rows: readonly string[][],
  startsWithXyz: boolean,
): number[] {
  const hasNames = names.some((name) => name !== '');
  const numeric = firstPositions(names.length).filter((at) =>
    rows.some((cells) => looksNumeric(cells[at] ?? '')),
  );
  const candidates = numeric.filter((at) => !(hasNames && at === 0 && isIndexName(names[at])));
  const named = findNamedColumns(names, candidates);
  if (named) return named;

  if (names.some(mentionsAxis)) {
    throw unclear(`found no x and y among the columns (${listNames(names)})`, candidates);
  }
  if (candidates.length < 2)
    throw unclear('fewer than two columns hold numbers', [candidates[0] ?? 0]);
  if (candidates.length <= 3) return candidates;

  const values = rows.map((cells) => candidates.map((at) => numberIn(cells[at] ?? '') ?? NaN));
  const isPlainColour = candidates.length === 6 && hasKnownExtras(values);
  if (startsWithCounter(values) && !isPlainColour) {
    throw unclear(
      `the first of ${candidates.length} columns counts up, so it may be a point number or x`,
      candidates.slice(1),
    );
  }
  if (startsWithXyz || hasKnownExtras(values)) return candidates.slice(0, 3);
  throw unclear(
    `${candidates.length} columns (${listNames(names)}) may be ${candidates.length}-D points ` +
      'or 3-D points with attributes',
    candidates,
  );
}
