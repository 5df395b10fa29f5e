import type { MessagePort } from 'node:worker_threads';
import {
  BOARD_BYTES,
  claimTask,
  countUp,
  FAILED,
  NEXT_TASK,
  TASKS_DONE,
  type Assignment,
} from './protocol.ts';
import type { Lists } from '../exports.ts';
import type { Frame } from '../call-scope.ts';
import { workerThreads, type Member } from './pool.ts';

/** A blocked thread cannot hear that a worker was killed, so it gives up on one that is this late. */
const PATIENCE_MS = 1000;
const PATIENCE_PER_MS_WORKED = 4;

/**
 * One job, whose tasks the calling thread and some workers take from one counter. A worker that is
 * still starting has taken none, so nobody waits for it.
 */
export class Shift<Result = never> {
  private readonly board: Int32Array;
  private readonly members: readonly Member[];
  private readonly ports: MessagePort[] = [];
  private readonly started = performance.now();

  /** The caller's own scratch is left in use. */
  constructor(
    frame: Frame,
    job: object,
    private readonly taskCount: number,
    { threads, lists, hasResults }: { threads: number; lists: Lists; hasResults?: boolean },
  ) {
    const { machine, dimension, module } = frame;
    const members = machine.takeWorkers(Math.min(threads, taskCount) - 1);
    // Nothing may fail for want of memory once a worker has the job.
    const [, ...scratches] = frame.scratchFor(lists, 1 + members.length);
    this.members = members;
    const Memory = members.length > 0 ? SharedArrayBuffer : ArrayBuffer;
    const board = (this.board = new Int32Array(new Memory(BOARD_BYTES)));
    members.forEach(({ worker, dimensions }, seat) => {
      const channel = hasResults ? new workerThreads!.MessageChannel() : undefined;
      const assignment: Assignment<object> = {
        job,
        taskCount,
        board,
        dimension,
        lists,
        scratch: scratches[seat],
        code: dimensions.has(dimension) ? undefined : { module, memory: machine.heap.memory },
        results: channel?.port2,
      };
      worker.postMessage(assignment, channel ? [channel.port2] : []);
      dimensions.add(dimension);
      if (channel) this.ports.push(channel.port1);
    });
  }

  /** The tasks that fall to the calling thread. */
  *ownTasks(): Generator<number> {
    for (let task; (task = claimTask(this.board, this.taskCount)) >= 0;) {
      yield task;
      countUp(this.board, TASKS_DONE);
    }
  }

  /** Lets no thread take another task. */
  cancel(): void {
    const taken = Atomics.exchange(this.board, NEXT_TASK, this.taskCount);
    Atomics.add(this.board, TASKS_DONE, Math.max(0, this.taskCount - taken));
  }

  get tasksDone(): number {
    return Atomics.load(this.board, TASKS_DONE);
  }

  get state(): 'done' | 'busy' | 'lost' {
    if (this.tasksDone === this.taskCount) return 'done';
    const failed = Atomics.load(this.board, FAILED) > 0;
    return failed || this.members.some((member) => !member.alive) ? 'lost' : 'busy';
  }

  /** Blocks until the workers are done, and returns false if one of them is lost. */
  wait(): boolean {
    const patience = PATIENCE_MS + PATIENCE_PER_MS_WORKED * (performance.now() - this.started);
    for (let done; (done = this.tasksDone), this.state === 'busy';) {
      if (Atomics.wait(this.board, TASKS_DONE, done, patience) === 'timed-out') break;
    }
    return this.state === 'done';
  }

  /** What the workers have sent since the last call. */
  *results(): Generator<[task: number, result: Result]> {
    for (const port of this.ports) {
      for (let mail; (mail = workerThreads!.receiveMessageOnPort(port));) yield mail.message;
    }
  }

  close(): void {
    for (const port of this.ports) port.close();
  }
}
