import { FULL_WEIGHT } from '../../../kernels/reference/field/shapes.ts';
import { MIN_BLENDED } from '../../../kernels/reference/ties/tie-root.ts';
import { LEAF_SIZE } from '../../../kernels/reference/tree/site-tree.ts';
import { halfOf, longestAxis, middle, squaredRadius, type Box } from '../cells/box.ts';
import type { Growable } from '../../growable.ts';
import { SEPARATION } from '../probe.ts';
import type { Placer } from './placer.ts';
import { plateauHolds, type Ring } from './rings.ts';
import {
  halfAlong,
  longestEdge,
  meetsBox,
  PRISM_LENGTH,
  setToBox,
  sheared,
  spanOf,
  writeCorner,
  type Prism,
} from './prism.ts';
import { WeightBound } from './weight-bound.ts';

/** Patches are added until every corner has this weight. The margin over τ ends the halving. */
const TARGET_WEIGHT = 1.3 * FULL_WEIGHT;
const HELD_SHAPE = 0.5;
/** Candidates are counted by nodes of this share of the bound. */
const GRAIN = 1 / 256;
/** Halving a box lowers its count no further once its radius is this share of the ties' own. */
const FINEST_COUNT = 0.5;
/** Nor is counting worth its cost on a box under this share of the distance. */
const LEAST_COUNTED = 0.04;
const MAX_SHEARS = 4;

/** A part of a leaf, with its parent's patches as a run of the list, and how many there were in all. */
interface Part {
  /** The part itself, until it is sheared into a prism. From then on, what the prism was made from. */
  readonly box: Box;
  readonly prism?: Prism;
  readonly shears: number;
  /** 0 until counting is given up and only patches will do. Then no site is nearer to the box than this. */
  clearance: number;
  readonly from: number;
  readonly to: number;
  readonly patchCount: number;
}

/**
 * Proves that no query in a leaf meets more than `maxTies` ties. In every part of it, either no more
 * sites can tie, or Ψ ≥ τ throughout and no tie is looked at. Where neither can be shown, it adds a
 * patch at the lightest corner, or halves the part.
 */
export class Proof {
  /** The largest count that it has accepted. */
  mostTies = 0;
  private readonly pending: Part[] = [];
  private readonly bound = new WeightBound();
  private readonly upright: Prism = new Float64Array(PRISM_LENGTH);
  /** How many patches there were when the part at hand listed its own. */
  private listedCount = 0;
  private maxTies = 0;
  private rings: readonly Ring[] = [];

  /** `list` is the stack of the patches that meet each cell, on which the parts' lists go too. */
  constructor(
    private readonly placer: Placer,
    private readonly list: Growable<Int32Array>,
  ) {}

  /** `patches` is a run of the list that has all those, among the first `patchCount`, that meet the box. */
  start(
    box: Box,
    maxTies: number,
    rings: readonly Ring[],
    patches: Pick<Part, 'from' | 'to' | 'patchCount'>,
  ): void {
    const { from, to, patchCount } = patches;
    this.maxTies = maxTies;
    this.rings = rings;
    this.pending.push({
      box: trimmed(box.slice()),
      prism: undefined,
      shears: 0,
      clearance: 0,
      from,
      to,
      patchCount,
    });
  }

  /** Deals with one part. Returns false if none was left. */
  step(): boolean {
    const { placer, list, bound } = this;
    const part = this.pending.pop();
    if (!part) return false;
    const { box } = part;
    if (this.rings.some((ring) => plateauHolds(placer.surveyor.tree, ring, box))) return true;

    const prism = part.prism ?? setToBox(this.upright, box);
    const table = placer.patches.table.data;
    bound.clear();
    list.length = part.to;
    for (let entry = part.from; entry < part.to; entry++) {
      if (bound.add(prism, table, list.data[entry])) list.push(list.data[entry]);
    }
    for (let patch = part.patchCount; patch < placer.patches.count; patch++) {
      if (bound.add(prism, table, patch)) list.push(patch);
    }
    if (bound.least >= FULL_WEIGHT) return true;
    const verdict = part.clearance > 0 ? 'cover' : this.count(box);
    if (verdict === 'few') return true;

    if (verdict === 'cover') part.clearance ||= (1 - SEPARATION) * Math.sqrt(placer.probe.squared);
    this.listedCount = placer.patches.count;
    if (verdict === 'halve') this.halve(part, longestAxis(box));
    else if (this.patchLightestCorner(prism)) this.push(part, box);
    else this.divide(part, prism);
    return true;
  }

  /** Whether few sites can tie in a box, and if not, what to try next. */
  private count(box: Box): 'few' | 'halve' | 'cover' {
    const { maxTies } = this;
    const { probe, surveyor, rho } = this.placer;
    probe.enter(box);
    probe.findNearest();
    if (2 * (probe.squared + squaredRadius(box)) < MIN_BLENDED) return 'few';
    const count = surveyor.countCandidates(
      probe.site,
      Math.max(LEAF_SIZE, GRAIN * maxTies),
      maxTies,
    );
    if (count <= maxTies) {
      this.mostTies = Math.max(this.mostTies, count);
      return 'few';
    }
    if (!probe.dwarfs(box, SEPARATION)) return 'halve';
    return probe.dwarfs(box, Math.max(LEAST_COUNTED, FINEST_COUNT * Math.sqrt(rho - 1))) ||
      probe.hasTies(maxTies)
      ? 'cover'
      : 'halve';
  }

  /** Returns false if no corner needs it. */
  private patchLightestCorner(prism: Prism): boolean {
    const { bound, placer } = this;
    const { probe } = placer;
    const corner = bound.lightestCorner;
    if (bound.weights[corner] >= TARGET_WEIGHT) return false;
    writeCorner(prism, corner, probe.point);
    probe.findNearest();
    placer.place(HELD_SHAPE);
    return true;
  }

  /** Halves the edge along which the shapes vary most, unless they are thin and lie aslant. */
  private divide(part: Part, prism: Prism): void {
    const { metric } = this.bound;
    const slanted = part.shears < MAX_SHEARS && sheared(prism, metric);
    // It sticks out of the box, and must not reach a site, where no patch can go.
    if (slanted && spanOf(slanted) < 0.9 * part.clearance)
      this.push(part, part.box, slanted, part.shears + 1);
    else this.halve(part, longestEdge(metric));
  }

  private halve(part: Part, edge: number): void {
    const { box, prism } = part;
    for (let side = 0; side < 2; side++) {
      const half = prism && halfAlong(prism, edge, side);
      if (!half) this.push(part, trimmed(halfOf(box, edge, middle(box, edge), side)));
      else if (meetsBox(half, box)) this.push(part, box, half);
    }
  }

  /** Queues a piece of a part, with the patches that were just listed for it. */
  private push(part: Part, box: Box, prism = part.prism, shears = part.shears): void {
    const { clearance, to: from } = part;
    this.pending.push({
      box,
      prism,
      shears,
      clearance,
      from,
      to: this.list.length,
      patchCount: this.listedCount,
    });
  }
}

/** Along an axis on which a half-open box is one rounding step wide, it holds only its low end. */
function trimmed(box: Box): Box {
  const dimension = box.length >> 1;
  for (let axis = 0; axis < dimension; axis++) {
    const split = middle(box, axis);
    if (split <= box[axis] || split >= box[dimension + axis]) box[dimension + axis] = box[axis];
  }
  return box;
}
