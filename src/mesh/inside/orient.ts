/** Repairs a mesh whose faces are doubled, or do not all turn one way. The rest is left as it is. */
import type { Surface } from '../../../kernels/reference/mesh/surface.ts';
import { planesOf, type FacePlanes } from '../face-planes.ts';
import { mergeDoubledPolygons } from './doubled-polygons.ts';
import { EscapingRays } from './escaping-rays.ts';
import { findFins, findWalls } from './fins-and-walls.ts';
import { findPatches, type Patches } from './patches.ts';
import { balancesOf, topologyOf, type Topology } from './topology.ts';

export interface Orientation {
  readonly topology: Topology;
  /** How many times each face counts in the winding number. Below 0, it counts reversed. */
  readonly weights: Int32Array;
  /** For each first copy, 1 or −1: the sign of its weight, or of its patch's where that is 0. */
  readonly turns: Int8Array;
}

/** A side is enclosed if at most this many rays escape from it for each that does from the other. */
const MOST_LEAK = 0.4;
/** Three quarters of a patch's area, less the other quarter. */
const CLEAR_MAJORITY = 0.5;
/** Patches share this many rays, within the limits for each. */
const RAYS = { all: 2 ** 14, least: 16, most: 256 };

export function orient(surface: Surface): Orientation {
  const given = topologyOf(surface);
  const turns = new Int8Array(given.weights.length).fill(1);
  if (given.isSimple) return { topology: given, weights: given.weights, turns };
  const first = findPatches(given);
  const topology = mergeDoubledPolygons(given, first);
  const patches = topology === given ? first : findPatches(topology);
  topology.weights.forEach(
    (weight, face) => (turns[face] = Math.sign(weight) || patches.turns[face]),
  );
  const orientation = { topology, weights: topology.weights.slice(), turns };
  repair(surface, patches, orientation);
  return orientation;
}

function repair(surface: Surface, patches: Patches, orientation: Orientation): void {
  const { topology, weights, turns } = orientation;
  const balances = balancesOf(topology, weights);
  const isDoubled = (faces: number[]): boolean => faces.every((face) => weights[face] === 0);
  let suspects = patches.lists.filter((faces) => !isSound(faces, patches, topology, balances));
  const fins = findFins(suspects.filter(isDoubled), topology, balances);
  suspects = suspects.filter((faces) => !fins.has(faces));
  if (suspects.length === 0) return;
  const planes = planesOf(surface);
  // In a closed mesh every suspect is doubled.
  if (balances.every((balance) => balance === 0)) {
    const walls = findWalls(suspects, surface, planes);
    suspects = suspects.filter((faces) => !walls.has(faces));
    if (suspects.length === 0) return;
  }

  const rays = new EscapingRays(planes, surface.order);
  const count = Math.min(RAYS.most, Math.max(RAYS.least, Math.floor(RAYS.all / suspects.length)));
  const turnPatch = (faces: number[], way: number, cancels: boolean): void => {
    for (const face of faces) {
      turns[face] = way * patches.turns[face];
      if (!cancels) weights[face] = turns[face];
    }
  };
  const facingOut: number[][] = [];
  for (const faces of suspects) {
    const { front, back } = rays.count(faces, patches.turns, count);
    const majority = majorityOf(faces, weights, patches, planes);
    // The rays must be certain to overrule a clear majority, as on a pit in terrain.
    const leak = Math.abs(majority) > CLEAR_MAJORITY ? 0 : MOST_LEAK;
    if (front !== back && Math.min(front, back) <= leak * Math.max(front, back)) {
      turnPatch(faces, Math.sign(front - back), false);
      facingOut.push(faces);
    } else turnPatch(faces, Math.sign(majority) || 1, isDoubled(faces));
  }
  // In a mesh that is inside out, the repaired patches must be so too.
  if (facingOut.length === 0 || signedVolume(planes, weights) >= 0) return;
  for (const face of facingOut.flat()) weights[face] = turns[face] *= -1;
}

/** Whether all the faces of a patch count alike, and it disagrees with no other along its rim. */
function isSound(
  faces: number[],
  { turns }: Patches,
  { dimension, edges, across, weights }: Topology,
  balances: Int32Array,
): boolean {
  const expected = weights[faces[0]];
  return faces.every((face) => {
    for (let side = dimension * face; side < dimension * (face + 1); side++) {
      if (across[side] < 0 && Math.abs(balances[edges[side]]) > 1) return false;
    }
    return expected !== 0 && weights[face] * turns[face] === expected;
  });
}

/** The share of a patch's area that turns as its first face does, less the share that does not. */
function majorityOf(
  faces: number[],
  weights: Int32Array,
  { turns }: Patches,
  { areas }: FacePlanes,
): number {
  let [lead, total] = [0, 0];
  for (const face of faces) {
    lead += Math.sign(weights[face]) * turns[face] * areas[face];
    total += areas[face];
  }
  return lead / total || 0;
}

/** A multiple of it, measured from the centre of area, so that holes count for little. */
function signedVolume(planes: FacePlanes, weights: Int32Array): number {
  const { dimension, corners, points, normals, areas } = planes;
  let volume = 0;
  for (let axis = 0; axis < dimension; axis++) {
    let [area, moment, flux, product] = [0, 0, 0, 0];
    weights.forEach((weight, face) => {
      const x = points[3 * corners[dimension * face] + axis] - points[3 * corners[0] + axis];
      const own = weight * areas[face] * normals[3 * face + axis];
      area += areas[face];
      moment += areas[face] * x;
      flux += own;
      product += own * x;
    });
    volume += product - (flux * moment) / area;
  }
  return volume;
}
