import type { Report, Request } from './report.ts';

export interface Answer {
  report?: Report;
  problem?: string;
}

/** Makes one report at a time in a worker. A new request ends the one before, unanswered. */
export class Scorer {
  private idle?: Worker;
  private busy?: Worker;

  cancel(): void {
    this.busy?.terminate();
    this.busy = undefined;
  }

  ask(request: Request, onAnswer: (answer: Answer) => void): void {
    this.cancel();
    const worker = this.idle ?? new Worker('score/worker.js', { type: 'module' });
    [this.idle, this.busy] = [undefined, worker];
    worker.onmessage = ({ data }) => {
      [this.idle, this.busy] = [worker, undefined];
      onAnswer(data);
    };
    worker.onerror = ({ message }) => onAnswer({ problem: message ?? 'the worker failed' });
    worker.postMessage(request);
  }
}
