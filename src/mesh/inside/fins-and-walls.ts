/** Of the patches that are doubled back to back, those that should cancel, as far as shows without rays. */
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import type { FacePlanes } from '../face-planes.ts';
import { Probes } from './probes.ts';
import type { Topology } from './topology.ts';

const MOST_WALL_PROBES = 64;

/**
 * In a mesh that is mostly not doubled, those that would open it where it is closed. Rays would misjudge
 * them: one side of a fin in a crease never sees out.
 */
export function findFins(
  doubled: number[][],
  topology: Topology,
  balances: Int32Array,
): Set<number[]> {
  const { dimension, edges, edgeCount, weights } = topology;
  const isClosedAt = new Uint8Array(edgeCount).fill(+balances.every((balance) => balance === 0));
  let counted = 0;
  for (let face = 0; face < weights.length; face++) {
    if (weights[face] === 0) continue;
    counted++;
    for (let side = dimension * face; side < dimension * (face + 1); side++)
      isClosedAt[edges[side]] = +(balances[edges[side]] === 0);
  }
  if (2 * counted <= weights.length) return new Set();
  const ownEdges = doubled.map((faces) =>
    faces.flatMap((face) => [...edges.subarray(dimension * face, dimension * (face + 1))]),
  );
  const uses = new Int32Array(edgeCount);
  for (const edge of ownEdges.flat()) uses[edge]++;
  const opens = (edge: number): boolean => uses[edge] === 1 && isClosedAt[edge] === 1;
  return new Set(doubled.filter((_, at) => ownEdges[at].some(opens)));
}

/** In a closed mesh, those that are inside it already. */
export function findWalls(
  doubled: number[][],
  surface: Surface,
  planes: FacePlanes,
): Set<number[]> {
  const probes = new Probes(planes);
  const ends = doubled.map((faces) => {
    probes.addBeside(faces, Math.min(MOST_WALL_PROBES, Math.ceil(faces.length / 2)), [1]);
    return probes.count;
  });
  const windings = probes.windingsIn({ faces: surface });
  return new Set(
    doubled.filter((_, at) => !windings.subarray(ends[at - 1] ?? 0, ends[at]).includes(0)),
  );
}
