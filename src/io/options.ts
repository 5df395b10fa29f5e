import { checkBoolean, checkInteger, checkOptions, mismatch } from '../arguments/checks.ts';
import { type Format, formatNamedBy, FORMATS } from './format-names.ts';
import { MAX_COLUMNS, MAX_DIMENSION } from './limits.ts';
import type { AsyncParseOptions, ReadRequest } from './types.ts';

export const MESH_OPTIONS = ['format', 'normals'];
export const POINT_OPTIONS = [...MESH_OPTIONS, 'columns', 'array', 'transpose', 'stride'];
export const ASYNC_OPTIONS = [...POINT_OPTIONS, 'lazPerf'];

export interface CheckedOptions extends AsyncParseOptions, Pick<ReadRequest, 'readBeside'> {
  format?: Format;
}

function checkFormat(format: unknown): Format {
  const known = typeof format === 'string' ? formatNamedBy(format) : undefined;
  if (known) return known;
  throw new RangeError(mismatch('format', `one of ${FORMATS.join(', ')}`, format));
}

function checkColumns(columns: unknown): void {
  const expected = `an array of 1 to ${MAX_DIMENSION} names or positions`;
  if (!Array.isArray(columns)) throw new TypeError(mismatch('columns', expected, columns));
  if (columns.length < 1 || columns.length > MAX_DIMENSION) {
    throw new RangeError(mismatch('columns', expected, columns));
  }
  for (const [at, column] of columns.entries()) {
    if (typeof column !== 'string') checkInteger(`columns[${at}]`, column, 0);
  }
}

/** Returns the options with the format's plain name, taken from `path` or `stride` if not given. */
export function checkParseOptions(
  options: AsyncParseOptions,
  known: readonly string[],
  path = '',
): CheckedOptions {
  checkOptions(options, known);
  const { format, columns, normals, array, transpose, stride, lazPerf } = options;
  if (columns !== undefined) checkColumns(columns);
  if (normals !== undefined) checkBoolean('normals', normals);
  if (transpose !== undefined) checkBoolean('transpose', transpose);
  if (stride !== undefined) checkInteger('stride', stride, 2, MAX_COLUMNS);
  if (array !== undefined && typeof array !== 'string') {
    throw new TypeError(mismatch('array', 'the name of an array', array));
  }
  if (lazPerf !== undefined && typeof lazPerf !== 'function') {
    throw new TypeError(mismatch('lazPerf', 'a function', lazPerf));
  }
  const implied = stride === undefined ? formatNamedBy(path) : 'bin';
  const plainFormat = format === undefined ? implied : checkFormat(format);
  return { format: plainFormat, columns, normals, array, transpose, stride, lazPerf };
}
