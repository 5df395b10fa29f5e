import type { Cells } from '../../../kernels/reference/field/field.ts';
import { AXIS_BITS, AXIS_MASK, SHRINK } from '../../../kernels/reference/field/layout.ts';
import type { SiteTree } from '../../../kernels/reference/tree/site-tree.ts';
import type { Steps } from '../../../kernels/reference/steps.ts';
import { childBox, type Box } from './box.ts';
import { NEW_ROOT } from './cell-writer.ts';
import type { Ellipsoids } from '../patches/ellipsoids.ts';
import { Growable } from '../../growable.ts';
import { ringMeets, ringWithin, type Ring } from '../patches/rings.ts';

const TESTS_PER_PAUSE = 20_000;

/** A cell with the ids, in rising order, of the shapes that may meet it. */
export interface Share {
  readonly box: Box;
  readonly patches: Int32Array;
  readonly rings: readonly number[];
}

export interface Shapes {
  readonly tree: SiteTree;
  readonly patches: Ellipsoids;
  readonly rings: readonly Ring[];
}

/** A leaf and its shapes. Its patches are `list` from `from` on, and last until the next visit. */
export interface LeafShare {
  readonly leaf: number;
  /** Its place in `links`, or `NEW_ROOT`. */
  readonly slot: number;
  readonly box: Box;
  readonly list: Growable<Int32Array>;
  readonly from: number;
  readonly rings: readonly number[];
}

interface PendingCell {
  readonly link: number;
  readonly slot: number;
  readonly box: Box;
  /** The part of the box that a shrink node has taken. */
  readonly hole: Box | undefined;
  /** The parent's shapes. */
  readonly from: number;
  readonly to: number;
  readonly rings: readonly number[];
}

/** Passes shapes down a cell tree, and visits its leaves in order. A visit may return more steps. */
export function* distribute(
  { tree, patches, rings }: Shapes,
  cells: Cells,
  root: number,
  share: Share,
  visit: (leaf: LeafShare) => Steps<void> | void,
): Steps<void> {
  const { splits, links, shrinkBoxes } = cells;
  const list = new Growable(Int32Array);
  list.append(share.patches);
  const pending: PendingCell[] = [
    {
      link: root,
      slot: NEW_ROOT,
      box: share.box,
      hole: undefined,
      from: 0,
      to: list.length,
      rings: share.rings,
    },
  ];
  let tests = 0;
  for (let cell = pending.pop(); cell; cell = pending.pop()) {
    const { link, slot, box, hole } = cell;
    const from = (list.length = cell.to);
    if (hole) {
      for (let entry = cell.from; entry < from; entry++) {
        if (!patches.isWithin(list.data[entry], hole)) list.push(list.data[entry]);
      }
    } else {
      patches.keepMeeting(box, list, cell.from, from);
    }
    const meets = (id: number): boolean =>
      ringMeets(tree, rings[id], box) && !(hole && ringWithin(tree, rings[id], hole));
    const ringIds = cell.rings.length > 0 ? cell.rings.filter(meets) : cell.rings;

    if (link < 0) {
      const more = visit({ leaf: ~link, slot, box, list, from, rings: ringIds });
      if (more) yield* more;
    } else {
      const node = link >> AXIS_BITS;
      const axis = link & AXIS_MASK;
      const inner =
        axis === SHRINK ? shrinkBoxes.subarray(splits[node], splits[node] + box.length) : undefined;
      for (let side = 1; side >= 0; side--) {
        pending.push({
          link: links[2 * node + side],
          slot: 2 * node + side,
          box: childBox(cells, box, link, side),
          hole: side ? undefined : inner,
          from,
          to: list.length,
          rings: ringIds,
        });
      }
    }
    tests += from - cell.from + 20;
    if (tests > TESTS_PER_PAUSE) {
      tests = 0;
      yield;
    }
  }
}
