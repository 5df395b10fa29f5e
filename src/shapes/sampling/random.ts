import { checkInteger } from '../../arguments/checks.ts';

/** Without a seed, a new one at each call. */
export function checkSeed(seed: unknown = Math.floor(Math.random() * 2 ** 32)): number {
  return checkInteger('seed', seed, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
}

/** Numbers in [0, 1): a counter, hashed with a key so that nearby seeds give unrelated streams. */
export function uniformNumbers(seed: number, count: number): Float64Array {
  const key = scramble(scramble(Math.floor(seed / 2 ** 32) + 1) ^ seed);
  const numbers = new Float64Array(count);
  for (let at = 0; at < count; at++)
    numbers[at] = (scramble(scramble(at + 1) ^ key) >>> 0) / 2 ** 32;
  return numbers;
}

function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}
