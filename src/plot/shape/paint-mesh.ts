import { HEIGHT, lightOf, WIDTH, type Raster } from './raster.ts';

interface Corner {
  x: number;
  y: number;
  depth: number;
  light: number;
  value: number;
}

/** A face that leans further than this from a vertex's normal has a sharp edge there. */
const CREASE_COSINE = Math.cos((32 * Math.PI) / 180);
const LINE_RADIUS = 6;

/** `seen` holds the projected vertices. Both sides of a face are lit alike. */
export function paintTriangles(
  raster: Raster,
  seen: Float64Array,
  corners: Int32Array,
  values?: Float64Array,
): void {
  const normals = new Float64Array(seen.length);
  for (let face = 0; face < corners.length; face += 3) {
    const normal = faceNormal(seen, corners, face);
    for (let at = face; at < face + 3; at++)
      for (let axis = 0; axis < 3; axis++) normals[3 * corners[at] + axis] += normal[axis];
  }
  for (let face = 0; face < corners.length; face += 3) {
    const [x, y, z] = faceNormal(seen, corners, face);
    const side = Math.sign(z);
    const cornerAt = (at: number): Corner => {
      const vertex = corners[face + at];
      const [u, v, w] = [normals[3 * vertex], normals[3 * vertex + 1], normals[3 * vertex + 2]];
      const lengths = Math.sqrt((x * x + y * y + z * z) * (u * u + v * v + w * w));
      const light =
        x * u + y * v + z * w > CREASE_COSINE * lengths
          ? lightOf(side * u, side * v, side * w)
          : lightOf(side * x, side * y, side * z);
      return cornerOf(seen, vertex, light, values);
    };
    fillTriangle(raster, cornerAt(0), cornerAt(1), cornerAt(2));
  }
}

/** Each segment is a strip that faces the eye, and overhangs its ends to close the joints. */
export function paintSegments(
  raster: Raster,
  seen: Float64Array,
  corners: Int32Array,
  values?: Float64Array,
): void {
  for (let at = 0; at < corners.length; at += 2) {
    const [from, to] = [at, at + 1].map((end) => cornerOf(seen, corners[end], 1, values));
    const angle = Math.atan2(to.y - from.y, to.x - from.x);
    const [x, y] = [LINE_RADIUS * Math.cos(angle), LINE_RADIUS * Math.sin(angle)];
    const moved = (end: Corner, along: number, across: number): Corner => ({
      ...end,
      x: end.x + along * x - across * y,
      y: end.y + along * y + across * x,
    });
    const [first, opposite] = [moved(from, -0.5, -1), moved(to, 0.5, 1)];
    fillTriangle(raster, first, moved(from, -0.5, 1), opposite);
    fillTriangle(raster, first, moved(to, 0.5, -1), opposite);
  }
}

function cornerOf(
  seen: Float64Array,
  vertex: number,
  light: number,
  values?: Float64Array,
): Corner {
  // Infinities cannot be interpolated.
  const value = Math.max(-1e300, Math.min(1e300, values?.[vertex] ?? 0));
  return {
    x: seen[3 * vertex],
    y: seen[3 * vertex + 1],
    depth: seen[3 * vertex + 2],
    light,
    value,
  };
}

/** As long as twice the face's area. */
function faceNormal(seen: Float64Array, corners: Int32Array, face: number): number[] {
  const edge = (corner: number, axis: number): number =>
    seen[3 * corners[face + corner] + axis] - seen[3 * corners[face] + axis];
  return [
    edge(1, 1) * edge(2, 2) - edge(1, 2) * edge(2, 1),
    edge(1, 2) * edge(2, 0) - edge(1, 0) * edge(2, 2),
    edge(1, 0) * edge(2, 1) - edge(1, 1) * edge(2, 0),
  ];
}

/** Row by row, so that the long slivers of a CAD part cost only their own area. */
function fillTriangle(raster: Raster, a: Corner, b: Corner, c: Corner): void {
  const area = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const top = Math.max(0, Math.ceil(Math.min(a.y, b.y, c.y)));
  const bottom = Math.min(HEIGHT, Math.max(a.y, b.y, c.y));
  for (let y = top; y < bottom && area !== 0; y++) {
    const crossings = [crossing(a, b, y), crossing(b, c, y), crossing(c, a, y)].filter(
      Number.isFinite,
    );
    const right = Math.min(WIDTH, Math.max(crossings[0], crossings[1]));
    for (let x = Math.max(0, Math.ceil(Math.min(crossings[0], crossings[1]))); x < right; x++) {
      const toB = ((x - a.x) * (c.y - a.y) - (y - a.y) * (c.x - a.x)) / area;
      const toC = ((b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x)) / area;
      raster.paint(
        x,
        y,
        a.depth + toB * (b.depth - a.depth) + toC * (c.depth - a.depth),
        a.light + toB * (b.light - a.light) + toC * (c.light - a.light),
        a.value + toB * (b.value - a.value) + toC * (c.value - a.value),
      );
    }
  }
}

/** Where an edge crosses a row, or NaN. It is the same from either end, so that faces leave no gaps. */
function crossing(a: Corner, b: Corner, y: number): number {
  if (a.y > b.y) return crossing(b, a, y);
  return y >= a.y && y < b.y ? a.x + ((y - a.y) / (b.y - a.y)) * (b.x - a.x) : NaN;
}
