/**
 * Long work written once for `build` and `buildAsync`: a generator that yields wherever it can
 * pause, with the fraction done if it knows it.
 */
export type Steps<Result> = Generator<number | undefined, Result, unknown>;

export function runToEnd<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
