import type { Steps } from '../../kernels/reference/steps.ts';
import type { SiteTree } from '../../kernels/reference/tree/site-tree.ts';
import type { ThreadContext } from '../../kernels/runtime/exports.ts';
import { surveyorFor } from '../../kernels/runtime/calls/surveyor.ts';
import { growRegion, type GrowJob, type GrownRegion } from './cells/grow-region.ts';
import { linkRegion, type LinkedRegion, type LinkJob } from './cells/link-region.ts';

/** The parts of a build that can run on any thread, in any order. */
export type Job = GrowJob | LinkJob;
export type JobResult = GrownRegion | LinkedRegion;

/** Jobs whose results must together stay within `maxBytes`. */
export interface Batch {
  readonly tree: SiteTree;
  /** The address of the tree's twin in the heap, if there is one. */
  readonly treeAt: number;
  readonly jobs: readonly Job[];
  readonly maxBytes: number;
  readonly worthSharing: boolean;
}

export function* runJob(
  batch: Batch,
  task: number,
  thread: ThreadContext | undefined,
): Steps<JobResult | undefined> {
  // A literal has the shape that the loops were compiled for, and a worker's clone may not.
  const { dimension, size, leafCount, coordinates, rows, repeats, boxes } = batch.tree;
  const tree = { dimension, size, leafCount, coordinates, rows, repeats, boxes };
  const surveyor = surveyorFor(tree, batch.treeAt, thread);
  const job = batch.jobs[task];
  return yield* 'boxes' in job ? growRegion(surveyor, job) : linkRegion(surveyor, job);
}
