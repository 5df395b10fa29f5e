/**
 * The site tree, over coordinates of type T. A leaf is a block: one cache line for each axis, which
 * is 16 sites in float32 and 8 in float64. Kernels name a site by the address of its first coordinate.
 */
import { DIMENSION } from '../host';
import { intAt, loadPair } from '../lanes';
import { wholeLines } from '../scratch';
import { BLOCKS_AT } from './tree-layout';

/** From one coordinate of a site to the next. */
export const LINE: usize = 64;
/** In `repeats`, marks a row that is not finite. */
export const DROPPED = -2;

@unmanaged
export class Tree {
  /** Whether T is float64. */
  wide: bool;
  hasRepeats: bool;
  hasDropped: bool;
  /** Set where float32 is not enough to compare the squares of distances. */
  needsWide: bool;
  rowCount: i32;
  /** The number of distinct finite rows. */
  size: i32;
  leafCount: i32;
  /** The first node of the lowest level, a power of two. */
  bottom: i32;
  blocks: usize;
  /** For each inner node and axis: the low ends of its two children, then their high ends. */
  boxes: usize;
  /** For each site: its first row, and how many rows it stands for, if any are repeated. */
  rows: usize;
  copies: usize;
  /** For each row: the next one like it, or −1. */
  repeats: usize;
  /** Only while it is built: the hash table, and the distinct points. */
  table: usize;
  points: usize;
}

/** Lays out an empty tree from `at` on, and returns its end. With `at` 0 it only measures. */
export function layOutTree(at: usize, rowCount: i32, wide: bool): usize {
  const slots = (<usize>(rowCount + 15)) & ~15;
  const blockCount = wide ? slots >> 3 : slots >> 4;
  const blocks = at + BLOCKS_AT;
  const boxes = blocks + blockCount * blockBytes();
  const rows = boxes + wholeLines((blockCount + 1) * (wide ? nodeBytes<f64>() : nodeBytes<f32>()));
  if (at != 0) {
    memory.fill(at, 0, offsetof<Tree>());
    const tree = changetype<Tree>(at);
    tree.wide = wide;
    tree.rowCount = rowCount;
    tree.blocks = blocks;
    tree.boxes = boxes;
    tree.rows = rows;
    tree.copies = rows + 4 * slots;
    tree.repeats = rows + 8 * slots;
  }
  return rows + 12 * slots;
}

// @inline
export function blockSize<T>(): i32 {
  return <i32>(LINE / sizeof<T>());
}

// @inline
export function blockBytes(): usize {
  return LINE * DIMENSION;
}

// @inline
export function nodeBytes<T>(): usize {
  return 4 * sizeof<T>() * DIMENSION;
}

/** The first block under a node of the lowest level, or under its place if the tree ends above it. */
// @inline
function blockBelow(tree: Tree, node: i32): i32 {
  return select(node, (node >> 1) + tree.leafCount, node < 2 * tree.leafCount) - tree.bottom;
}

// @inline
export function firstBlock(tree: Tree, node: i32): i32 {
  return blockBelow(tree, node << (clz(node) - clz(tree.bottom)));
}

// @inline
export function endBlock(tree: Tree, node: i32): i32 {
  return blockBelow(tree, (node + 1) << (clz(node) - clz(tree.bottom)));
}

// @inline
export function blockAt(tree: Tree, block: i32): usize {
  return tree.blocks + blockBytes() * block;
}

// @inline
export function blockOfLeaf(tree: Tree, leaf: i32): usize {
  return blockAt(tree, leaf - tree.bottom + select(0, tree.leafCount, leaf >= tree.bottom));
}

// @inline
export function leafOfBlock(tree: Tree, block: i32): i32 {
  const leaf = tree.bottom + block;
  return leaf - select(tree.leafCount, 0, leaf >= 2 * tree.leafCount);
}

/** A site's place in tree order. */
// @inline
export function placeOf<T>(tree: Tree, site: usize): i32 {
  const offset = site - tree.blocks;
  return <i32>((offset / blockBytes()) * blockSize<T>() + (offset % LINE) / sizeof<T>());
}

// @inline
export function rowOf<T>(tree: Tree, site: usize): i32 {
  return intAt(tree.rows, placeOf<T>(tree, site));
}

// @inline
export function nextRow(tree: Tree, row: i32): i32 {
  return tree.hasRepeats && row >= 0 ? intAt(tree.repeats, row) : -1;
}

// @inline
export function coordinateOf<T>(site: usize, axis: i32): f64 {
  return <f64>load<T>(site + LINE * axis);
}

/** One coordinate of a site and of the next. */
// @inline
export function coordinatesOf<T>(pair: usize, axis: i32): v128 {
  return loadPair<T>(pair + LINE * axis);
}
