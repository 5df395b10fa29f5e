/**
 * Faces that close a mesh. Any will do, and the less their area, the quicker the sign. So cracks are
 * zipped up first: the vertices of the rim that share a cell of a grid move together, the cells double,
 * and the caps are what the rim sweeps. The two sides of a crack meet early, and cancel.
 */
import type { FaceList, Surface } from '../../../kernels/reference/mesh/surface.ts';
import { Growable } from '../../growable.ts';
import { fillLoops } from './fill-loops.ts';
import { numberPairs } from './number-pairs.ts';
import { spread } from './sample-faces.ts';
import { firstRowsOf, nextCorner, type Topology } from './topology.ts';

/** The first cell is this share of an edge that is shorter than nine in ten. */
const FIRST_CELL = 1 / 4;
/** In the mesh's unit, this is about the rounding of its largest coordinate. */
const LEAST_CELL = 2 ** 76;
const LENGTH_SAMPLES = 256;

/** For triangles, or for segments in 2-D, of which some edge has a balance. */
export function findCaps(mesh: Surface, topology: Topology, balances: Int32Array): FaceList {
  const { dimension, cornersPerFace, vertices, unit } = mesh;
  if (dimension === 2) {
    const points = vertices.map((x) => x / unit);
    const caps = joinEnds(balances.slice(), points, firstCell(mesh.corners, points, 2));
    return { dimension, cornersPerFace, vertices, corners: new Int32Array(caps) };
  }
  // Few of the vertices are on the rim, so those are numbered afresh.
  const own: number[] = [];
  const numbers = new Int32Array(vertices.length / 3).fill(-1);
  const rim = rimOf(topology, balances).map((vertex) => {
    if (numbers[vertex] < 0) {
      numbers[vertex] = own.length / 3;
      own.push(vertices[3 * vertex], vertices[3 * vertex + 1], vertices[3 * vertex + 2]);
    }
    return numbers[vertex];
  });
  const rimVertices = new Float64Array(own);
  const caps = closeRim(
    rim,
    rimVertices.map((x) => x / unit),
  );
  return { dimension, cornersPerFace, vertices: rimVertices, corners: caps };
}

/** Where each open edge starts and ends, as often as it is open. */
function rimOf({ corners, edges, directions }: Topology, balances: Int32Array): Int32Array {
  const left = balances.slice();
  const rim = new Int32Array(2 * balances.reduce((sum, balance) => sum + Math.abs(balance), 0));
  for (let side = 0, at = 0; side < edges.length; side++) {
    const edge = edges[side];
    for (; edge >= 0 && left[edge] !== 0; left[edge] -= Math.sign(left[edge])) {
      const isAlong = left[edge] * directions[side] > 0;
      rim[at++] = corners[isAlong ? side : nextCorner(side)];
      rim[at++] = corners[isAlong ? nextCorner(side) : side];
    }
  }
  return rim;
}

/** Real holes are better filled than zipped, so this takes the round that leaves the least area. */
function closeRim(rim: Int32Array, points: Float64Array): Int32Array {
  const vertexCount = points.length / 3;
  const swept = new Growable(Int32Array);
  const sweep = (a: number, b: number, c: number): void => {
    if (a === b || b === c || c === a) return;
    swept.push(a);
    swept.push(b);
    swept.push(c);
  };
  let best = { area: Infinity, swept: 0, fill: rim };
  let sweptArea = 0;
  for (let round = 0, cell = firstCell(rim, points, 3); sweptArea < best.area; round++, cell *= 2) {
    const fill = fillLoops(rim, vertexCount);
    const area = sweptArea + areaOf(fill, points);
    if (area < best.area) best = { area, swept: swept.length, fill };
    const moved = gathered(rim, points, 3, cell, round);
    const before = swept.length;
    for (let from = 0, to = 1; to < rim.length; from += 2, to += 2) {
      sweep(rim[to], rim[from], moved[from]);
      sweep(rim[to], moved[from], moved[to]);
    }
    sweptArea += areaOf(swept.toArray().subarray(before), points);
    rim = cancelled(moved, vertexCount);
  }
  swept.length = best.swept;
  swept.append(best.fill);
  return swept.toArray().slice();
}

/** In 2-D the rim is the ends of lines. `arrivals` counts those that end at a vertex less those that start. */
function joinEnds(arrivals: Int32Array, points: Float64Array, cell: number): number[] {
  const caps: number[] = [];
  let ends = arrivals.map((_, vertex) => vertex);
  for (let round = 0; ends.length > 0; round++, cell *= 2) {
    ends = ends.filter((vertex) => arrivals[vertex] !== 0);
    gathered(ends, points, 2, cell, round).forEach((to, at) => {
      const from = ends[at];
      if (from === to) return;
      for (let copy = 0; copy < Math.abs(arrivals[from]); copy++)
        caps.push(arrivals[from] > 0 ? from : to, arrivals[from] > 0 ? to : from);
      arrivals[to] += arrivals[from];
      arrivals[from] = 0;
    });
  }
  return caps;
}

function firstCell(edges: Int32Array, points: Float64Array, dimension: number): number {
  const lengths = new Float64Array(LENGTH_SAMPLES).map((_, sample) => {
    const edge = 2 * Math.floor((spread(sample, 0) * edges.length) / 2);
    let squared = 0;
    for (let axis = 0; axis < dimension; axis++)
      squared +=
        (points[dimension * edges[edge] + axis] - points[dimension * edges[edge + 1] + axis]) ** 2;
    return Math.sqrt(squared);
  });
  return Math.max(LEAST_CELL, FIRST_CELL * lengths.sort()[Math.floor(LENGTH_SAMPLES / 10)]);
}

/** Each vertex of a list as the first that shares its cell. The grid shifts from round to round. */
function gathered(
  list: Int32Array,
  points: Float64Array,
  dimension: number,
  cell: number,
  round: number,
): Int32Array {
  const cells = new Float64Array(dimension * list.length);
  for (let axis = 0; axis < dimension; axis++) {
    const shift = spread(round, axis);
    for (let at = 0; at < list.length; at++)
      cells[dimension * at + axis] = Math.floor(points[dimension * list[at] + axis] / cell + shift);
  }
  return firstRowsOf(cells, dimension)?.map((first) => list[first]) ?? list;
}

/** A rim without the edges that have no length, or that another runs back along. */
function cancelled(rim: Int32Array, vertexCount: number): Int32Array {
  const [lows, highs] = [0, 0].map(() => new Int32Array(rim.length / 2));
  for (let edge = 0; edge < lows.length; edge++) {
    const from = rim[2 * edge];
    const to = rim[2 * edge + 1];
    lows[edge] = from === to ? -1 : Math.min(from, to);
    highs[edge] = Math.max(from, to);
  }
  const { numbers, count } = numberPairs(lows, highs, vertexCount);
  const wayOf = (edge: number): number => Math.sign(rim[2 * edge + 1] - rim[2 * edge]);
  const balances = new Int32Array(count);
  for (let edge = 0; edge < lows.length; edge++) {
    if (numbers[edge] >= 0) balances[numbers[edge]] += wayOf(edge);
  }
  const left: number[] = [];
  for (let edge = 0; edge < lows.length; edge++) {
    if (numbers[edge] < 0 || balances[numbers[edge]] * wayOf(edge) <= 0) continue;
    balances[numbers[edge]] -= wayOf(edge);
    left.push(rim[2 * edge], rim[2 * edge + 1]);
  }
  return new Int32Array(left);
}

/** Twice that of the triangles with these corners. */
function areaOf(corners: Int32Array, points: Float64Array): number {
  let area = 0;
  for (let at = 0; at < corners.length; at += 3) {
    const [a, b, c] = [3 * corners[at], 3 * corners[at + 1], 3 * corners[at + 2]];
    let squared = 0;
    for (let x = 0, y = 2; x < 3; y = x++) {
      const forwards = (points[b + x] - points[a + x]) * (points[c + y] - points[a + y]);
      const backwards = (points[b + y] - points[a + y]) * (points[c + x] - points[a + x]);
      squared += (forwards - backwards) ** 2;
    }
    area += Math.sqrt(squared);
  }
  return area;
}
