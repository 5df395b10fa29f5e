import type { Worker } from 'node:worker_threads';
import {
  batchProgress,
  runJob,
  type Batch,
  type BatchResults,
  type Job,
  type JobResult,
} from '../quadtree-evd/jobs.ts';
import { inSharedMemory } from './shared-memory.ts';
import type { Slicer } from './slices.ts';
import { runOnWorker } from './threads.ts';

type JobRunner = (job: Job, advance: (fraction: number) => void) => Promise<JobResult | undefined>;

/** The calling thread and its workers, which take the jobs of a batch from one queue. */
export class Team {
  /** Large arrays that many jobs read, each with its copy in shared memory. */
  private readonly shared = new WeakMap<object, object>();
  private readonly haveTree = new Set<Worker>();

  constructor(
    private readonly workers: readonly Worker[],
    private readonly slicer: Slicer,
    private readonly signal: AbortSignal,
  ) {}

  async run(batch: Batch, report: (fraction: number) => void): Promise<BatchResults> {
    const { jobs } = batch;
    const results: JobResult[] = [];
    const fractions = jobs.map(() => 0);
    let next = 0;
    let bytes = 0;
    const serve = async (runner: JobRunner): Promise<void> => {
      while (next < jobs.length && bytes <= batch.maxBytes) {
        // The last region, like the first, holds much of the far field, so it must not start last.
        const id = (next++ + jobs.length - 1) % jobs.length;
        const advance = (fraction: number): void => {
          fractions[id] = fraction;
          report(
            batchProgress(
              batch,
              fractions.reduce((a, b) => a + b),
            ),
          );
        };
        const result = await runner(jobs[id], advance);
        bytes += result?.bytes ?? Infinity;
        results[id] = result!;
        advance(1);
      }
    };
    const here: JobRunner = (job, advance) => this.slicer.run(runJob(batch.tree, job), advance);
    await Promise.all([...(await this.workerRunners(batch)), here].map(serve));
    return bytes <= batch.maxBytes ? results : undefined;
  }

  private async workerRunners({ tree, jobs: [first] }: Batch): Promise<JobRunner[]> {
    if (this.workers.length === 0) return [];
    const sharedTree = await this.share(tree);
    const common = 'patches' in first ? { patches: await this.share(first.patches) } : {};
    return this.workers.map((worker) => {
      return (job, advance) => {
        const message = {
          job: { ...job, ...common },
          tree: this.haveTree.has(worker) ? undefined : sharedTree,
        };
        this.haveTree.add(worker);
        return runOnWorker(worker, message, advance, this.signal);
      };
    });
  }

  private async share<T extends object>(arrays: T): Promise<T> {
    if (!this.shared.has(arrays))
      this.shared.set(arrays, await this.slicer.run(inSharedMemory(arrays)));
    return this.shared.get(arrays) as T;
  }
}
