import type { Topology } from './topology.ts';

/** The sets of faces that are joined across edges which have just two. */
export interface Patches {
  /** The first copies in each, in the mesh's order. */
  readonly lists: readonly number[][];
  /** −1 for a face that must be reversed to agree with the first of its patch, and otherwise 1. */
  readonly turns: Int8Array;
}

/**
 * Neighbours that agree already are joined first. So a patch that cannot be oriented, as a scan with
 * one twisted handle, keeps its seam where it was.
 */
export function findPatches(topology: Topology): Patches {
  const { dimension, directions, firstCopies, weights, across } = topology;
  // A forest, in which a face's turn is relative to its parent.
  const parents = weights.map((_, face) => face);
  const turns = new Int8Array(weights.length).fill(1);
  const rootOf = (face: number): number => {
    let root = face;
    let turn = 1;
    for (; parents[root] !== root; root = parents[root]) turn *= turns[root];
    for (let at = face, next; at !== root; at = next) {
      next = parents[at];
      const own = turns[at];
      parents[at] = root;
      turns[at] = turn;
      turn *= own;
    }
    return root;
  };
  for (const agreeing of [true, false]) {
    for (let side = 0; side < across.length; side++) {
      if (across[side] < side) continue;
      const a = Math.floor(side / dimension);
      const b = Math.floor(across[side] / dimension);
      const turn = -directions[side] * directions[across[side]];
      if (turn * weights[a] * weights[b] > 0 !== agreeing) continue;
      const rootA = rootOf(a);
      const rootB = rootOf(b);
      if (rootA === rootB) continue;
      const later = Math.max(rootA, rootB);
      turns[later] = turn * turns[a] * turns[b];
      parents[later] = Math.min(rootA, rootB);
    }
  }
  const lists: number[][] = [];
  const listAt = new Int32Array(weights.length);
  for (let face = 0; face < weights.length; face++) {
    if (firstCopies[face] !== face) continue;
    const root = rootOf(face);
    if (root === face) listAt[face] = lists.push([]) - 1;
    lists[listAt[root]].push(face);
  }
  return { lists, turns };
}
