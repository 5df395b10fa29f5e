import type { ThreadContext } from '../../kernels/runtime/exports.ts';
import { surveyorLists } from '../../kernels/runtime/calls/surveyor.ts';
import type { CallScope } from '../../kernels/runtime/call-scope.ts';
import type { TaskQueue } from '../../kernels/runtime/threads/task-queue.ts';
import { runJob, type Batch, type JobResult } from './jobs.ts';
import { inSharedMemory } from '../../kernels/runtime/threads/shared-memory.ts';

/**
 * A build yields wherever it can pause: with the fraction done if it knows it, or with a queue whose
 * workers it is waiting for. A driver that blocks on the queue answers false if it gave up on them.
 */
export type Pipeline<Result> = Generator<
  number | undefined | TaskQueue<unknown>,
  Result,
  boolean | undefined
>;

/** The calling thread of a build, and the workers that share its batches. */
export class JobRunner {
  private readonly shared = new WeakMap<object, unknown>();

  /** Without a scope there are no SIMD kernels, and no workers. */
  constructor(readonly scope: CallScope | undefined) {}

  /** The results in the order of the jobs, or undefined if together they are over budget. */
  *run<Result extends JobResult>(
    batch: Batch,
    [start, end]: readonly [number, number],
  ): Pipeline<Result[] | undefined> {
    const { scope } = this;
    const { jobs, maxBytes } = batch;
    const results: (JobResult | undefined)[] = [];
    let bytes = 0;
    let done = 0;
    const record = (task: number, result: JobResult | undefined): void => {
      results[task] = result;
      bytes += result?.bytes ?? Infinity;
      done++;
    };
    const progress = (current = 0): number =>
      start + ((end - start) * (done + current)) / jobs.length;
    const work = function* (task: number, thread: ThreadContext | undefined): Pipeline<void> {
      const steps = runJob(batch, task, thread);
      for (let step = steps.next(); ; step = steps.next()) {
        if (step.done) return record(task, step.value);
        yield progress(step.value);
      }
    };
    const lists = surveyorLists(batch.tree);
    const thread = scope && {
      kernel: scope.kernel,
      memory: scope.heap.memory,
      scratch: scope.scratchFor(lists)[0],
    };

    if (scope && scope.threads > 1 && batch.worthSharing) {
      const job = yield* inSharedMemory(batch, this.shared);
      const queue = scope.startJob<JobResult | undefined>(job, jobs.length, lists, scope.threads);
      const collect = (): void => {
        for (const [task, result] of queue.results()) record(task, result);
        if (bytes > maxBytes) queue.cancel();
      };
      for (const task of queue.ownTasks()) {
        yield* work(task, thread);
        collect();
      }
      while (queue.state === 'busy' && (yield queue) !== false) collect();
      collect();
      scope.endJob();
    }
    // Whatever is left: every job, or those of a lost worker.
    for (let task = 0; task < jobs.length && bytes <= maxBytes; task++) {
      if (!(task in results)) yield* work(task, thread);
    }
    return bytes <= maxBytes ? (results as Result[]) : undefined;
  }
}
