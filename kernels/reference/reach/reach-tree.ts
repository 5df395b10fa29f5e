/**
 * Reaches, arranged for a search of a tree of sites or faces. A node on every other level holds the few
 * longest-reaching sites under it. A search measures those, and skips a child where all the rest have faded.
 */
import { LEAF_SIZE, leafCountFor, nodeStart } from '../tree/site-tree.ts';
import { ENDLESS } from './formulas.ts';

/** Any levels give a field that keeps the contract. Good ones make it fast. */
export interface Reaches {
  readonly shortest: number;
  /** In tree order. The reach is `shortest`·2^level, or endless at `LAST_LEVEL`. */
  readonly levels: Uint8Array;
}

export const LAST_LEVEL = 255;

export interface ReachTree {
  readonly size: number;
  readonly leafCount: number;
  readonly shortest: number;
  /** For each site: its reach, negated if a node holds it. */
  readonly reaches: Float64Array;
  /** For each node: the longest reach under it that no node above it holds. */
  readonly longest: Float64Array;
  /** The sites that a node holds. */
  readonly held: ReadonlyMap<number, readonly number[]>;
}

/** Lengths come out divided by `unit`. */
export function arrangeReaches({ shortest, levels }: Reaches, unit = 1): ReachTree {
  const shape = { size: levels.length, leafCount: leafCountFor(levels.length) };
  const ofLevel = Float64Array.from({ length: LAST_LEVEL + 1 }, (_, level) =>
    level < LAST_LEVEL ? Math.min(ENDLESS, (shortest / unit) * 2 ** level) : ENDLESS,
  );
  const reaches = new Float64Array(shape.size);
  const longest = new Float64Array(2 * shape.leafCount);
  const held = new Map<number, number[]>();
  const lowest = Math.clz32(2 * shape.leafCount - 1);
  const long: number[] = [];
  for (let site = 0; site < shape.size; site++) {
    reaches[site] = ofLevel[levels[site]];
    if (levels[site] > 0) long.push(site);
  }
  /** `sites` are those under the node that are not yet held, but for the many of level 0. */
  const arrange = (node: number, sites: number[]): void => {
    const top = sites.reduce((most, site) => Math.max(most, levels[site]), 0);
    longest[node] = ofLevel[top];
    if (node >= shape.leafCount) return;
    if (top > 0 && (Math.clz32(node) - lowest) % 2 === 0) {
      const rest = ninthLevel(sites, levels);
      const own = sites.filter((site) => levels[site] > rest);
      if (own.length > 0) held.set(node, own);
      for (const site of own) reaches[site] *= -1;
      sites = sites.filter((site) => levels[site] <= rest);
    }
    const middle = nodeStart(shape, 2 * node + 1);
    let split = 0;
    while (split < sites.length && sites[split] < middle) split++;
    arrange(2 * node, sites.slice(0, split));
    arrange(2 * node + 1, sites.slice(split));
  };
  arrange(1, long);
  return { ...shape, shortest: shortest / unit, reaches, longest, held };
}

/** The highest level among some sites that no longer fits in a block with those above it. */
function ninthLevel(sites: readonly number[], levels: Uint8Array): number {
  const highest = new Array<number>(LEAF_SIZE + 1).fill(0);
  for (const site of sites) {
    let at = LEAF_SIZE;
    if (levels[site] <= highest[at]) continue;
    for (; at > 0 && highest[at - 1] < levels[site]; at--) highest[at] = highest[at - 1];
    highest[at] = levels[site];
  }
  return highest[LEAF_SIZE];
}
