/** A shape as a table with a row for each point, and such a table as bytes or as text. */
import { concatenate } from '../binary/unpack.ts';
import { encodeUtf8 } from '../text/codecs.ts';
import { FULL_CHANNEL } from './content.ts';
import type { Content } from './types.ts';

const LINES_PER_CHUNK = 8192;

/** Named as NumPy names them, and little-endian. */
const TYPES = {
  u1: { size: 1, write: (view, offset, value) => view.setUint8(offset, value) },
  i4: { size: 4, write: (view, offset, value) => view.setInt32(offset, value, true) },
  f4: { size: 4, write: (view, offset, value) => view.setFloat32(offset, value, true) },
  f8: { size: 8, write: (view, offset, value) => view.setFloat64(offset, value, true) },
} satisfies Record<
  string,
  { size: number; write: (view: DataView, offset: number, value: number) => void }
>;

export interface Column {
  name: string;
  type: keyof typeof TYPES;
  valueAt: (row: number) => number;
}

/** A column for each name, from rows that lie end to end. */
export function columnsFrom(
  data: ArrayLike<number>,
  names: string[],
  type: Column['type'],
): Column[] {
  const width = names.length;
  return names.map((name, at) => ({ name, type, valueAt: (row) => data[row * width + at] }));
}

/** The smaller type that loses nothing. */
function floatType(data: Float32Array | Float64Array): Column['type'] {
  return data.every((value) => Object.is(Math.fround(value), value)) ? 'f4' : 'f8';
}

/** The coordinates, the normals, the colours and the value, under names that the readers know. */
export function columnsOf(
  { points, normals, colors, values }: Content,
  valueName = 'value',
): Column[] {
  const { dimension } = points;
  const axes = Array.from({ length: dimension }, (_, at) => (dimension > 3 ? `x${at}` : 'xyz'[at]));
  const normalNames = axes.map((axis) => `n${axis}`);
  return [
    ...columnsFrom(points.data, axes, floatType(points.data)),
    ...(normals ? columnsFrom(normals.data, normalNames, floatType(normals.data)) : []),
    ...(colors ? columnsFrom(colors, ['red', 'green', 'blue'], 'u1') : []),
    ...(values ? columnsFrom(values, [valueName], floatType(values)) : []),
  ];
}

/** Turns the colours from bytes into fractions, with enough digits to get the bytes back. */
export function withFractionColors(columns: Column[]): Column[] {
  return columns.map((column) => {
    if (column.type !== 'u1') return column;
    // Rounded up, for programs that truncate 255 times the fraction.
    const valueAt = (row: number): number =>
      Math.ceil((1e4 * column.valueAt(row)) / FULL_CHANNEL) / 1e4;
    return { ...column, type: 'f8', valueAt };
  });
}

export function binaryRows(columns: Column[], count: number): Uint8Array {
  const rowSize = columns.reduce((sum, { type }) => sum + TYPES[type].size, 0);
  const view = new DataView(new ArrayBuffer(count * rowSize));
  let offset = 0;
  for (const { type, valueAt } of columns) {
    const { size, write } = TYPES[type];
    for (let row = 0; row < count; row++) write(view, offset + row * rowSize, valueAt(row));
    offset += size;
  }
  return new Uint8Array(view.buffer);
}

/** In chunks, because a large file would pass the limit on a string's length. */
export function textLines(count: number, lineAt: (row: number) => string): Uint8Array[] {
  const chunks: Uint8Array[] = [];
  for (let start = 0; start < count; start += LINES_PER_CHUNK) {
    const length = Math.min(LINES_PER_CHUNK, count - start);
    chunks.push(encodeUtf8(Array.from({ length }, (_, at) => `${lineAt(start + at)}\n`).join('')));
  }
  return chunks;
}

/** Each number has the fewest digits that read back as the same float64. */
export function textRow(columns: Column[], row: number, delimiter = ' '): string {
  return columns.map(({ valueAt }) => valueAt(row)).join(delimiter);
}

export function joinParts(parts: (string | Uint8Array)[]): Uint8Array {
  const chunks = parts.map((part) => (typeof part === 'string' ? encodeUtf8(part) : part));
  const size = chunks.reduce((sum, { length }) => sum + length, 0);
  return concatenate(size, (add) => chunks.forEach(add));
}
