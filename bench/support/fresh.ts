import type { Cloud } from './clouds.ts';
import { secondsOf } from './measure.ts';

/** The best of some rounds. Each has copies that differ by a hair, since the tree of a cloud that comes again is kept. */
export function bestOnCopies(
  rounds: number,
  clouds: Cloud[],
  work: (...copies: Cloud[]) => unknown,
): number {
  const seconds = Array.from({ length: rounds }, (_, round) => {
    const factor = 1 + 2 ** -30 * (round + 1);
    const copies = clouds.map(({ data, dimension }) => ({
      data: data.map((x) => factor * x),
      dimension,
    }));
    return secondsOf(() => work(...copies));
  });
  return Math.min(...seconds);
}
