/** A cloud as small discs that overlap, and are lit as the surface that they lie on. */
import { findAllNeighbors } from '../../../kernels/runtime/calls/cloud-neighbors.ts';
import { estimateNormals } from '../../shapes/estimate-normals.ts';
import { buildSiteTree } from '../../site-tree/build-site-tree.ts';
import { HEIGHT, lightOf, WIDTH, type Raster } from './raster.ts';

/** Of a larger cloud, only the nearest point in each square of `CELL` samples is drawn. */
const MAX_DISCS = 200_000;
const CELL = 3;
/** Discs that reach this neighbor leave almost no gaps between random samples. */
const NEIGHBOR = 8;
const [MIN_RADIUS, MAX_RADIUS] = [4, 22];
/** No disc is wider than this many times the median, so that a lone point stays a dot. */
const MAX_GROWTH = 1.5;
/** A disc on its edge would vanish, and a thin shape with it. */
const MIN_FACING = 0.3;

export function paintPoints(raster: Raster, seen: Float64Array, values?: Float64Array): void {
  const rows = rowsToDraw(seen);
  const drawn = new Float64Array(3 * rows.length).map(
    (_, at) => seen[3 * rows[Math.floor(at / 3)] + (at % 3)],
  );
  // The tree merges repeats, which would otherwise be each other's neighbors.
  const tree = buildSiteTree(drawn, 3);
  const data = tree.coordinates.subarray(0, 3 * tree.size);
  const radii = radiiOf(data);
  const facesEye = tree.size < 3 || data.every((x, at) => at % 3 < 2 || x === data[2]);
  const normals = facesEye
    ? data.map((_, at) => +(at % 3 === 2))
    : estimateNormals({ data, dimension: 3 }).data;
  for (let disc = 0; disc < tree.size; disc++)
    paintDisc(raster, data, normals, 3 * disc, radii[disc], values?.[rows[tree.rows[disc]]] ?? 0);
}

function rowsToDraw(seen: Float64Array): Int32Array {
  const count = seen.length / 3;
  const isThinned = count > MAX_DISCS;
  const rows = new Int32Array(isThinned ? (WIDTH / CELL) * (HEIGHT / CELL) : count).fill(-1);
  for (let row = 0; row < count; row++) {
    const [x, y, depth] = [seen[3 * row], seen[3 * row + 1], seen[3 * row + 2]];
    if (!(x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT && Math.abs(depth) < 1e30)) continue;
    const place = isThinned ? Math.floor(y / CELL) * (WIDTH / CELL) + Math.floor(x / CELL) : row;
    if (rows[place] < 0 || depth > seen[3 * rows[place] + 2]) rows[place] = row;
  }
  return rows.filter((row) => row >= 0);
}

function radiiOf(data: Float64Array): Float64Array {
  const cloud = { data, dimension: 3 };
  const k = Math.min(NEIGHBOR, data.length / 3);
  const [{ squared }] = findAllNeighbors([{ source: cloud, target: cloud }], k, false);
  const gaps = new Float64Array(data.length / 3).map(
    (_, disc) => Math.sqrt(squared[k * disc + k - 1]) || MAX_RADIUS,
  );
  const widest = Math.min(MAX_RADIUS, MAX_GROWTH * gaps.toSorted()[gaps.length >> 1]);
  return gaps.map((gap) => Math.max(MIN_RADIUS, Math.min(widest, gap)));
}

function paintDisc(
  raster: Raster,
  centres: Float64Array,
  normals: Float64Array,
  at: number,
  radius: number,
  value: number,
): void {
  const [middleX, middleY, middleDepth] = [centres[at], centres[at + 1], centres[at + 2]];
  const side = normals[at + 2] < 0 ? -1 : 1;
  const [u, v, w] = [side * normals[at], side * normals[at + 1], side * normals[at + 2]];
  const light = lightOf(u, v, w);
  const facing = Math.max(MIN_FACING, w);
  const [right, bottom] = [Math.min(WIDTH, middleX + radius), Math.min(HEIGHT, middleY + radius)];
  for (let y = Math.max(0, Math.ceil(middleY - radius)); y < bottom; y++) {
    for (let x = Math.max(0, Math.ceil(middleX - radius)); x < right; x++) {
      const rise = -(u * (x - middleX) + v * (y - middleY)) / facing;
      const squared = (x - middleX) ** 2 + (y - middleY) ** 2 + rise ** 2;
      // Discs are domed, so that where they overlap, the nearest point shows.
      if (squared <= radius ** 2)
        raster.paint(x, y, middleDepth + rise - squared / radius / 2, light, value);
    }
  }
}
