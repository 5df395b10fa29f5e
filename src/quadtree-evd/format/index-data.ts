import type { Cells, Field } from '../../../kernels/reference/field/field.ts';
import {
  AXIS_BITS,
  LEAF_BLOCK_COUNT,
  leafDagAt,
  leafPatchesAt,
} from '../../../kernels/reference/field/layout.ts';
import { rhoOf } from '../../../kernels/reference/ties/tie-blend.ts';
import type { SiteTree } from '../../../kernels/reference/tree/site-tree.ts';
import { coreBox } from '../../site-tree/core-box.ts';
import { buildGrid } from '../cells/grid.ts';

/** An index besides its site tree. */
export interface Structure extends Cells {
  readonly epsilon: number;
  /** The proven bound on the ties that `blend` meets, or Infinity. */
  readonly maxTies: number;
  readonly root: number;
  readonly patches: Float64Array;
  readonly routers: Float64Array;
  readonly rings: Float64Array;
}

export interface IndexData extends Field, Structure {}

/** Adds what follows from the tree and the structure, and so is not saved. */
export function completeIndex(tree: SiteTree, structure: Structure): IndexData {
  const { epsilon, maxTies, root, splits, links, shrinkBoxes, leaves, patches, routers, rings } =
    structure;
  let mostBlocks = 0;
  let mostShapes = 0;
  forEachLeaf(structure, (leaf) => {
    mostBlocks = Math.max(mostBlocks, leaves[leaf + LEAF_BLOCK_COUNT]);
    mostShapes = Math.max(mostShapes, leafDagAt(leaves, leaf) - leafPatchesAt(leaves, leaf));
  });
  const core = coreBox(tree);
  const derived = {
    rho: rhoOf(epsilon),
    core,
    grid: buildGrid(core, structure),
    mostBlocks,
    mostShapes,
  };
  return {
    epsilon,
    maxTies,
    tree,
    root,
    splits,
    links,
    shrinkBoxes,
    leaves,
    patches,
    routers,
    rings,
    ...derived,
  };
}

/** Visits the leaves in order, each with its place in `links`, which is −1 for the root. */
export function forEachLeaf(
  { root, links }: Pick<Structure, 'root' | 'links'>,
  visit: (leaf: number, slot: number) => void,
): void {
  for (const pending = [-1]; pending.length > 0;) {
    const slot = pending.pop()!;
    const link = slot < 0 ? root : links[slot];
    if (link < 0) visit(~link, slot);
    else pending.push(2 * (link >> AXIS_BITS) + 1, 2 * (link >> AXIS_BITS));
  }
}

export function bytesOfTree({ coordinates, boxes, rows, repeats }: SiteTree): number {
  return coordinates.byteLength + boxes.byteLength + rows.byteLength + repeats.byteLength;
}

export function bytesOf(data: IndexData): number {
  const { tree, splits, links, shrinkBoxes, leaves, patches, routers, rings, grid } = data;
  const arrays = [splits, links, shrinkBoxes, leaves, patches, routers, rings, grid.links];
  const others = bytesOfTree(tree) + (data.reaches?.levels.length ?? 0);
  return arrays.reduce((sum, array) => sum + array.byteLength, others);
}
