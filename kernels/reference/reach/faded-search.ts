import { SEARCH_SLACK } from '../mesh/layout.ts';
import { shrinkOfBound } from '../ties/tie-root.ts';
import type { Ties } from '../ties/ties.ts';
import { walk } from '../tree/walk.ts';
import { Fade, type Faded } from './fade.ts';
import { arrangeReaches, type Reaches, type ReachTree } from './reach-tree.ts';

const FIRST_CROWD = 64;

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
  let [level, crowd] = [Infinity, FIRST_CROWD];
  const bound = (): number =>
    Math.min(level, fade.rhoAt(ties.nearestSquared) * ties.nearestSquared);
  const offer = (site: number): void => {
    work.sites++;
    ties.offer(site, at(site).g, fade.rhoAt(ties.nearestSquared));
    if (ties.count < crowd) return;
    // Adding a site only lowers T, so the level of the ties so far bounds the search.
    [level, crowd] = [bound(), 2 * crowd];
    const depths = ties.squared.slice(0, ties.count).map((g) => Math.max(0, 1 - g / level));
    const [v3, v4] = [3, 4].map((power) => depths.reduce((sum, v) => sum + v ** power, 0));
    level *= shrinkOfBound(fade.rhoAt(ties.nearestSquared), v3, v4);
  };
  ties.clear();
  walk(tree, {
    get bound() {
      return SEARCH_SLACK * bound();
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
