import type { Patches } from './patches.ts';
import { joinSides, type Topology } from './topology.ts';

/**
 * The two sides of a doubled polygon are often cut into different triangles. This makes those of the
 * later side copies of the first's, and returns the same topology if there is no such polygon.
 */
export function mergeDoubledPolygons(topology: Topology, { lists, turns }: Patches): Topology {
  const { dimension, edges, directions, across } = topology;
  if (dimension === 2) return topology;
  const firstCopies = topology.firstCopies.slice();
  const weights = topology.weights.slice();
  const byOutline = new Map<string, { faces: number[]; way: number }>();
  let hasMerged = false;
  for (const faces of lists) {
    if (faces.length < 2 || faces.some((face) => weights[face] !== turns[face])) continue;
    const outline: number[] = [];
    for (const face of faces) {
      for (let side = 3 * face; side < 3 * face + 3; side++) {
        if (across[side] < 0) outline.push(side);
      }
    }
    // With any other number of sides, the patch has a vertex or a hole inside it.
    if (outline.length !== faces.length + 2) continue;
    outline.sort((a, b) => edges[a] - edges[b]);
    const key = outline.map((side) => edges[side]).join();
    const way = directions[outline[0]] * turns[Math.floor(outline[0] / 3)];
    const first = byOutline.get(key);
    if (!first) {
      byOutline.set(key, { faces, way });
      continue;
    }
    hasMerged = true;
    faces.forEach((face, at) => {
      const kept = (firstCopies[face] = first.faces[at]);
      weights[kept] += turns[kept] * way * first.way;
      weights[face] = 0;
    });
  }
  if (!hasMerged) return topology;
  return { ...topology, firstCopies, weights, across: joinSides(topology, firstCopies).across };
}
