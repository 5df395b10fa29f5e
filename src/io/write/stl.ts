import { COUNT_OFFSET, HEADER_BYTES, TRIANGLE_BYTES } from '../formats/stl.ts';
import { encodeUtf8 } from '../text/codecs.ts';
import { joinParts, textLines } from './columns.ts';
import type { WriteRequest, Writer } from './types.ts';

/** A binary file must not start with "solid". */
const TITLE = 'Binary STL from tfjs-smooth-distance';

type Vector = number[];
type Facet = [normal: Vector, a: Vector, b: Vector, c: Vector];

/** A collapsed triangle has a normal of zero. */
function facetOf(vertices: ArrayLike<number>, corners: Int32Array, face: number): Facet {
  const [a, b, c] = [0, 1, 2].map((corner) => {
    const at = 3 * corners[3 * face + corner];
    return [vertices[at], vertices[at + 1], vertices[at + 2]];
  });
  const cross = (u: number, v: number): number =>
    (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
  const [x, y, z] = [cross(1, 2), cross(2, 0), cross(0, 1)];
  const length = Math.hypot(x, y, z) || 1;
  return [[x / length, y / length, z / length], a, b, c];
}

function textFacet([normal, ...corners]: Facet): string {
  const vertices = corners.map((corner) => `    vertex ${corner.join(' ')}\n`).join('');
  return `facet normal ${normal.join(' ')}\n  outer loop\n${vertices}  endloop\nendfacet`;
}

function checkRounding(
  vertices: ArrayLike<number>,
  corners: Int32Array,
  { warn }: WriteRequest,
): void {
  let largest = 0;
  for (const vertex of corners) {
    for (let at = 3 * vertex; at < 3 * vertex + 3; at++)
      largest = Math.max(largest, Math.abs(Math.fround(vertices[at]) - vertices[at]));
  }
  if (largest === 0) return;
  const advice = 'write PLY, or pass binary: false';
  if (largest === Infinity)
    throw new RangeError(
      `binary STL holds float32, and a coordinate is too large for it; ${advice}`,
    );
  warn(
    `binary STL holds float32, so coordinates were rounded by up to ${largest.toPrecision(2)}; ` +
      `to keep every digit, ${advice}`,
  );
}

export const stlWriter: Writer = {
  holds: ['faces'],
  binary: [true, false],
  write({ points: { data }, faces }, request) {
    if (!faces) throw new TypeError('STL holds only triangles, but the shape has none; write PLY');
    const { corners } = faces;
    const count = corners.length / 3;
    if (!request.binary) {
      const facets = textLines(count, (face) => textFacet(facetOf(data, corners, face)));
      return joinParts(['solid shape\n', ...facets, 'endsolid shape\n']);
    }
    checkRounding(data, corners, request);
    const bytes = new Uint8Array(HEADER_BYTES + count * TRIANGLE_BYTES);
    const view = new DataView(bytes.buffer);
    bytes.set(encodeUtf8(TITLE));
    view.setUint32(COUNT_OFFSET, count, true);
    for (let face = 0; face < count; face++) {
      let offset = HEADER_BYTES + face * TRIANGLE_BYTES;
      for (const vector of facetOf(data, corners, face)) {
        for (const value of vector) {
          view.setFloat32(offset, value, true);
          offset += Float32Array.BYTES_PER_ELEMENT;
        }
      }
    }
    return bytes;
  },
};
