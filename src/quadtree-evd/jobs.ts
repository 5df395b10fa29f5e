import type { SiteTree } from '../../kernels/site-tree.ts';
import type { Steps } from '../steps.ts';
import { growRegion, type GrowJob, type GrownRegion } from './grow-region.ts';
import { linkRegion, type LinkedRegion, type LinkJob } from './link-region.ts';

/** The parts of a build that can run on any thread, in any order. */
export type Job = GrowJob | LinkJob;
export type JobResult = GrownRegion | LinkedRegion;

/** Jobs whose results must together stay within `maxBytes`. */
export interface Batch {
  readonly tree: SiteTree;
  readonly jobs: readonly Job[];
  readonly maxBytes: number;
  /** The build's progress when the batch starts and when it ends. */
  readonly progress: readonly [number, number];
}

/** The results in the order of the jobs, or undefined if they are over budget. */
export type BatchResults = JobResult[] | undefined;

/** A build: `Steps` that also yield batches, for whoever drives it to run. */
export type Pipeline<Result> = Generator<number | undefined | Batch, Result, BatchResults>;

export function runJob(tree: SiteTree, job: Job): Steps<JobResult | undefined> {
  return 'boxes' in job ? growRegion(tree, job) : linkRegion(tree, job);
}

export function batchProgress({ jobs, progress: [start, end] }: Batch, jobsDone: number): number {
  return start + ((end - start) * jobsDone) / jobs.length;
}

export function* runBatchHere(batch: Batch): Steps<BatchResults> {
  const results: JobResult[] = [];
  let bytes = 0;
  for (const job of batch.jobs) {
    const steps = runJob(batch.tree, job);
    let step = steps.next();
    for (; !step.done; step = steps.next())
      yield batchProgress(batch, results.length + (step.value ?? 0));
    if (!step.value || (bytes += step.value.bytes) > batch.maxBytes) return undefined;
    results.push(step.value);
  }
  return results;
}

/** Runs a build, batches and all, on this thread. */
export function* runHere<Result>(pipeline: Pipeline<Result>): Steps<Result> {
  let step = pipeline.next(undefined);
  while (!step.done) {
    if (typeof step.value === 'object') {
      step = pipeline.next(yield* runBatchHere(step.value));
    } else {
      yield step.value;
      step = pipeline.next(undefined);
    }
  }
  return step.value;
}
