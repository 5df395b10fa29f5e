import {
  AXIS_BITS,
  AXIS_MASK,
  DAG_BOUNDS,
  DAG_FIRST_ROUTER,
  LEAF_BLOCK_COUNT,
  LEAF_FLAGS,
  LEAF_HEADER,
  LEAF_PATCH_COUNT,
  LEVELS_MASK,
  LEVELS_SHIFT,
  RINGS_SHIFT,
  SHRINK,
} from '../../reference/field/layout';
import { DIMENSION } from '../host';
import { floatAt, intAt } from '../lanes';
import { searchSites } from '../tree/site-search';
import { scanBucket } from './bucket';
import { ellipsoidBytes, Field } from './field';
import { ellipsoidShape } from './shapes';

/** The run of a leaf's words that lists the patches to try. */
export class PatchList {
  static from: usize;
  static to: usize;
}

/** The address of the deepest link whose cell is known from the grid to hold the point. */
// @inline
export function gridLinkAt(field: Field, point: usize): usize {
  let cube: f64 = 0;
  let inGrid = 1;
  // @unroll
  for (let axis = 0; axis < DIMENSION; axis++) {
    const index = floor(floatAt(point, axis) * field.gridScale) - floatAt(field.gridOrigin, axis);
    const count = <f64>intAt(field.gridCounts, axis);
    inGrid &= (<i32>(index >= 0)) & (<i32>(count > index));
    cube = cube * count + index;
  }
  return inGrid
    ? field.gridLinks + 4 * <i32>cube
    : changetype<usize>(field) + offsetof<Field>('root');
}

/** The address of the leaf below `link` whose cell holds the point. */
// @inline
export function locateLeaf(field: Field, link: i32, point: usize): usize {
  while (link >= 0) {
    const node = link >> AXIS_BITS;
    const axis = link & AXIS_MASK;
    const split = floatAt(field.splits, node);
    const second =
      axis == SHRINK
        ? inBox(field.shrinkBoxes + 8 * <usize>split, point)
        : floatAt(point, axis) >= split;
    link = intAt(field.links, 2 * node + <i32>second);
  }
  return field.leaves + 4 * ~link;
}

function inBox(box: usize, point: usize): bool {
  for (let axis = 0; axis < DIMENSION; axis++) {
    const x = floatAt(point, axis);
    if (x < floatAt(box, axis) || x >= floatAt(box, DIMENSION + axis)) return false;
  }
  return true;
}

// @inline
function patchesOf(leaf: usize): usize {
  return leaf + 4 * (LEAF_HEADER + intAt(leaf, LEAF_BLOCK_COUNT));
}

// @inline
export function ringsOf(leaf: usize): usize {
  return patchesOf(leaf) + 4 * intAt(leaf, LEAF_PATCH_COUNT);
}

// @inline
export function ringCountOf(leaf: usize): i32 {
  return intAt(leaf, LEAF_FLAGS) >> RINGS_SHIFT;
}

/** Sets the `PatchList` to one that has every patch that holds the point. */
export function descendEvd(field: Field, leaf: usize, point: usize): void {
  PatchList.from = patchesOf(leaf);
  PatchList.to = ringsOf(leaf);
  let levels = (intAt(leaf, LEAF_FLAGS) >> LEVELS_SHIFT) & LEVELS_MASK;
  if (levels == 0) return;
  const dag = PatchList.to + 4 * ringCountOf(leaf);
  const routers = field.routers + ellipsoidBytes() * intAt(dag, DAG_FIRST_ROUTER);
  let bounds = DAG_BOUNDS;
  for (; levels > 0; levels--) {
    let child = intAt(dag, bounds);
    const end = intAt(dag, bounds + 1);
    while (
      child < end &&
      ellipsoidShape(routers + ellipsoidBytes() * intAt(dag, child), point) >= 1
    )
      child++;
    if (child == end) return;
    bounds = DAG_BOUNDS + 1 + intAt(dag, child);
  }
  PatchList.from = dag + 4 * intAt(dag, bounds);
  PatchList.to = dag + 4 * intAt(dag, bounds + 1);
}

/** Lists the candidates from a bucket, or else from the site tree. */
// @inline
/** Returns a bound on the level T. */
export function findCandidates(field: Field, leaf: usize, point: usize, rho: f64): f64 {
  const count = intAt(leaf, LEAF_BLOCK_COUNT);
  if (count == 0) return searchSites<f64>(field.tree, point, rho);
  scanBucket(field, leaf + 4 * LEAF_HEADER, count, point, rho);
  return Infinity;
}
