/** NumPy's NPY: an array of shape (n, d), or n structured records. */
import {
  type BinaryColumn,
  checkIsBinary,
  checkRecordsFit,
  readRecords,
  surplusBytes,
} from '../binary/records.ts';
import type { Scalar } from '../binary/scalars.ts';
import {
  checkColumnCount,
  checkDimension,
  chooseNamedColumns,
  firstPositions,
  resolveColumns,
} from '../columns.ts';
import { PointFileError } from '../errors.ts';
import type { ColumnRequest, ParsedPoints, Source } from '../types.ts';
import { type NpyField, type NpyHeader, parseNpyHeader } from './npy-header.ts';

function readerOf({ name, read }: NpyField): Scalar['read'] {
  if (read) return read;
  const holder = name ? `field "${name}"` : 'array';
  throw new PointFileError(`the NPY ${holder} must hold integers or floats of at most 64 bits`);
}

function structuredColumns({ fields, size }: NpyHeader, request: ColumnRequest): BinaryColumn[] {
  const names = fields.map(({ name }) => name);
  return chooseNamedColumns(names, request).map((at) => ({
    read: readerOf(fields[at]),
    offset: fields[at].offset,
    stride: size,
  }));
}

function plainColumns(header: NpyHeader, request: ColumnRequest): BinaryColumn[] {
  const { fields, size, isFortranOrder } = header;
  const [count, width] = header.shape;
  if (!request) checkDimension(width, 'transpose the array to (n, d), or use the columns option');
  checkColumnCount(width);
  const positions = request
    ? resolveColumns(Array(width).fill(''), request)
    : firstPositions(width);
  return positions.map((at) => ({
    read: readerOf(fields[0]),
    offset: at * size * (isFortranOrder ? count : 1),
    stride: size * (isFortranOrder ? 1 : width),
  }));
}

export function readNpy(source: Source, request: ColumnRequest): ParsedPoints {
  checkIsBinary(source);
  const header = parseNpyHeader(source.bytes);
  const { isStructured, shape } = header;
  if (shape.length !== (isStructured ? 1 : 2)) {
    throw new PointFileError(
      `the NPY array must have the shape ${isStructured ? '(n,)' : '(n, d)'}, ` +
        `but found (${shape.slice(0, 8).join(', ')}); reshape it before saving`,
    );
  }
  const columns = (isStructured ? structuredColumns : plainColumns)(header, request);

  const body = source.bytes.subarray(header.dataOffset);
  const [count, width = 1] = shape;
  const rowSize = width * header.size;
  checkRecordsFit(count, 'row', rowSize, body.length);
  if (body.length > count * rowSize) throw surplusBytes(body.length - count * rowSize);
  return readRecords(body, count, columns);
}
