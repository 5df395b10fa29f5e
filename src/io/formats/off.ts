/** Geomview's OFF, as text: the counts, a vertex on each line, then the faces. */
import { describeValue } from '../../arguments/checks.ts';
import { chooseNamedColumns } from '../columns/choose.ts';
import { lineError, plural, PointFileError, truncated } from '../errors.ts';
import { parseCount } from '../text/header.ts';
import { LineReader } from '../text/lines.ts';
import { TextPoints } from '../text/text-points.ts';
import type { Cloud, ReadRequest, Source } from '../types.ts';

/** ST, C and N add texture coordinates, a colour and a normal; 4 and n change the dimension. */
const KEYWORD = /^(?:ST)?(C?N?C?)(4?n?)OFF(\d*)$/;
export const OFF_SIGNATURE = /^(ST)?C?N?C?4?n?OFF(?=[ \t]*([\r\n#\d]|BINARY|$))/;
/** A face may end with a colour: an index, or three or four channels. */
const MAX_FACE_EXTRAS = 4;

interface OffHeader {
  hasNormals: boolean;
  vertexCount: number;
  faceCount: number;
}

function readHeader(lines: LineReader): OffHeader {
  let words = lines.nextUncommented() ?? [];
  const [keyword, extras = '', dimension, gluedCount] = KEYWORD.exec(words[0] ?? '') ?? [];
  if (dimension || words[1] === 'BINARY') {
    throw new PointFileError(
      `only 3-D OFF as text is read, but found ${describeValue(words.join(' '))}; convert it to PLY`,
    );
  }
  // The keyword is optional, and many ModelNet files lack the line break after it.
  if (keyword) words = [...(gluedCount ? [gluedCount] : []), ...words.slice(1)];
  if (words.length === 0) words = lines.nextUncommented() ?? [];
  if (words.length > 3) {
    throw lineError(
      lines.lineNumber,
      `expected the counts of an OFF file, but found ${words.length} values`,
    );
  }
  return {
    hasNormals: extras.includes('N'),
    vertexCount: parseCount(words[0], 'the vertex count', lines.lineNumber),
    faceCount: parseCount(words[1], 'the face count', lines.lineNumber),
  };
}

function nextRow(lines: LineReader, noun: string, count: number, row: number): string[] {
  const words = lines.nextUncommented();
  if (words) return words;
  throw truncated(`it declares ${plural(count, `${noun} row`)}`, `the file ends after ${row}`);
}

/** A face goes on over as many lines as its corners need. */
function cornersOf(words: string[], lines: LineReader): number[] {
  const { lineNumber } = lines;
  const count = parseCount(words[0], 'the number of corners', lineNumber);
  while (words.length <= count) {
    const more = lines.nextUncommented();
    if (!more) break;
    for (const word of more) words.push(word);
  }
  const extras = words.length - 1 - count;
  if (extras < 0 || extras > MAX_FACE_EXTRAS) {
    throw lineError(
      lineNumber,
      `expected a face of ${plural(count, 'corner')}, but found ${words.length - 1}`,
    );
  }
  return words.slice(1, 1 + count).map((word) => parseCount(word, 'a vertex number', lineNumber));
}

export function readOff({ bytes }: Source, request: ReadRequest): Cloud {
  const lines = new LineReader(bytes);
  const { hasNormals, vertexCount, faceCount } = readHeader(lines);
  const names = ['x', 'y', 'z', ...(hasNormals ? ['nx', 'ny', 'nz'] : [])];
  const points = new TextPoints(chooseNamedColumns(names, request));
  let width: number | undefined;
  for (let row = 0; row < vertexCount; row++) {
    const words = nextRow(lines, 'vertex', vertexCount, row);
    width ??= Math.max(words.length, names.length);
    if (words.length !== width) {
      throw lineError(
        lines.lineNumber,
        `expected ${width} values for a vertex, but found ${words.length}`,
      );
    }
    points.addRow(words, lines.lineNumber);
  }
  for (let row = 0; row < faceCount; row++) {
    const corners = cornersOf(nextRow(lines, 'face', faceCount, row), lines);
    request.polygons?.add(corners);
  }
  if (lines.nextUncommented())
    throw lineError(lines.lineNumber, 'more rows than the header declares');
  return points.finish();
}
