import type { Field } from '../../reference/field/field.ts';
import { ellipsoidStride, RING_SITE, RING_STRIDE } from '../../reference/field/layout.ts';
import { rowCountOf, type SiteTree } from '../../reference/tree/site-tree.ts';
import type { CallScope } from '../call-scope.ts';
import { cachedReaches } from './cached-reaches.ts';
import { adoptTree, treeBytes } from './site-trees.ts';

/** A cached index starts with its record, then the box around most of its sites. */
export const CORE_AT = 128;

/** The address of an index's copy in the heap. */
export function cachedField(scope: CallScope, field: Field): number {
  return scope.cached(field, (take) => {
    const { tree, grid, patches, rings } = field;
    const stride = ellipsoidStride(tree.dimension);
    // In the order of the kernels' `Field`.
    const arrays = [
      field.core,
      field.splits,
      field.links,
      field.shrinkBoxes,
      field.leaves,
      patches,
      field.routers,
      rings,
      grid.links,
      grid.origin,
      grid.counts,
      sitesOf(tree, patches, stride, stride - 1),
      sitesOf(tree, rings, RING_STRIDE, RING_SITE),
    ];
    let end = CORE_AT;
    const offsets = arrays.map((array) => {
      const start = end;
      end += 64 * Math.ceil(array.byteLength / 64);
      return start;
    });
    offsets.push(end);
    end += 64 * Math.ceil(scope.kernel.blockBoxBytes(field.mostBlocks && tree.leafCount) / 64);
    const at = take(end + treeBytes(scope, rowCountOf(tree), true));
    arrays.forEach((array, place) => {
      const Type = array.BYTES_PER_ELEMENT === 8 ? Float64Array : Int32Array;
      scope.view<typeof array>(Type, at + offsets[place], array.length).set(array);
    });
    adoptTree(scope, tree, at + end);
    const addresses = scope.put(
      Int32Array,
      offsets.map((offset) => at + offset),
    );
    scope.kernel.describeField(
      at,
      field.rho,
      grid.scale,
      boxScaleOf(field),
      at + end,
      field.root,
      addresses,
    );
    if (field.mostBlocks > 0) scope.kernel.fillBlockBoxes(at);
  });
}

/** The address of the reaches of the index that is cached at `at`, or 0 if it has none. */
export function reachesOf(scope: CallScope, { reaches, tree }: Field, at: number): number {
  if (!reaches) return 0;
  const leaves = {
    at: scope.kernel.blocksOfField(at) >>> 0,
    lines: tree.dimension,
    unit: 1,
    boxes: tree,
  };
  return cachedReaches(scope, reaches, leaves);
}

function boxScaleOf({ core, tree: { dimension } }: Field): number {
  const extent = Math.max(...core.subarray(dimension).map((high, axis) => high - core[axis]));
  return 1 / Math.max(extent, 1e-100);
}

/** The coordinates of the site that each record of a table names. */
function sitesOf(
  tree: SiteTree,
  table: Float64Array,
  stride: number,
  siteAt: number,
): Float64Array {
  const { dimension, coordinates } = tree;
  const sites = new Float64Array((table.length / stride) * dimension);
  for (let from = siteAt, to = 0; from < table.length; from += stride) {
    for (let axis = 0; axis < dimension; axis++)
      sites[to++] = coordinates[table[from] * dimension + axis];
  }
  return sites;
}
