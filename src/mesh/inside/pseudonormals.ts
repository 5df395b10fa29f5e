/** Angle-weighted pseudonormals, from Bærentzen and Aanæs (2005). */
import { pseudonormalAt } from '../../../kernels/reference/mesh/formulas.ts';
import type { FaceList } from '../../../kernels/reference/mesh/surface.ts';
import { planesOf, type FacePlanes } from '../face-planes.ts';
import type { Orientation } from './orient.ts';
import { nextCorner } from './topology.ts';

/** For each face, those of its corners, of its edges and of itself. Doubled faces count once. */
export function pseudonormalsOf(mesh: FaceList, { topology, turns }: Orientation): Float32Array {
  const { dimension, corners, edges, edgeCount, firstCopies } = topology;
  const planes = planesOf(mesh);
  const { normals, areas } = planes;
  const atVertices = new Float64Array(planes.points.length);
  const atEdges = new Float64Array(3 * edgeCount);
  const isEdgeKnown = new Uint8Array(edgeCount);
  for (let face = 0; face < turns.length; face++) {
    if (firstCopies[face] !== face || areas[face] === 0) continue;
    for (let side = dimension * face; side < dimension * (face + 1); side++) {
      const angle = dimension === 3 ? angleAt(planes, side) : 1;
      isEdgeKnown[edges[side]] = 1;
      for (let axis = 0; axis < dimension; axis++) {
        const normal = turns[face] * normals[3 * face + axis];
        atVertices[3 * corners[side] + axis] += angle * normal;
        atEdges[3 * edges[side] + axis] += normal;
      }
    }
  }

  const table = new Float32Array(pseudonormalAt(dimension, turns.length, 1));
  for (let face = 0; face < turns.length; face++) {
    const add = (part: number, vectors: Float64Array, row: number, turn = 1): void => {
      const to = pseudonormalAt(dimension, face, part);
      for (let axis = 0; axis < dimension; axis++)
        table[to + axis] += turn * vectors[3 * row + axis];
    };
    // A face with no area has only its corners to go by.
    const addOwn = (part: number): void => {
      const first = firstCopies[face];
      if (first >= 0 && areas[first] > 0) return add(part, normals, first, turns[first]);
      for (let corner = 0; corner < dimension; corner++) {
        if ((part >> corner) & 1) add(part, atVertices, corners[dimension * face + corner]);
      }
    };
    addOwn(2 ** dimension - 1);
    for (let corner = 0, side = dimension * face; corner < dimension; corner++, side++) {
      add(1 << corner, atVertices, corners[side]);
      if (dimension === 2) continue;
      const edge = (1 << corner) | (1 << nextCorner(corner));
      if (edges[side] >= 0 && isEdgeKnown[edges[side]]) add(edge, atEdges, edges[side]);
      else addOwn(edge);
    }
  }
  return table;
}

/** A triangle's angle at the corner where a side starts. */
function angleAt({ corners, points, areas }: FacePlanes, side: number): number {
  const a = 3 * corners[side];
  const b = 3 * corners[nextCorner(side)];
  const c = 3 * corners[nextCorner(nextCorner(side))];
  let dot = 0;
  for (let axis = 0; axis < 3; axis++)
    dot += (points[b + axis] - points[a + axis]) * (points[c + axis] - points[a + axis]);
  return Math.atan2(2 * areas[Math.floor(side / 3)], dot);
}
