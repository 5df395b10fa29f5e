/** The tables of the kernels' `ReachTree`, for sites or for faces. */
import { BOX_AXIS_STRIDE, BOX_HIGH, BOX_LOW } from '../../reference/mesh/layout.ts';
import { boxAt } from '../../reference/mesh/face-tree.ts';
import { bottomOf } from '../../reference/mesh/fill-tree.ts';
import { ENDLESS } from '../../reference/reach/formulas.ts';
import { arrangeReaches, type Reaches } from '../../reference/reach/reach-tree.ts';
import { LEAF_SIZE, leafCountFor, type SiteTree } from '../../reference/tree/site-tree.ts';
import type { CallScope } from '../call-scope.ts';

const RECORD_LENGTH = 8;

/** A tree in the heap, whose leaves are `lines` lines with a lane for each site or face. */
export interface Leaves {
  readonly at: number;
  readonly lines: number;
  readonly unit: number;
  /** The address of its boxes, if they lie as a face tree's do, or else the tree that has them. */
  readonly boxes: number | SiteTree;
}

/** The candidates of a search may be this many times the sites, since held ones have blocks of their own. */
export const FADED_LISTS = 1.5;

/** Made at the first call that needs it. The tree may have moved since, so its addresses are written anew. */
export function cachedReaches(scope: CallScope, reaches: Reaches, leaves: Leaves): number {
  const leafCount = leafCountFor(reaches.levels.length);
  const bottom = bottomOf(leafCount);
  // Offsets in float64, which are whole lines.
  const reachesAt = RECORD_LENGTH;
  const longestAt = reachesAt + LEAF_SIZE * leafCount;
  const heldAt = longestAt + 2 * bottom;
  const boxesAt = heldAt + bottom / 4;
  const boxLength = typeof leaves.boxes === 'number' ? 0 : boxAt(scope.dimension, 2 * bottom);
  const blockLength = LEAF_SIZE * (leaves.lines + 1);

  const at = scope.cached(reaches, (take) => {
    const tree = arrangeReaches(reaches, leaves.unit);
    let block = boxesAt + boxLength;
    const length = block + blockLength * tree.held.size;
    const start = take(8 * length);
    const table = scope.view(Float64Array, start, length).fill(-ENDLESS, 0, boxesAt);
    const held = scope.view(Int32Array, start + 8 * heldAt, bottom / 2).fill(0);
    const lines = scope.view(Float64Array, leaves.at, LEAF_SIZE * leaves.lines * leafCount);
    tree.reaches.forEach((reach, site) => reach > 0 && (table[reachesAt + site] = reach));
    forEachNode(
      leafCount,
      bottom,
      (place, node) => (table[longestAt + place] = tree.longest[node]),
    );
    if (typeof leaves.boxes !== 'number')
      writeBoxes(leaves.boxes, bottom, table.subarray(boxesAt, block));
    for (const [node, sites] of tree.held) {
      held[node] = start + 8 * block;
      for (let lane = 0; lane < LEAF_SIZE; lane++) {
        const site = sites[lane] ?? sites[0];
        const from = leaves.lines * (site - (site % LEAF_SIZE)) + (site % LEAF_SIZE);
        for (let line = 0; line < LEAF_SIZE * leaves.lines; line += LEAF_SIZE)
          table[block + line + lane] = lines[from + line];
        table[block + blockLength - LEAF_SIZE + lane] =
          lane < sites.length ? -tree.reaches[site] : -ENDLESS;
      }
      block += blockLength;
    }
  });
  const [ownBoxes, ...tables] = [boxesAt, reachesAt, longestAt, heldAt].map((own) => at + 8 * own);
  const boxes = typeof leaves.boxes === 'number' ? leaves.boxes : ownBoxes;
  const shortest = reaches.shortest / leaves.unit;
  scope.kernel.describeReaches(at, shortest, leafCount, boxes, leaves.at, ...tables);
  return at;
}

/** A leaf above the lowest level takes the place of its own first child too. */
function forEachNode(
  leafCount: number,
  bottom: number,
  visit: (place: number, node: number) => void,
): void {
  for (let node = 2; node < 2 * leafCount; node++) {
    visit(node, node);
    if (node >= leafCount && node < bottom) visit(2 * node, node);
  }
}

function writeBoxes(
  { dimension, leafCount, boxes }: SiteTree,
  bottom: number,
  out: Float64Array,
): void {
  out.fill(ENDLESS);
  forEachNode(leafCount, bottom, (place, node) => {
    for (let axis = 0, at = boxAt(dimension, place); axis < dimension; axis++) {
      out[at + BOX_LOW] = boxes[2 * dimension * node + axis];
      out[at + BOX_HIGH] = boxes[(2 * node + 1) * dimension + axis];
      at += BOX_AXIS_STRIDE;
    }
  });
}
