import type { FlatFaces } from '../../arguments/mesh.ts';
import { endOfSide, type Edges } from './edges.ts';

/**
 * What lies across each side of each triangle, as a row in a table of normals. The faces come first.
 * One row of zeros follows, for sides with no partner, and then a row for each crowded edge, which
 * has more than two faces.
 */
export interface FacePairs {
  /** How many pairs of triangles share an edge. One that names a vertex twice is in no pair. */
  readonly count: number;
  readonly rowCount: number;
  readonly rowAcross: Int32Array;
  /** Across to a face, −1 if the two run opposite ways. On a crowded edge, −1 if this runs down it. */
  readonly signAcross: Int8Array;
  readonly crowdedSides: readonly number[];
}

export function pairFaces(faces: FlatFaces, { ends, edgeOfSide }: Edges): FacePairs {
  const sideCount = faces.cornersPerFace === 3 ? edgeOfSide.length : 0;
  const facesOnEdge = new Int32Array(ends.length / 2);
  const isPaired = new Uint8Array(sideCount);
  let count = 0;
  for (let first = 0; first < sideCount; first += 3) {
    if (Math.min(edgeOfSide[first], edgeOfSide[first + 1], edgeOfSide[first + 2]) < 0) continue;
    for (let side = first; side < first + 3; side++) {
      isPaired[side] = 1;
      count += facesOnEdge[edgeOfSide[side]]++;
    }
  }

  const zeroRow = sideCount / 3;
  const rowAcross = new Int32Array(sideCount).fill(zeroRow);
  const signAcross = new Int8Array(sideCount);
  const crowdedSides: number[] = [];
  const firstSideOn = new Int32Array(facesOnEdge.length).fill(-1);
  let rowCount = zeroRow + 1;
  for (let side = 0; side < sideCount; side++) {
    if (!isPaired[side]) continue;
    const edge = edgeOfSide[side];
    const other = firstSideOn[edge];
    if (other < 0) firstSideOn[edge] = side;
    signAcross[side] = Math.sign(endOfSide(faces, side) - faces.corners[side]);
    if (facesOnEdge[edge] > 2) {
      rowAcross[side] = other < 0 ? rowCount++ : rowAcross[other];
      crowdedSides.push(side);
    } else if (other >= 0) {
      rowAcross[side] = Math.floor(other / 3);
      rowAcross[other] = Math.floor(side / 3);
      signAcross[side] = signAcross[other] *= signAcross[side];
    }
  }
  return { count, rowCount, rowAcross, signAcross, crowdedSides };
}
