import type { Solid } from '../../../kernels/reference/mesh/winding.ts';
import type { FaceList, Surface } from '../../../kernels/reference/mesh/surface.ts';
import { arrangeFaces } from '../../../kernels/runtime/memory/mesh-trees.ts';
import { planesOf } from '../face-planes.ts';
import { findCaps } from './caps.ts';
import type { Orientation } from './orient.ts';
import { Probes } from './probes.ts';
import { balancesOf } from './topology.ts';

const OPENNESS_SAMPLES = 64;

export interface MeshCounts {
  /** Edges, or in 2-D ends, that are still on the rim of a hole after the repair. */
  openEdges: number;
  /** Faces that count as reversed. */
  flippedFaces: number;
  /** Faces that repeat an earlier one, turned either way. */
  doubledFaces: number;
}

export interface RepairedSolid extends Solid<Surface> {
  readonly counts: MeshCounts;
}

/** The faces as they count for the sign, with their caps. They are the surface's own if none changed. */
export function solidOf(surface: Surface, { topology, weights }: Orientation): RepairedSolid {
  const balances = balancesOf(topology, weights);
  const counts = { openEdges: 0, flippedFaces: 0, doubledFaces: 0 };
  let isChanged = false;
  for (let edge = 0; edge < balances.length; edge++) if (balances[edge] !== 0) counts.openEdges++;
  for (let face = 0; face < weights.length; face++) {
    const first = topology.firstCopies[face];
    if (first >= 0 && first !== face) counts.doubledFaces++;
    if (weights[face] * topology.weights[face] < 0) counts.flippedFaces++;
    if (weights[face] !== topology.weights[face]) isChanged = true;
  }
  const arrange = (list: FaceList, role: Surface['role']): Surface => ({
    ...arrangeFaces(list, surface.unit),
    role,
  });
  const caps = counts.openEdges > 0 ? findCaps(surface, topology, balances) : undefined;
  return {
    faces: isChanged ? arrange(weighted(surface, weights), 'solid') : surface,
    caps: caps && arrange(caps, 'caps'),
    counts,
  };
}

/**
 * From 0 for a closed mesh to 1 for a flat sheet. The winding number on the deeper side of a face is 1
 * or more on the first, and ½ on the second. A box with no lid has about 0.3.
 */
export function opennessOf(surface: Surface, solid: RepairedSolid): number {
  if (!solid.caps && solid.counts.doubledFaces === 0) return 0;
  const probes = new Probes(planesOf(surface));
  probes.addBeside(surface.order, OPENNESS_SAMPLES, [1, -1]);
  const windings = probes.windingsIn(solid).map(Math.abs);
  let sum = 0;
  for (let at = 0; at < windings.length; at += 2)
    sum += Math.min(1, Math.max(0, 2 - 2 * Math.max(windings[at], windings[at + 1])));
  return windings.length > 0 ? sum / (windings.length / 2) : 1;
}

/** Each face as many times as it counts, and turned as it does. */
function weighted(mesh: FaceList, weights: Int32Array): FaceList {
  const { dimension, cornersPerFace, vertices } = mesh;
  const count = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const corners = new Int32Array(cornersPerFace * count);
  for (let face = 0, to = 0; face < weights.length; face++) {
    for (let copy = Math.abs(weights[face]); copy > 0; copy--) {
      for (let corner = 0; corner < cornersPerFace; corner++) {
        const from = weights[face] > 0 ? corner : cornersPerFace - 1 - corner;
        corners[to++] = mesh.corners[cornersPerFace * face + from];
      }
    }
  }
  return { dimension, cornersPerFace, vertices, corners };
}
