import type { FloatArray } from '../../kernels/reference/queries.ts';
import { runToEnd } from '../../kernels/reference/steps.ts';
import type { SiteTree } from '../../kernels/reference/tree/site-tree.ts';
import { onEngine, type CallScope } from '../../kernels/runtime/call-scope.ts';
import { buildTree } from '../../kernels/runtime/memory/site-trees.ts';

/** The tree over the distinct rows of `values`, of which there is at least one, all finite. */
export function buildSiteTree(values: FloatArray | readonly number[], dimension: number): SiteTree {
  const data = ArrayBuffer.isView(values) ? values : Float64Array.from(values);
  const build = (scope?: CallScope): SiteTree =>
    runToEnd(buildTree(scope, { data, dimension })).tree;
  return onEngine(dimension, build, build);
}
