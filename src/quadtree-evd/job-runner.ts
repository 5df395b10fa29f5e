import type { Workplace } from '../../kernels/runtime/exports.ts';
import { surveyorLists } from '../../kernels/runtime/calls/surveyor.ts';
import type { Frame } from '../../kernels/runtime/call-scope.ts';
import { Shift } from '../../kernels/runtime/threads/task-queue.ts';
import { runJob, type Batch, type JobResult } from './jobs.ts';
import { inSharedMemory } from '../../kernels/runtime/threads/shared-memory.ts';

/**
 * A build yields wherever it can pause: with the fraction done if it knows it, or with a shift whose
 * workers it is waiting for. A driver that blocks on the shift answers false if it gave up on them.
 */
export type Pipeline<Result> = Generator<
  number | undefined | Shift<unknown>,
  Result,
  boolean | undefined
>;

/** The calling thread of a build, and the workers that share its batches. */
export class Crew {
  private readonly shared = new WeakMap<object, unknown>();
  /** The batch that workers may still be at. */
  private shift: Shift<JobResult | undefined> | undefined;

  /** Without a frame there are no SIMD kernels, and no workers. */
  constructor(readonly frame: Frame | undefined) {}

  /** The results in the order of the jobs, or undefined if together they are over budget. */
  *run<Result extends JobResult>(
    batch: Batch,
    [start, end]: readonly [number, number],
  ): Pipeline<Result[] | undefined> {
    const { frame } = this;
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
    const work = function* (task: number, place: Workplace | undefined): Pipeline<void> {
      const steps = runJob(batch, task, place);
      for (let step = steps.next(); ; step = steps.next()) {
        if (step.done) return record(task, step.value);
        yield progress(step.value);
      }
    };
    const lists = surveyorLists(batch.tree);
    const place = frame && {
      kernel: frame.kernel,
      memory: frame.machine.heap.memory,
      scratch: frame.scratchFor(lists)[0],
    };

    if (frame && frame.threads > 1 && batch.worthSharing) {
      const job = yield* inSharedMemory(batch, this.shared);
      const shift = (this.shift = new Shift(frame, job, jobs.length, {
        threads: frame.threads,
        lists,
        hasResults: true,
      }));
      const collect = (): void => {
        for (const [task, result] of shift.results()) record(task, result);
        if (bytes > maxBytes) shift.cancel();
      };
      for (const task of shift.ownTasks()) {
        yield* work(task, place);
        collect();
      }
      while (shift.state === 'busy' && (yield shift) !== false) collect();
      const finished = shift.state === 'done';
      collect();
      void this.endShift(finished);
    }
    // Whatever is left: every job, or those of a lost worker.
    for (let task = 0; task < jobs.length && bytes <= maxBytes; task++) {
      if (!(task in results)) yield* work(task, place);
    }
    return bytes <= maxBytes ? (results as Result[]) : undefined;
  }

  /** Frees the build's memory, and ends the workers if it stopped while they were at work. */
  async leave(): Promise<void> {
    const ended = this.endShift(false);
    this.frame?.close();
    await ended;
  }

  private async endShift(finished: boolean): Promise<void> {
    const { shift } = this;
    this.shift = undefined;
    shift?.close();
    if (shift && !finished) await this.frame!.machine.abandon();
  }
}
