/** Tells a table's titles, header and data apart, from its first rows. */
import { describeValue } from '../../checks.ts';
import { BRACKETED_UNIT, namesAxes } from '../column-names.ts';
import { checkColumnCount, positionsNamed } from '../columns.ts';
import { lineError, plural, PointFileError } from '../errors.ts';
import { startsLikeNumber } from '../text/numbers.ts';
import type { ColumnRequest } from '../types.ts';
import {
  filledWidth,
  holdsNumber,
  isBlank,
  type SplitCells,
  splitLoosely,
  unquote,
} from './cells.ts';
import type { Row } from './rows.ts';

export interface TableLayout {
  /** One for each column; empty where the column has none. */
  names: string[];
  header?: Row;
  /** A line above the data that gives the number of points. */
  countRow?: Row;
  dataRows: Row[];
}

interface Header {
  row: Row;
  names: string[];
}

/** The number on a line that holds nothing but a count, as PTS files have. */
export function countIn(row: Row): number | undefined {
  const digits = /^\s*"?(\d+)[\s,;|"]*$/.exec(row.text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The rows with numbers that have the most usual number of cells; later rows win a tie. */
function typicalRows(rows: readonly string[][]): string[][] {
  const byLength = new Map<number, string[][]>();
  let typical: string[][] = [];
  for (const cells of rows.filter((row) => row.some(holdsNumber))) {
    const alike = byLength.get(cells.length) ?? [];
    byLength.set(cells.length, alike);
    if (alike.push(cells) >= typical.length) typical = alike;
  }
  return typical;
}

/** Generous on purpose: a damaged first row must raise an error, not pass for a title. */
function resemblesData(row: Row, cells: string[], typical: string[]): boolean {
  const isNumeric = (cell: string): boolean => holdsNumber(cell) || startsLikeNumber(cell);
  const words = splitLoosely(row.text);
  if (isNumeric(words[0] ?? '') && 2 * words.filter(isNumeric).length >= words.length) return true;
  const numberCount = typical.filter(holdsNumber).length;
  const sharedCount = typical.filter(
    (cell, at) => holdsNumber(cell) && holdsNumber(cells[at] ?? ''),
  );
  return (
    cells.length === typical.length && numberCount > 0 && 2 * sharedCount.length >= numberCount
  );
}

/** Pandas names columns 0, 1, 2, …, which looks like a point unless an index column precedes it. */
function isPandasHeader(rows: readonly Row[], split: SplitCells, request: ColumnRequest): boolean {
  const [cells, ...below] = rows.map(({ text }) => split(text));
  const hasIndex = cells[0] === '' && below.every((row) => !isBlank(row[0]));
  const names = cells.slice(Number(hasIndex));
  if (names.length < 2 || names.some((name, at) => name !== String(at))) return false;
  if (hasIndex || request?.some((column) => typeof column === 'string')) return true;
  const onlyFloatsBelow =
    below.length > 0 && below.flat().every((cell) => !/^\s*-?\d+$/.test(cell));
  if (request || !onlyFloatsBelow) return false;
  throw lineError(
    rows[0].lineNumber,
    `${describeValue(rows[0].text)} may be a point or column names; pass columns as strings ` +
      `("0", "1", …) for names, or as numbers for a point`,
  );
}

/** The ways to read a line as names: with the table's delimiter, then with any. */
function readingsOf(row: Row, split: SplitCells): string[][] {
  const text = row.isComment ? row.text.replace(/^\s*\w+:\s/, '') : row.text; // "# columns: x y"
  const cells = split(text).map(unquote);
  return [cells.slice(0, filledWidth(cells)), splitLoosely(text.replace(BRACKETED_UNIT, ' '))];
}

function findHeader(
  preamble: readonly Row[],
  typical: string[][],
  split: SplitCells,
  request: ColumnRequest,
): Header | undefined {
  const width = Math.max(0, ...typical.map(filledWidth));
  const fits = ({ names }: Header): boolean =>
    width === 0 || (names.length >= width && names.length <= typical[0].length);
  const isRecognised = ({ names }: Header): boolean =>
    namesAxes(names) ||
    (request ?? []).some((name) => typeof name === 'string' && positionsNamed(names, name).length);

  const candidates = preamble
    .toReversed()
    .flatMap((row) => readingsOf(row, split).map((names) => ({ row, names })));
  const recognised = candidates.filter(isRecognised);
  const header = recognised.find((each) => !each.row.isComment && fits(each));
  if (header) return header;

  const misfit = recognised.find(({ row }) => !row.isComment);
  if (misfit) {
    throw lineError(
      misfit.row.lineNumber,
      `the header names ${plural(misfit.names.length, 'column')}, but the rows below have ${width}`,
    );
  }
  const unrecognised = candidates.filter(
    ({ row, names }) =>
      !row.isComment && width > 0 && names.length === readingsOf(row, split)[0].length,
  );
  return recognised.find(fits) ?? unrecognised.find(fits);
}

export function findLayout(sample: Row[], split: SplitCells, request: ColumnRequest): TableLayout {
  const content = sample.filter(({ isComment }) => !isComment);
  const typical = typicalRows(content.map(({ text }) => split(text)));
  const width = Math.max(0, ...typical.map(filledWidth));
  checkColumnCount(width);
  const isCount = (row: Row): boolean => width > 1 && countIn(row) !== undefined;

  const model = typical.at(-1) ?? [];
  let dataAt = content.findIndex(
    (row) => !isCount(row) && resemblesData(row, split(row.text), model),
  );
  if (dataAt < 0) dataAt = content.length;
  let header: Header | undefined;
  if (dataAt < content.length && isPandasHeader(content.slice(dataAt), split, request)) {
    const row = content[dataAt++];
    header = { row, names: split(row.text) };
  }

  const dataRows = content.slice(dataAt);
  const preamble = sample.filter(
    ({ lineNumber }) => lineNumber < (dataRows[0]?.lineNumber ?? Infinity),
  );
  header ??= findHeader(preamble, typical, split, request);
  if (dataRows.length === 0 && !header) {
    throw new PointFileError(
      content.length === 0
        ? 'the file holds no points'
        : `found no rows of numbers; line ${content[0].lineNumber} is ${describeValue(content[0].text)}`,
    );
  }
  return {
    names: header?.names ?? Array<string>(width).fill(''),
    header: header?.row,
    countRow: content.slice(0, dataAt).find(isCount),
    dataRows,
  };
}
