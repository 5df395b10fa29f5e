import type { Ties } from '../ties/ties.ts';
import { walk } from '../tree/walk.ts';
import { Fade, type Faded } from './fade.ts';
import { arrangeReaches, type Reaches, type ReachTree } from './reach-tree.ts';

/** Covers the rounding of a face's distance against its box's. */
const SLACK = 1 + 1e-8;

/** The squared distances from one point. */
export interface Measure {
  toSite(place: number): number;
  toNode(node: number): number;
}

/** How many of each a search measured. */
export interface Work {
  nodes: number;
  sites: number;
}

const trees = new WeakMap<Reaches, ReachTree>();

/**
 * Finds the ties among sites or faces that fade, whose `squared` is then g. Lengths are in units of `unit`.
 */
export function searchFaded(
  reaches: Reaches,
  rho: number,
  measure: Measure,
  ties: Ties,
  unit = 1,
): Work {
  if (!trees.has(reaches)) trees.set(reaches, arrangeReaches(reaches, unit));
  const tree = trees.get(reaches)!;
  const fade = new Fade(rho, tree.shortest);
  const work = { nodes: 0, sites: 0 };
  const at = (site: number): Faded =>
    fade.apply(measure.toSite(site), Math.abs(tree.reaches[site]));
  const offer = (site: number): void => {
    work.sites++;
    ties.offer(site, at(site).g, fade.rhoAt(ties.nearestSquared));
  };
  ties.clear();
  walk(tree, {
    get bound() {
      return SLACK * fade.rhoAt(ties.nearestSquared) * ties.nearestSquared;
    },
    distanceToNode: (node) => (
      work.nodes++,
      fade.apply(measure.toNode(node), tree.longest[node]).g
    ),
    enter: (node) => tree.held.get(node)?.forEach(offer),
    visit: (site) => tree.reaches[site] > 0 && offer(site),
  });
  ties.finish(fade.rhoAt(ties.nearestSquared));
  ties.fading = { fade, at };
  return work;
}
