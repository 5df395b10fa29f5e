import { DIMENSION } from '../host';
import { Tree } from '../tree/site-tree';

/** Where the arrays of an index lie. Most are as in the reference. */
@unmanaged
export class Field {
  rho: f64;
  gridScale: f64;
  /** Brings the core to about the size of 1. */
  boxScale: f64;
  tree: Tree;
  root: i32;
  core: usize;
  splits: usize;
  links: usize;
  shrinkBoxes: usize;
  leaves: usize;
  patches: usize;
  routers: usize;
  rings: usize;
  gridLinks: usize;
  gridOrigin: usize;
  gridCounts: usize;
  /** The coordinates of each patch's site, and of each ring's, which saves a miss of the cache. */
  patchSites: usize;
  ringSites: usize;
  blockBoxes: usize;
}

/** `addresses` lists those of the fields from `core` on, in their order. */
export function describeField(
  field: Field,
  rho: f64,
  gridScale: f64,
  boxScale: f64,
  tree: Tree,
  root: i32,
  addresses: usize,
): void {
  field.rho = rho;
  field.gridScale = gridScale;
  field.boxScale = boxScale;
  field.tree = tree;
  field.root = root;
  const first = offsetof<Field>('core');
  memory.copy(changetype<usize>(field) + first, addresses, offsetof<Field>() - first);
}

export function blocksOfField(field: Field): usize {
  return field.tree.blocks;
}

/** `ellipsoidStride`, in bytes. */
// @inline
export function ellipsoidBytes(): usize {
  return 4 * <usize>(DIMENSION * (DIMENSION + 3) + 2);
}
