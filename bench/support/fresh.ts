import type { Cloud } from './clouds.ts';
import { secondsOf } from './measure.ts';

let copiesMade = 0;

/** The best of some rounds. Each has copies that differ by a hair, since the tree of a cloud that comes again is kept. */
export function bestOnCopies(
  rounds: number,
  clouds: Cloud[],
  work: (...copies: Cloud[]) => unknown,
): number {
  const seconds = Array.from({ length: rounds }, () => {
    const factor = 1 + 2 ** -40 * ++copiesMade;
    const copies = clouds.map(({ data, dimension }) => ({
      data: data.map((x) => factor * x),
      dimension,
    }));
    return secondsOf(() => work(...copies));
  });
  return Math.min(...seconds);
}
