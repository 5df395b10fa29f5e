import type { Reaches } from '../reach/reach-tree.ts';
import type { SiteTree } from '../tree/site-tree.ts';

/** The cell tree. A link is `node << 3 | axis` for an inner node and `~offset` for a leaf. */
export interface Cells {
  /** Per node: where it splits, or for a shrink node the offset of its box in `shrinkBoxes`. */
  readonly splits: Float64Array;
  /** Per node: the links below and from the split on, or outside and inside the shrink box. */
  readonly links: Int32Array;
  /** Half-open boxes: a low corner, then a high corner. */
  readonly shrinkBoxes: Float64Array;
  /** The leaves' records, end to end. */
  readonly leaves: Int32Array;
}

/** Stands in for the top of the cell tree near the sites. Its walls are multiples of 1/`scale`. */
export interface Grid {
  /** A power of two, so that finding a point's cube involves no rounding. */
  readonly scale: number;
  readonly origin: Float64Array;
  readonly counts: Int32Array;
  /** The deepest link whose cell holds the whole cube. The first axis varies slowest. */
  readonly links: Int32Array;
}

/** Everything a query reads: the smoothed Quadtree-EVD in flat arrays. */
export interface Field extends Cells {
  readonly rho: number;
  readonly tree: SiteTree;
  readonly root: number;
  readonly grid: Grid;
  /** The ellipsoids that are blended, and those of the EVDs' upper levels, which only route. */
  readonly patches: Float64Array;
  readonly routers: Float64Array;
  readonly rings: Float64Array;
  /** With these, sites fade out of `softmin`. */
  readonly reaches?: Reaches;
  /** The box that all but a few outlying sites lie in. */
  readonly core: Float64Array;
  /** The most blocks, and the most patches and rings, that any leaf lists. */
  readonly mostBlocks: number;
  readonly mostShapes: number;
}
