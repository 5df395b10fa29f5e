import type { Surveyor } from '../../../kernels/reference/build/surveyor.ts';
import {
  BUCKET,
  CELL_INSIDE,
  CLUSTER_INSIDE,
  OPEN,
} from '../../../kernels/reference/field/layout.ts';
import type { Steps } from '../../../kernels/reference/steps.ts';
import { rhoOf } from '../../../kernels/reference/ties/tie-blend.ts';
import { Cover, FEW_SAMPLES, MANY_SAMPLES } from '../patches/cover.ts';
import { Placer } from '../patches/placer.ts';
import { Proof } from '../patches/proof.ts';
import { plateauHolds, ringMeets, type Ring } from '../patches/rings.ts';
import type { Settings } from '../settings.ts';
import { canHalve, halfOf, intersection, isEmpty, longestAxis, middle, type Box } from './box.ts';
import { CellSurvey } from './cell-survey.ts';
import { CellWriter, NEW_ROOT, type Forest } from './cell-writer.ts';
import { Growable } from '../../growable.ts';

/** Patches are placed down to this share of a crowd, so that few queries search the tree. */
const SPARSE_SHARE = 1 / 2;
const STEPS_PER_PAUSE = 16;

export interface GrowJob {
  readonly settings: Settings;
  /** Undefined stands for the outside of a shrink node, which needs no work. */
  readonly boxes: readonly (Box | undefined)[];
  /** Those that the plan made. */
  readonly rings: readonly Ring[];
}

/** One tree per box of the job, whose leaves list their sites but no patches yet. */
export interface GrownRegion {
  readonly forest: Forest;
  readonly patches: Float64Array;
  readonly rings: readonly Ring[];
  /** The most sites that can tie where its patches are not proven to suffice. */
  readonly mostTies: number;
  readonly bytes: number;
}

/** What a cell hands down to its children. Lists are runs of two stacks. */
interface Inheritance {
  /** Its candidates. The run is empty if it has no list. */
  readonly sitesFrom: number;
  readonly sitesTo: number;
  /** Its patches. */
  readonly from: number;
  readonly to: number;
  readonly rings: readonly Ring[];
  /** How many patches and rings there were, so that a child can catch up on later ones. */
  readonly patchCount: number;
  readonly ringCount: number;
}

interface Task {
  /** A cell to write at `slot`, or a part of a leaf to cover with patches, or a leaf to prove. */
  readonly kind: 'cell' | 'cover' | 'prove';
  readonly box: Box | undefined;
  readonly parent: Inheritance;
  readonly slot: number;
}

/** Builds the cells and patches of a region in one walk. Returns undefined if over budget. */
export function* growRegion(surveyor: Surveyor, job: GrowJob): Steps<GrownRegion | undefined> {
  const grower = new Grower(surveyor, job);
  while (grower.advance()) {
    if (grower.bytes > job.settings.maxBytes) return undefined;
    yield grower.progress;
    surveyor.resume();
  }
  return grower.finish();
}

class Grower {
  private readonly settings: Settings;
  private readonly writer = new CellWriter();
  private readonly pending: Task[];
  /** The patches that meet each cell on the way down. */
  private readonly meeting = new Growable(Int32Array);
  private readonly rings: Ring[];
  private readonly placer: Placer;
  private readonly cover: Cover;
  private readonly proof: Proof;
  private readonly survey: CellSurvey;
  /** The box that `cover` is at work on. */
  private covering: { box: Box; legacy: Inheritance } | undefined;
  /** For the leaf that is being covered, and for its parts. */
  private sampleCount = FEW_SAMPLES;
  private mostTies = 0;
  private boxesStarted = 0;

  constructor(
    private readonly surveyor: Surveyor,
    private readonly job: GrowJob,
  ) {
    const settings = (this.settings = job.settings);
    const rho = rhoOf(settings.epsilon);
    this.rings = [...job.rings];
    this.placer = new Placer(surveyor, rho);
    this.cover = new Cover(this.placer, Math.ceil(SPARSE_SHARE * settings.crowd));
    this.proof = new Proof(this.placer, this.meeting);
    this.survey = new CellSurvey(surveyor, settings);
    const parent = this.inheritance(0, 0, 0, job.rings);
    this.pending = job.boxes
      .map((box): Task => ({ kind: 'cell', box, parent, slot: NEW_ROOT }))
      .reverse();
  }

  get bytes(): number {
    return this.writer.byteLength + this.placer.patches.table.byteLength;
  }

  get progress(): number {
    return (this.boxesStarted - 1) / this.job.boxes.length;
  }

  /** Does a short piece of work, and returns false when the region is done. */
  advance(): boolean {
    for (let step = 0; step < STEPS_PER_PAUSE; step++) {
      if (this.covering) this.stepCover(this.covering);
      else if (this.proof.step()) continue;
      else if (this.pending.length > 0) this.take(this.pending.pop()!);
      else return false;
    }
    return true;
  }

  finish(): GrownRegion {
    return {
      forest: this.writer.finish(),
      patches: this.placer.patches.table.toArray(),
      rings: this.rings.slice(this.job.rings.length),
      mostTies: Math.max(this.mostTies, this.proof.mostTies),
      bytes: this.bytes,
    };
  }

  private take({ kind, box, parent, slot }: Task): void {
    if (kind === 'cell' && slot === NEW_ROOT) this.boxesStarted++;
    if (!box) this.writer.leaf(slot, this.rings.length > 0 ? CLUSTER_INSIDE : OPEN);
    else if (kind === 'cell') this.growCell(box, parent, slot);
    else if (kind === 'prove')
      this.proof.start(box, this.maxTiesIn(box), this.ringsMeeting(box, parent), parent);
    else this.startCovering(box, parent);
  }

  private growCell(box: Box, parent: Inheritance, slot: number): void {
    const { surveyor, writer, survey } = this;
    const rings = this.ringsMeeting(box, parent);
    if (rings.some((ring) => plateauHolds(surveyor.tree, ring, box)))
      return writer.leaf(slot, CLUSTER_INSIDE);

    survey.enter(box, parent.sitesFrom, parent.sitesTo);
    const kind = survey.leafKind();
    if (kind === undefined) return this.divide(box, parent, slot, rings);
    writer.leaf(slot, kind, surveyor.lists, survey.from, kind === BUCKET ? survey.to : survey.from);
    if (survey.count <= this.maxTiesIn(box)) this.mostTies = Math.max(this.mostTies, survey.count);
    else this.pending.push({ kind: 'prove', box, parent, slot });
    if (kind !== CELL_INSIDE && !(kind === BUCKET && survey.isBusy(this.settings.crowd))) return;
    this.sampleCount = survey.count < Infinity ? FEW_SAMPLES : MANY_SAMPLES;
    this.startCovering(box, parent);
  }

  private maxTiesIn(box: Box): number {
    const { core, maxTies, maxTiesWithin } = this.settings;
    return maxTiesWithin < maxTies && !isEmpty(intersection(box, core)) ? maxTiesWithin : maxTies;
  }

  private divide(box: Box, parent: Inheritance, slot: number, rings: readonly Ring[]): void {
    const { writer, survey } = this;
    // Made before a new ring is, so that the children catch up on that too.
    const legacy = this.inheritance(
      survey.from,
      survey.legacyEnd,
      this.listPatches(box, parent),
      rings,
    );
    const hole = survey.findHole(rings, this.rings);
    if (!hole) {
      const axis = longestAxis(box);
      return this.pushHalves('cell', box, legacy, writer.split(slot, axis, middle(box, axis)));
    }
    const inner = intersection(box, hole);
    if (isEmpty(inner)) return writer.leaf(slot, CLUSTER_INSIDE);
    const outside = writer.shrink(slot, hole);
    writer.leaf(outside, CLUSTER_INSIDE);
    this.pending.push({ kind: 'cell', box: inner, parent: legacy, slot: outside + 1 });
  }

  private startCovering(box: Box, parent: Inheritance): void {
    const from = this.listPatches(box, parent);
    this.covering = { box, legacy: this.inheritance(0, 0, from, parent.rings) };
    this.cover.start(box, this.meeting, from, this.sampleCount);
  }

  private stepCover({ box, legacy }: { box: Box; legacy: Inheritance }): void {
    const state = this.cover.step();
    if (state !== 'more') this.covering = undefined;
    if (state === 'split' && canHalve(box, longestAxis(box)))
      this.pushHalves('cover', box, legacy, 0);
  }

  private pushHalves(kind: Task['kind'], box: Box, parent: Inheritance, slot: number): void {
    const axis = longestAxis(box);
    for (let side = 1; side >= 0; side--)
      this.pending.push({
        kind,
        box: halfOf(box, axis, middle(box, axis), side),
        parent,
        slot: slot + side,
      });
  }

  /** Its patches are the run from `from` to the top of their stack. */
  private inheritance(
    sitesFrom: number,
    sitesTo: number,
    from: number,
    rings: readonly Ring[],
  ): Inheritance {
    const patchCount = this.placer.patches.count;
    return {
      sitesFrom,
      sitesTo,
      from,
      to: this.meeting.length,
      rings,
      patchCount,
      ringCount: this.rings.length,
    };
  }

  /** Stacks the patches that meet the box, and returns where they start. */
  private listPatches(box: Box, parent: Inheritance): number {
    const { meeting } = this;
    const { patches } = this.placer;
    meeting.length = parent.to;
    for (let id = parent.patchCount, count = patches.count; id < count; id++) meeting.push(id);
    const from = meeting.length;
    patches.keepMeeting(box, meeting, parent.from, from);
    return from;
  }

  private ringsMeeting(box: Box, { rings, ringCount }: Inheritance): readonly Ring[] {
    if (rings.length === 0 && ringCount === this.rings.length) return rings;
    return [...rings, ...this.rings.slice(ringCount)].filter((ring) =>
      ringMeets(this.surveyor.tree, ring, box),
    );
  }
}
