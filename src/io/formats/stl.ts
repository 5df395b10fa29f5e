/** STL, binary and text. It repeats each corner for every triangle, so equal corners are merged. */
import { describeValue } from '../../arguments/checks.ts';
import { checkIsBinary, checkRecordsFit, surplusBytes } from '../binary/records.ts';
import { viewOf } from '../binary/scalars.ts';
import { chooseNamedColumns } from '../columns/choose.ts';
import { noNormals } from '../columns/normals.ts';
import { lineError, plural, truncated } from '../errors.ts';
import { CornerMerger } from '../mesh/corner-merger.ts';
import { PointCollector } from '../point-collector.ts';
import { isLineBreak, LineReader } from '../text/lines.ts';
import { NumberReader } from '../text/numbers.ts';
import type { Cloud, Reader, ReadRequest, Source, Warn } from '../types.ts';

export const COUNT_OFFSET = 80;
export const HEADER_BYTES = 84;
/** A triangle is its normal, its three corners and two spare bytes. */
const VECTOR_BYTES = 12;
export const TRIANGLE_BYTES = 50;

/** The keywords that may follow each one. */
const FOLLOWERS: Record<string, string[]> = {
  solid: ['facet', 'endsolid', 'color'],
  color: ['facet', 'endsolid'],
  facet: ['outer'],
  outer: ['vertex'],
  vertex: ['vertex', 'endloop'],
  endloop: ['endfacet'],
  endfacet: ['facet', 'endsolid'],
  endsolid: ['solid'],
};

type OnFacet = (corners: number[]) => void;
type FacetReader = (source: Source, merger: CornerMerger, onFacet: OnFacet, warn: Warn) => void;

/** Zeros and line breaks may pad a file. */
function unpaddedLength(bytes: Uint8Array): number {
  return bytes.findLastIndex((byte) => byte !== 0 && !isLineBreak(byte)) + 1;
}

/** Binary STL has no signature, and its header may even start with "solid". Its size tells. */
export function hasBinaryStlSize(bytes: Uint8Array): boolean {
  if (bytes.length < HEADER_BYTES) return false;
  const count = viewOf(bytes).getUint32(COUNT_OFFSET, true);
  if (count === 0) return (bytes.length - HEADER_BYTES) % TRIANGLE_BYTES === 0;
  const end = HEADER_BYTES + TRIANGLE_BYTES * count;
  return end <= bytes.length && unpaddedLength(bytes) <= end;
}

export function looksLikeTextStl(start: string): boolean {
  return /^\s*solid\b.*[\r\n]\s*(facet|endsolid|color)\b/i.test(start);
}

const readBinaryFacets: FacetReader = (source, merger, onFacet, warn) => {
  checkIsBinary(source);
  const view = viewOf(source.bytes);
  checkRecordsFit(1, 'STL header', HEADER_BYTES, view.byteLength);
  const declared = view.getUint32(COUNT_OFFSET, true);
  const length = unpaddedLength(source.bytes);
  // A program that streams its triangles may never go back to fill in their number.
  const count = declared || Math.max(0, Math.ceil((length - HEADER_BYTES) / TRIANGLE_BYTES));
  checkRecordsFit(count, 'triangle', TRIANGLE_BYTES, view.byteLength - HEADER_BYTES);
  const end = HEADER_BYTES + count * TRIANGLE_BYTES;
  if (length > end) throw surplusBytes(view.byteLength - end);
  if (count !== declared) {
    const found = plural(count, 'triangle');
    warn(`the STL header counts 0 triangles, so the ${found} after it may not be all`, 'STL count');
  }

  const cornerAt = (at: number): number =>
    merger.add(
      view.getFloat32(at, true),
      view.getFloat32(at + 4, true),
      view.getFloat32(at + 8, true),
    );
  for (let at = HEADER_BYTES; at < end; at += TRIANGLE_BYTES) {
    onFacet([1, 2, 3].map((vector) => cornerAt(at + vector * VECTOR_BYTES)));
  }
};

const readTextFacets: FacetReader = ({ bytes }, merger, onFacet, warn) => {
  const lines = new LineReader(bytes.subarray(0, unpaddedLength(bytes)));
  const numbers = new NumberReader();
  let previous = 'endsolid';
  let corners: number[] = [];
  for (let words = lines.nextWords(); words; words = lines.nextWords()) {
    const { lineNumber } = lines;
    if (/^end$/i.test(words[0])) words = [words.slice(0, 2).join('')];
    const keyword = words[0].toLowerCase();
    const isCornerDue = previous === 'vertex' && corners.length < 3;
    const expected = isCornerDue ? ['vertex'] : FOLLOWERS[previous];
    if (!expected.includes(keyword)) {
      throw lineError(
        lineNumber,
        `expected ${expected.join(' or ')}, but found ${describeValue(words[0])}`,
      );
    }
    if (keyword === 'vertex') {
      if (words.length !== 4) {
        throw lineError(
          lineNumber,
          `expected 3 values for a vertex, but found ${words.length - 1}`,
        );
      }
      const [x, y, z] = words.slice(1).map((word) => numbers.read(word, lineNumber));
      corners.push(merger.add(x, y, z));
    } else if (keyword === 'endloop') {
      onFacet(corners);
      corners = [];
    }
    previous = keyword;
  }
  if (previous === 'endfacet') warn('the STL file ends without endsolid, so it may be cut short');
  else if (previous !== 'endsolid')
    throw truncated('an STL file ends with endsolid', 'this one does not');
};

function stlReader(readFacets: FacetReader): Reader {
  return (source: Source, request: ReadRequest): Cloud => {
    if (request.normals) throw noNormals('STL has them for its triangles only');
    const selection = chooseNamedColumns(['x', 'y', 'z'], request);
    const merger = new CornerMerger();
    readFacets(source, merger, (corners) => request.polygons?.add(corners), request.warn);
    const { data, length } = merger.coordinates;
    const points = new PointCollector(selection, length / 3);
    for (let start = 0; start < length; start += 3) {
      for (const axis of points.columns) points.add(data[start + axis]);
    }
    return points.finish();
  };
}

export const readBinaryStl = stlReader(readBinaryFacets);
export const readTextStl = stlReader(readTextFacets);
