import { checkInteger } from '../../arguments/checks.ts';

/** Without a seed, a new one at each call. */
export function checkSeed(seed: unknown = Math.floor(Math.random() * 2 ** 32)): number {
  return checkInteger('seed', seed, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
}

/** Numbers in [0, 1): a counter, hashed with a key so that nearby seeds give unrelated streams. */
export function uniformStream(seed: number): () => number {
  const key = scramble(scramble(Math.floor(seed / 2 ** 32) + 1) ^ seed);
  let counter = 0;
  return () => (scramble(scramble(++counter) ^ key) >>> 0) / 2 ** 32;
}

function scramble(bits: number): number {
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return bits ^ (bits >>> 16);
}
