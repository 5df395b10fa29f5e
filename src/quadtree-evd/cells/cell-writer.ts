import type { Cells } from '../../../kernels/reference/field/field.ts';
import { AXIS_BITS, BLOCK_SHIFT, SHRINK } from '../../../kernels/reference/field/layout.ts';
import { LEAF_SIZE } from '../../../kernels/reference/tree/site-tree.ts';
import type { Box } from './box.ts';
import { Growable } from '../../growable.ts';

/** Cell trees that share their arrays. */
export interface Forest extends Cells {
  readonly roots: Int32Array;
}

/** In place of a slot of `links`: the node starts a new tree. */
export const NEW_ROOT = -1;

/** Sites, which are in rising order, as a bucket lists them. */
export function blocksOf(sites: Int32Array): number[] {
  const entries: number[] = [];
  let last = -1;
  for (const site of sites) {
    const block = Math.floor(site / LEAF_SIZE);
    if (block !== last) entries.push((last = block) << BLOCK_SHIFT);
    entries[entries.length - 1] |= 1 << (site % LEAF_SIZE);
  }
  return entries;
}

/** Writes cell trees from the top down. A slot is a place in `links` that awaits a child. */
export class CellWriter {
  private readonly splits = new Growable(Float64Array);
  private readonly links = new Growable(Int32Array);
  private readonly shrinkBoxes = new Growable(Float64Array);
  private readonly leaves = new Growable(Int32Array);
  private readonly roots = new Growable(Int32Array);

  /** Returns the first of the new node's two slots. */
  split(slot: number, axis: number, split: number): number {
    const node = this.splits.length;
    this.splits.push(split);
    this.links.reserve(2);
    this.links.length += 2;
    this.attach(slot, (node << AXIS_BITS) | axis);
    return 2 * node;
  }

  /** Returns the slot of the outside. The inside's is the next. */
  shrink(slot: number, box: Box): number {
    const outside = this.split(slot, SHRINK, this.shrinkBoxes.length);
    this.shrinkBoxes.append(box);
    return outside;
  }

  /** A leaf with no shapes yet. A bucket's entries are `blocks` from `from` to `to`. */
  leaf(slot: number, kind: number, blocks: ArrayLike<number> = [], from = 0, to = 0): void {
    this.header(slot, to - from, 0, kind);
    this.leaves.append(blocks, from, to);
  }

  wholeLeaf(
    slot: number,
    flags: number,
    blocks: number[],
    patches: number[],
    rings: number[],
  ): void {
    this.header(slot, blocks.length, patches.length, flags);
    for (const list of [blocks, patches, rings]) this.leaves.append(list);
  }

  get byteLength(): number {
    const { splits, links, shrinkBoxes, leaves } = this;
    return splits.byteLength + links.byteLength + shrinkBoxes.byteLength + leaves.byteLength;
  }

  finish(): Forest {
    return {
      splits: this.splits.toArray(),
      links: this.links.toArray(),
      shrinkBoxes: this.shrinkBoxes.toArray(),
      leaves: this.leaves.toArray(),
      roots: this.roots.toArray(),
    };
  }

  private header(slot: number, blockCount: number, patchCount: number, flags: number): void {
    this.attach(slot, ~this.leaves.length);
    this.leaves.push(blockCount);
    this.leaves.push(patchCount);
    this.leaves.push(flags);
  }

  private attach(slot: number, link: number): void {
    if (slot === NEW_ROOT) this.roots.push(link);
    else this.links.data[slot] = link;
  }
}
