/** Checks of short lists of coordinates, such as the bounds of a plot. */
import { checkNumber, mismatch } from './checks.ts';

/** Squares of distances must stay within the range of float64. */
const MAX_MAGNITUDE = 1e120;

/** The narrowest range around a coordinate whose pixels float64 can still tell apart. */
export function narrowestSpan(coordinate: number): number {
  return Math.max(1e-12 * Math.abs(coordinate), 1 / MAX_MAGNITUDE);
}

export function checkRange(name: string, range: unknown): [low: number, high: number] {
  const [low, high] = checkCoordinates(name, range, 2);
  const least = low + narrowestSpan(low);
  return [low, checkNumber(`${name}[1]`, high, `at least ${least}`, (x) => x >= least)];
}

export function checkCoordinates(name: string, list: unknown, length: number): number[] {
  const expected = `a number of magnitude at most ${MAX_MAGNITUDE}`;
  return checkList(name, list, length).map((value, at) =>
    checkNumber(`${name}[${at}]`, value, expected, (x) => Math.abs(x) <= MAX_MAGNITUDE),
  );
}

export function checkList(name: string, list: unknown, length: number): unknown[] {
  const isList = Array.isArray(list) || ArrayBuffer.isView(list);
  if (!isList || (list as ArrayLike<unknown>).length !== length) {
    throw new TypeError(mismatch(name, `an array of length ${length}`, list));
  }
  return Array.from(list as ArrayLike<unknown>);
}
