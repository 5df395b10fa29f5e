import { nodeEnd, nodeStart, type SiteTree } from './site-tree.ts';

/** A search for what lies nearer than a bound, which falls as sites are seen. */
export interface Search {
  readonly bound: number;
  /** Never above the distance to a site in the node. */
  distanceToNode(node: number): number;
  visit(site: number): void;
  /** Called for each inner node, before its children are measured. */
  enter?(node: number): void;
}

/** Depth first, nearer child first, skipping each box that is no nearer than the bound. */
export function walk(tree: Pick<SiteTree, 'size' | 'leafCount'>, search: Search, node = 1): void {
  if (node >= tree.leafCount) {
    for (let site = nodeStart(tree, node), end = nodeEnd(tree, node); site < end; site++)
      search.visit(site);
    return;
  }
  search.enter?.(node);
  const left = search.distanceToNode(2 * node);
  const right = search.distanceToNode(2 * node + 1);
  const nearer = right < left ? 2 * node + 1 : 2 * node;
  if (Math.min(left, right) < search.bound) walk(tree, search, nearer);
  if (Math.max(left, right) < search.bound) walk(tree, search, nearer ^ 1);
}
