/** Decides how far each site or face reaches. docs/how-it-works.md#reach has the argument. */
import type { Reaches } from '../../kernels/reference/reach/reach-tree.ts';
import type { Steps } from '../../kernels/reference/steps.ts';
import type { FlatPoints } from '../arguments/points.ts';
import { coverLevels } from './cover.ts';

/** With no more sites or faces than this, nothing fades. */
const FEW_SITES = 4096;
const MIN_EPSILON = 1e-5;
/** Sites begin to fade where a run of the first length ties at most places, or of the second at any. */
export const USUAL_RUN = 64;
const LONGEST_RUN = 2048;
/** In a smaller cloud even this many ties are soon blended, and a wide blend lets descent settle. */
const LARGE_CLOUD = 2 ** 16;
const SMALLER_CLOUD_RUN = 1024;
/** The shortest reach is at least this share of the extent, so that levels fit in a byte. */
const LEAST_SHARE = 2 ** -200;
/** Its square must be a normal number. */
export const LEAST_REACH = 1e-140;

/** β: at the distance D where a site fades, a stand-in has f within β·D² of its own. */
export function coverBudget(epsilon: number): number {
  return epsilon / (1 + epsilon);
}

export function needsReaches(size: number, epsilon: number): boolean {
  return size > FEW_SITES && epsilon >= MIN_EPSILON;
}

/** For distinct sites in tree order, in up to three dimensions. */
export function* findReaches(sites: FlatPoints<Float64Array>, epsilon: number): Steps<Reaches> {
  const isLarge = sites.data.length / sites.dimension >= LARGE_CLOUD;
  const shortest = shortestReach(sites, epsilon, isLarge ? USUAL_RUN : SMALLER_CLOUD_RUN);
  return {
    shortest,
    levels: yield* coverLevels(sites, gapsToNeighbors(sites), shortest, coverBudget(epsilon)),
  };
}

/** From a distance d, a flat patch of radius √(2ε)·d ties. Each point stands for `stride` sites. */
export function shortestReach(
  points: FlatPoints<Float64Array>,
  epsilon: number,
  run: number,
  stride = 1,
): number {
  const usual = radiiOfRuns(points, run / stride).sort();
  const [tightest] = radiiOfRuns(points, LONGEST_RUN / stride).sort();
  const [whole] = radiiOfRuns(points, points.data.length / points.dimension);
  const radius = Math.max(LEAST_SHARE * whole, Math.min(usual[usual.length >> 1], tightest));
  return Math.max(LEAST_REACH, radius / Math.sqrt(2 * epsilon));
}

/** Half the diagonal of the box around each whole run of points. */
function radiiOfRuns({ data, dimension }: FlatPoints<Float64Array>, run: number): Float64Array {
  return new Float64Array(Math.floor(data.length / dimension / run)).map((_, place) => {
    let diagonal = 0;
    for (let axis = 0; axis < dimension; axis++) {
      let [low, high] = [Infinity, -Infinity];
      const end = (place + 1) * run * dimension;
      for (let at = place * run * dimension + axis; at < end; at += dimension) {
        if (data[at] < low) low = data[at];
        if (data[at] > high) high = data[at];
      }
      diagonal += (high - low) * (high - low);
    }
    return Math.sqrt(diagonal) / 2;
  });
}

/** How far each point is from the nearer of its two neighbors in the list, along their longest axis. */
export function gapsToNeighbors({ data, dimension }: FlatPoints<Float64Array>): Float64Array {
  const gaps = new Float64Array(data.length / dimension).fill(Infinity);
  for (let point = 1, at = dimension; point < gaps.length; point++) {
    let gap = 0;
    for (const end = at + dimension; at < end; at++)
      gap = Math.max(gap, Math.abs(data[at] - data[at - dimension]));
    gaps[point] = gap;
    gaps[point - 1] = Math.min(gaps[point - 1], gap);
  }
  return gaps;
}
