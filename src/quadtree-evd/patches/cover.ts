import { bump, BUMP_SUPPORT, FULL_WEIGHT } from '../../../kernels/reference/field/shapes.ts';
import { samplePoint, type Box } from '../cells/box.ts';
import type { Growable } from '../../growable.ts';
import { shapeAt, STRIDE } from './ellipsoids.ts';
import type { Placer } from './placer.ts';

/** Samples per box: few where a hole would cost little, more where it would mean many ties. */
export const FEW_SAMPLES = 32;
export const MANY_SAMPLES = 64;
/** Samples are covered beyond τ, so that the points between them reach it too. */
const TARGET_WEIGHT = 1.1 * FULL_WEIGHT;
/** With fewer samples than this for each new patch, the samples no longer speak for the box. */
const SAMPLES_PER_PATCH = 5;
/** A patch with a larger shape than this at its sample adds too little weight there. */
const HELD_SHAPE = 0.75;

/** The bump in steps, which is all that placing patches needs. */
const BUMP_STEPS = 256;
const BUMP_TABLE = Float64Array.from({ length: BUMP_STEPS }, (_, step) =>
  (step + 0.5) / BUMP_STEPS < BUMP_SUPPORT ? bump((step + 0.5) / BUMP_STEPS) : 0,
);

/** Places patches greedily, each at the sample point of a box that has the least weight. */
export class Cover {
  /** Three coordinates each, in any dimension. */
  private readonly samples = new Float64Array(3 * MANY_SAMPLES);
  private readonly weights = new Float64Array(MANY_SAMPLES);
  /** The samples that are still short of weight come first. */
  private short = 0;
  private patchesLeft = 0;

  /** A sample with fewer than `minTies` ties gets no patch: the site tree is quick there. */
  constructor(
    private readonly placer: Placer,
    private readonly minTies: number,
  ) {}

  /** Starts on a box that the patches of `list`, from `from` on, already meet. */
  start(box: Box, list: Growable<Int32Array>, from: number, sampleCount: number): void {
    for (let sample = 0; sample < sampleCount; sample++) {
      samplePoint(box, sample, this.samples, 3 * sample);
      this.weights[sample] = 0;
    }
    this.short = sampleCount;
    this.patchesLeft = Math.floor(sampleCount / SAMPLES_PER_PATCH);
    for (let entry = list.length - 1; entry >= from && this.short > 0; entry--)
      this.addWeight(list.data[entry]);
  }

  /** Deals with the lightest sample. `split` means that the box's halves should be covered in turn. */
  step(): 'more' | 'done' | 'split' {
    const { placer, samples, weights } = this;
    const { probe } = placer;
    if (this.short === 0) return 'done';
    if (this.patchesLeft === 0) return 'split';
    let lightest = 0;
    for (let sample = 1; sample < this.short; sample++)
      if (weights[sample] < weights[lightest]) lightest = sample;
    for (let axis = 0; axis < probe.point.length; axis++)
      probe.point[axis] = samples[3 * lightest + axis];
    probe.findNearest();
    if (probe.hasTies(this.minTies)) {
      this.addWeight(placer.place(HELD_SHAPE));
      this.patchesLeft--;
    } else {
      this.retire(lightest);
    }
    return 'more';
  }

  private addWeight(patch: number): void {
    const { samples, weights } = this;
    const table = this.placer.patches.table.data;
    for (let sample = this.short - 1; sample >= 0; sample--) {
      const at = 3 * sample;
      const shape = shapeAt(table, patch * STRIDE, samples[at], samples[at + 1], samples[at + 2]);
      if (shape < 1 && (weights[sample] += BUMP_TABLE[(shape * BUMP_STEPS) | 0]) >= TARGET_WEIGHT)
        this.retire(sample);
    }
  }

  private retire(sample: number): void {
    const last = --this.short;
    this.weights[sample] = this.weights[last];
    for (let axis = 0; axis < 3; axis++)
      this.samples[3 * sample + axis] = this.samples[3 * last + axis];
  }
}
