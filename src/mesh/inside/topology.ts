/**
 * How faces join. A side is one face's use of an edge, and has the number of the corner that it starts
 * at. In 2-D the edges are the vertices, and a segment's sides are its two ends.
 */
import type { FaceList } from '../../../kernels/reference/mesh/surface.ts';
import { runToEnd } from '../../../kernels/reference/steps.ts';
import { distinctRows } from '../../../kernels/reference/tree/distinct-rows.ts';
import { nextRow } from '../../../kernels/reference/tree/site-tree.ts';
import { numberPairs, type Numbering } from './number-pairs.ts';

export interface Topology {
  readonly dimension: number;
  /** Each corner as the first vertex at its place, so that a seam is no hole. */
  readonly corners: Int32Array;
  /** The edge of each side, or −1 on a face with two corners at one place. */
  readonly edges: Int32Array;
  readonly edgeCount: number;
  /** 1 if a side runs up its edge, from the lower vertex number, and −1 if it runs down. */
  readonly directions: Int8Array;
  /** The first face on the same corners as each face, or −1 if two of those are at one place. */
  readonly firstCopies: Int32Array;
  /** For a first copy, how many copies turn as it does, less those that do not. Otherwise 0. */
  readonly weights: Int32Array;
  /** The other side of an edge that exactly two first copies share, and otherwise −1. */
  readonly across: Int32Array;
  /** Whether no face is doubled, and no edge has more than two faces or two that disagree. */
  readonly isSimple: boolean;
}

type Sides = Pick<Topology, 'dimension' | 'edges' | 'edgeCount' | 'directions'>;

/** For each row, the first with the same coordinates. Nothing if all differ. */
export function firstRowsOf(data: Float64Array, dimension: number): Int32Array | undefined {
  const distinct = runToEnd(distinctRows(data, dimension));
  if (distinct.repeats.length === 0) return undefined;
  const firsts = new Int32Array(distinct.repeats.length);
  for (const first of distinct.rows) {
    for (let row = first; row >= 0; row = nextRow(distinct, row)) firsts[row] = first;
  }
  return firsts;
}

/** The corner at which a triangle's side ends. */
export function nextCorner(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

export function topologyOf(mesh: FaceList): Topology {
  const { dimension } = mesh;
  const firsts = firstRowsOf(mesh.vertices, dimension);
  const corners = firsts ? mesh.corners.map((vertex) => firsts[vertex]) : mesh.corners;
  const vertexCount = mesh.vertices.length / dimension;
  const directions = new Int8Array(corners.length);
  const { numbers: edges, count: edgeCount } = (dimension === 3 ? numberEdges : numberEnds)(
    corners,
    directions,
    vertexCount,
  );
  const sides = { dimension, corners, edges, edgeCount, directions };
  const { firstCopies, weights, hasCopies } = findCopies(sides);
  const { across, agree } = joinSides(sides, firstCopies);
  return { ...sides, firstCopies, weights, across, isSimple: agree && !hasCopies };
}

/** They `agree` if no edge has more than two, or two that run the same way. */
export function joinSides(
  { dimension, edges, edgeCount, directions }: Sides,
  firstCopies: Int32Array,
): { across: Int32Array; agree: boolean } {
  const across = new Int32Array(edges.length).fill(-1);
  const firstSides = new Int32Array(edgeCount);
  const uses = new Int32Array(edgeCount);
  let agree = true;
  for (let face = 0; face < firstCopies.length; face++) {
    if (firstCopies[face] !== face) continue;
    for (let side = dimension * face; side < dimension * (face + 1); side++) {
      const edge = edges[side];
      const first = firstSides[edge];
      const count = ++uses[edge];
      if (count === 1) firstSides[edge] = side;
      else if (count === 2) {
        across[side] = first;
        across[first] = side;
        if (directions[side] === directions[first]) agree = false;
      } else if (count === 3) {
        across[across[first]] = -1;
        across[first] = -1;
        agree = false;
      }
    }
  }
  return { across, agree };
}

/** For each edge, the weight of the faces that run up it less that of those that run down. */
export function balancesOf(topology: Topology, weights: Int32Array): Int32Array {
  const { dimension, edges, edgeCount, directions } = topology;
  const balances = new Int32Array(edgeCount);
  for (let face = 0; face < weights.length; face++) {
    if (weights[face] === 0) continue;
    for (let side = dimension * face; side < dimension * (face + 1); side++)
      balances[edges[side]] += weights[face] * directions[side];
  }
  return balances;
}

function numberEdges(corners: Int32Array, directions: Int8Array, vertexCount: number): Numbering {
  const lows = new Int32Array(corners.length);
  const highs = new Int32Array(corners.length);
  for (let first = 0; first < corners.length; first += 3) {
    let from = corners[first + 2];
    let isCollapsed = false;
    for (let corner = 0; corner < 3; corner++) {
      const side = first + (corner === 0 ? 2 : corner - 1);
      const to = corners[first + corner];
      const down = (to - from) >> 31;
      directions[side] = down | 1;
      lows[side] = from + ((to - from) & down);
      highs[side] = from + to - lows[side];
      if (from === to) isCollapsed = true;
      from = to;
    }
    if (isCollapsed) lows.fill(-1, first, first + 3);
  }
  return numberPairs(lows, highs, vertexCount);
}

function numberEnds(corners: Int32Array, directions: Int8Array, count: number): Numbering {
  for (let side = 0; side < corners.length; side++) directions[side] = side % 2 === 0 ? -1 : 1;
  return { numbers: corners.map((end, side) => (end === corners[side ^ 1] ? -1 : end)), count };
}

/** A face is known by two of its edges. Its copies turn its way if they run the same way along one. */
function findCopies(
  sides: Sides,
): Pick<Topology, 'firstCopies' | 'weights'> & { hasCopies: boolean } {
  const { dimension, edges, edgeCount, directions } = sides;
  const faceCount = edges.length / dimension;
  const [lowest, highest, ways] = [0, 0, 0].map(() => new Int32Array(faceCount));
  for (let face = 0; face < faceCount; face++) {
    let low = dimension * face;
    let high = low;
    for (let side = low + 1; side < dimension * (face + 1); side++) {
      if (edges[side] < edges[low]) low = side;
      if (edges[side] > edges[high]) high = side;
    }
    lowest[face] = edges[low];
    highest[face] = edges[high];
    ways[face] = directions[low];
  }
  const { numbers, count } = numberPairs(lowest, highest, edgeCount);
  const firstOf = new Int32Array(count).fill(-1);
  const weights = new Int32Array(faceCount);
  let hasCopies = false;
  for (let face = 0; face < faceCount; face++) {
    if (numbers[face] < 0) continue;
    if (firstOf[numbers[face]] < 0) firstOf[numbers[face]] = face;
    else hasCopies = true;
    const first = (numbers[face] = firstOf[numbers[face]]);
    weights[first] += ways[face] * ways[first];
  }
  return { firstCopies: numbers, weights, hasCopies };
}
