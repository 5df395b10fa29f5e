import type { MessagePort } from 'node:worker_threads';
import { workerThreads, type PoolWorker } from './pool.ts';
import {
  claimTask,
  COUNTER_BYTES,
  countUp,
  FAILED,
  NEXT_TASK,
  TASKS_DONE,
  type JobMessage,
} from './protocol.ts';

/**
 * A blocked thread cannot hear that a worker was killed. It gives up after this many waits in a row with no
 * heartbeat. Waits are counted and not timed, so that a process that was suspended loses no worker.
 */
const SILENT_WAITS = 16;
const WAIT_MS = 250;

/**
 * One job, whose tasks the calling thread and some workers take from one counter. A worker that is
 * still starting has taken none, so nobody waits for it.
 */
export class TaskQueue<Result = never> {
  private readonly counters: Int32Array;
  private readonly workers: PoolWorker[] = [];
  private readonly ports: MessagePort[] = [];

  /** `heartbeats` gives a number that changes for as long as any of the workers works. */
  constructor(
    private readonly taskCount: number,
    private readonly heartbeats: () => number,
  ) {
    this.counters = new Int32Array(new SharedArrayBuffer(COUNTER_BYTES));
  }

  send(worker: PoolWorker, message: Omit<JobMessage<object>, 'counters' | 'taskCount'>): void {
    const { counters, taskCount } = this;
    const channel = 'calls' in message.job ? undefined : new workerThreads!.MessageChannel();
    const code = worker.dimensions.has(message.dimension) ? undefined : message.code;
    const whole = { ...message, counters, taskCount, code, results: channel?.port2 };
    this.workers.push(worker);
    worker.thread.postMessage(whole, channel ? [channel.port2] : []);
    worker.dimensions.add(message.dimension);
    if (channel) this.ports.push(channel.port1);
  }

  /** The tasks that fall to the calling thread. */
  *ownTasks(): Generator<number> {
    for (let task; (task = claimTask(this.counters, this.taskCount)) >= 0;) {
      yield task;
      countUp(this.counters, TASKS_DONE);
    }
  }

  /** Lets no thread take another task. */
  cancel(): void {
    const taken = Atomics.exchange(this.counters, NEXT_TASK, this.taskCount);
    Atomics.add(this.counters, TASKS_DONE, Math.max(0, this.taskCount - taken));
  }

  get state(): 'done' | 'busy' | 'lost' {
    if (Atomics.load(this.counters, TASKS_DONE) === this.taskCount) return 'done';
    const failed = Atomics.load(this.counters, FAILED) > 0;
    return failed || this.workers.some((worker) => !worker.alive) ? 'lost' : 'busy';
  }

  /** Blocks until the workers are done, and returns false if one of them is lost. */
  wait(): boolean {
    for (let silent = 0; silent < SILENT_WAITS;) {
      const [done, before] = [Atomics.load(this.counters, TASKS_DONE), this.heartbeats()];
      if (this.state !== 'busy') break;
      const isLate = Atomics.wait(this.counters, TASKS_DONE, done, WAIT_MS) === 'timed-out';
      silent = isLate && this.heartbeats() === before ? silent + 1 : 0;
    }
    return this.state === 'done';
  }

  /** What the workers have sent since the last call. */
  *results(): Generator<[task: number, result: Result]> {
    for (const port of this.ports) {
      for (let mail; (mail = workerThreads!.receiveMessageOnPort(port));) yield mail.message;
    }
  }

  /** Returns whether a worker may still be writing to the job's memory. */
  close(): boolean {
    for (const port of this.ports) port.close();
    const isUnfinished = this.state !== 'done' && this.workers.length > 0;
    this.cancel();
    return isUnfinished;
  }
}
