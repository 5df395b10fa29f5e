/** PLY. Every element is walked, so a file cut short among its faces is refused too. */
import { checkIsBinary, checkRecordsFit, surplusBytes } from '../binary/records.ts';
import { viewOf } from '../binary/scalars.ts';
import { checkColumnCount, chooseNamedColumns } from '../columns.ts';
import { lineError, plural, PointFileError, truncated } from '../errors.ts';
import { PointCollector } from '../point-collector.ts';
import { parseCount, splitHeader } from '../text/header.ts';
import { isLineBreak, LineReader } from '../text/lines.ts';
import { TextPoints } from '../text/text-points.ts';
import type { ColumnRequest, ParsedPoints, Source } from '../types.ts';
import { parsePlyHeader, type PlyElement } from './ply-header.ts';

interface Layout {
  elements: PlyElement[];
  vertex: PlyElement;
  /** Which of the vertex's properties are the coordinates. */
  positions: number[];
}

function planLayout(elements: PlyElement[], request: ColumnRequest): Layout {
  const vertices = elements.filter(({ name }) => name === 'vertex');
  if (vertices.length !== 1) {
    throw new PointFileError(`a PLY file needs one vertex element, but found ${vertices.length}`);
  }
  const [vertex] = vertices;
  checkColumnCount(vertex.properties.length);
  const names = vertex.properties.map(({ name }) => name);
  const positions = chooseNamedColumns(names, request);
  const list = positions.find((at) => vertex.properties[at].lengthType);
  if (list !== undefined) {
    throw new PointFileError(`the property "${names[list]}" is a list, not a coordinate`);
  }
  // Elements without properties take no room, however many there are.
  return {
    elements: elements.filter(({ properties }) => properties.length > 0),
    vertex,
    positions,
  };
}

function endsEarly({ name, count }: PlyElement, row: number): PointFileError {
  return truncated(`it declares ${plural(count, `${name} row`)}`, `the file ends after ${row}`);
}

/** One word for each property: its value, or the length of its list. */
function wordPerProperty(words: string[], element: PlyElement, lineNumber: number): string[] {
  let expected = 0;
  const firstWords = element.properties.map(({ name, lengthType }) => {
    const word = words[expected++];
    if (lengthType) expected += parseCount(word, `the length of ${name}`, lineNumber);
    return word;
  });
  if (words.length === expected) return firstWords;
  throw lineError(
    lineNumber,
    `expected ${plural(expected, 'value')} for a ${element.name}, but found ${words.length}`,
  );
}

function readText(lines: LineReader, { elements, vertex, positions }: Layout): ParsedPoints {
  const points = new TextPoints(positions);
  for (const element of elements) {
    for (let row = 0; row < element.count; row++) {
      const words = lines.nextWords();
      if (!words) throw endsEarly(element, row);
      const cells = wordPerProperty(words, element, lines.lineNumber);
      if (element === vertex) points.addRow(cells, lines.lineNumber);
    }
  }
  if (lines.nextWords()) throw lineError(lines.lineNumber, 'more rows than the header declares');
  return points.finish();
}

/** Notes where each property of a row starts, and returns where the row ends. */
function locateProperties(
  view: DataView,
  offset: number,
  { name, properties }: PlyElement,
  starts: number[],
): number {
  for (let at = 0; at < properties.length; at++) {
    const { type, lengthType } = properties[at];
    starts[at] = offset;
    if (!lengthType) {
      offset += type.size;
      continue;
    }
    if (offset + lengthType.size > view.byteLength) return Infinity;
    const length = lengthType.read(view, offset);
    if (!Number.isInteger(length) || length < 0) {
      throw new PointFileError(`a ${name} row has a list of length ${length}`);
    }
    offset += lengthType.size + length * type.size;
  }
  return offset;
}

function readBinary(body: Uint8Array, { elements, vertex, positions }: Layout): ParsedPoints {
  let room = body.length;
  for (const { name, count, properties } of elements) {
    const leastSize = properties.reduce((sum, p) => sum + (p.lengthType ?? p.type).size, 0);
    checkRecordsFit(count, `${name} row`, leastSize, room);
    room -= count * leastSize;
  }

  const view = viewOf(body);
  const points = new PointCollector(positions.length, vertex.count);
  const starts: number[] = [];
  let offset = 0;
  for (const element of elements) {
    for (let row = 0; row < element.count; row++) {
      offset = locateProperties(view, offset, element, starts);
      if (offset > body.length) throw endsEarly(element, row);
      if (element !== vertex) continue;
      for (const at of positions) points.add(vertex.properties[at].type.read(view, starts[at]));
    }
  }
  if (!body.subarray(offset).every(isLineBreak)) throw surplusBytes(body.length - offset);
  return points.finish();
}

export function readPly(source: Source, request: ColumnRequest): ParsedPoints {
  const { header, headerLineCount, body } = splitHeader(source.bytes, 'end_header');
  const { isText, elements } = parsePlyHeader(header);
  const layout = planLayout(elements, request);
  if (isText) return readText(new LineReader(body, headerLineCount), layout);
  checkIsBinary(source);
  return readBinary(body, layout);
}
