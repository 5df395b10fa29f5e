import {
  AXIS_BITS,
  CELL_INSIDE,
  LEAF_FLAGS,
  LEAF_PATCH_COUNT,
  leafPatchesAt,
  LEVELS_SHIFT,
  OPEN,
  RINGS_SHIFT,
} from '../../../kernels/reference/field/layout.ts';
import type { Surveyor } from '../../../kernels/reference/build/surveyor.ts';
import { rhoOf } from '../../../kernels/reference/ties/tie-blend.ts';
import type { Steps } from '../../../kernels/reference/steps.ts';
import { balance } from './balance.ts';
import {
  canHalve,
  halfOf,
  intersection,
  isEmpty,
  longestAxis,
  longestSide,
  middle,
  surroundings,
  type Box,
} from './box.ts';
import { NEW_ROOT, type Forest } from './cell-writer.ts';
import { distribute, type LeafShare, type Share } from './distribute.ts';
import { Ellipsoids, packEllipsoids } from '../patches/ellipsoids.ts';
import { EvdLevels, longList } from '../patches/evd-levels.ts';
import { Growable } from '../../growable.ts';
import type { Ring } from '../patches/rings.ts';
import type { Settings } from '../settings.ts';

/** A leaf with no candidates that lists more patches than this may be split further. */
const MAX_SHORT_LIST = 24;
/** Near the sites, that goes on down to cells this many times the side of a cube per site. */
const FINEST_SIDE = 1.4;

/** Any separated leaf with a longer list than this is halved, if its halves list this share of it. */
const MAX_LIST = 64;
const HALVING_GAIN = 0.85;

export interface LinkJob {
  readonly settings: Settings;
  readonly forest: Forest;
  /** One for each root of the forest. */
  readonly shares: readonly Share[];
  /** Those of all regions, since a shape may reach into any of them. */
  readonly patches: Float64Array;
  readonly rings: readonly Ring[];
}

export interface LinkedRegion {
  readonly forest: Forest;
  readonly routers: Float64Array;
  readonly bytes: number;
}

/** Completes each leaf with the shapes that meet it. Returns undefined if over budget. */
export function* linkRegion(surveyor: Surveyor, job: LinkJob): Steps<LinkedRegion | undefined> {
  const { forest, shares } = job;
  const { tree } = surveyor;
  const patches = new Ellipsoids(tree.dimension, job.patches);
  const shapes = { tree, patches, rings: job.rings };
  const linker = new Linker(surveyor, patches, job);
  for (const [root, share] of shares.entries()) {
    linker.startTree(forest.roots[root]);
    const walk = distribute(shapes, forest, forest.roots[root], share, (leaf) => linker.link(leaf));
    while (!walk.next().done) {
      if (linker.bytes > job.settings.maxBytes) return undefined;
      yield root / shares.length;
      surveyor.resume();
    }
  }
  return linker.finish();
}

/** Rewrites a forest's leaves, and points its links at the new ones. */
class Linker {
  private readonly source: Forest;
  private readonly evd: EvdLevels;
  private readonly splits = new Growable(Float64Array);
  private readonly links = new Growable(Int32Array);
  private readonly leaves = new Growable(Int32Array);
  private readonly roots: number[] = [];
  private readonly longList: number;
  private readonly mostListed: number;
  private readonly busyZone: Box;
  private readonly finestSide: number;

  constructor(
    surveyor: Surveyor,
    private readonly patches: Ellipsoids,
    { forest, settings }: LinkJob,
  ) {
    const { tree } = surveyor;
    const { core } = settings;
    this.source = forest;
    this.evd = new EvdLevels(surveyor, patches, rhoOf(settings.epsilon));
    this.longList = longList(tree.dimension);
    // The paper's own structure leaves long lists to the EVD, and its tree does not depend on ε.
    this.mostListed = settings.bucketSize > 1 ? MAX_LIST : Infinity;
    this.busyZone = surroundings(core);
    this.finestSide = (FINEST_SIDE * longestSide(core)) / tree.size ** (1 / tree.dimension);
    this.splits.append(forest.splits);
    this.links.append(forest.links);
    this.leaves.reserve(forest.leaves.length);
  }

  get bytes(): number {
    return this.leaves.byteLength + this.evd.routers.table.byteLength;
  }

  startTree(root: number): void {
    this.roots.push(root);
  }

  /** Returns more steps for the rare leaf that needs long work. */
  link(share: LeafShare): Steps<void> | undefined {
    const { source, leaves } = this;
    const { leaf, list, from, rings } = share;
    const kind = source.leaves[leaf + LEAF_FLAGS];
    const patchCount = list.length - from;
    if (patchCount > MAX_SHORT_LIST && this.gainsFromHalving(kind, share)) return this.halve(share);

    const record = leaves.length;
    this.attach(share.slot, ~record);
    leaves.append(source.leaves, leaf, leafPatchesAt(source.leaves, leaf));
    leaves.append(list.data, from, list.length);
    for (const ring of rings) leaves.push(ring);
    leaves.data[record + LEAF_PATCH_COUNT] = patchCount;
    leaves.data[record + LEAF_FLAGS] |= rings.length << RINGS_SHIFT;
    return kind === CELL_INSIDE && patchCount > this.longList
      ? this.addLevels(record, share)
      : undefined;
  }

  finish(): LinkedRegion {
    const forest = {
      splits: this.splits.toArray(),
      links: this.links.toArray(),
      shrinkBoxes: this.source.shrinkBoxes,
      leaves: this.leaves.toArray(),
      roots: Int32Array.from(this.roots),
    };
    const routers = packEllipsoids(this.evd.routers.table.toArray(), this.patches.dimension);
    return { forest: balance(forest, this.patches.dimension), routers, bytes: this.bytes };
  }

  private *addLevels(record: number, { box, list, from }: LeafShare): Steps<void> {
    const dag = yield* this.evd.build(box, Array.from(list.data.subarray(from, list.length)));
    this.leaves.data[record + LEAF_FLAGS] |= dag.levels << LEVELS_SHIFT;
    this.leaves.append(dag.words);
  }

  /**
   * Patches poke in at the edges of a large open leaf, whose other queries need not test them.
   * A large separated leaf around the sites takes many queries, and such leaves are few.
   */
  private gainsFromHalving(kind: number, share: LeafShare): boolean {
    const { box, list, from } = share;
    const { dimension } = this.patches;
    const axis = longestAxis(box);
    if (kind === CELL_INSIDE && list.length - from > this.mostListed && this.halvesListFewer(share))
      return true;
    const side = box[dimension + axis] - box[axis];
    if (kind !== OPEN && !(kind === CELL_INSIDE && side > this.finestSide)) return false;
    const busy = !isEmpty(intersection(box, this.busyZone));
    if (!(busy || kind === OPEN) || !canHalve(box, axis)) return false;
    let reach = 0;
    for (let entry = from; entry < list.length; entry++)
      reach += this.patches.reachOf(list.data[entry], axis);
    // Halves of a box much smaller than its patches would list them all again.
    const leastShare = !busy ? 1 : kind === OPEN ? 0.3 : 0.5;
    return side > (leastShare * reach) / (list.length - from);
  }

  /** Near a medial point, patches are long and thin, so that a small box still meets many. */
  private halvesListFewer({ box, list, from }: LeafShare): boolean {
    const axis = longestAxis(box);
    const to = list.length;
    for (const side of [0, 1])
      this.patches.keepMeeting(halfOf(box, axis, middle(box, axis), side), list, from, to);
    const listed = list.length - to;
    list.length = to;
    return listed < 2 * HALVING_GAIN * (to - from) && canHalve(box, axis);
  }

  private *halve(share: LeafShare): Steps<void> {
    const { leaf, box, list, rings } = share;
    const axis = longestAxis(box);
    const node = this.splits.length;
    this.splits.push(middle(box, axis));
    this.links.append([0, 0]);
    this.attach(share.slot, (node << AXIS_BITS) | axis);
    const from = list.length;
    for (const side of [0, 1]) {
      const half = halfOf(box, axis, middle(box, axis), side);
      list.length = from;
      this.patches.keepMeeting(half, list, share.from, from);
      const more = this.link({ leaf, slot: 2 * node + side, box: half, list, from, rings });
      if (more) yield* more;
    }
    yield;
  }

  private attach(slot: number, link: number): void {
    if (slot === NEW_ROOT) this.roots[this.roots.length - 1] = link;
    else this.links.data[slot] = link;
  }
}
