/**
 * A stack for walks whose order does not matter. Nodes come off it several at a time, so that the
 * work on one need not wait for the children of the one before.
 */
import { HESSIAN, Scratch } from '../scratch';

/** Eight nodes. The stack holds at most four times as many for each step down. */
const TURN_BYTES: usize = 32;

/** Where the nodes of this turn are. No query of a mesh needs a Hessian. */
// @inline
export function turnAt(): usize {
  return Scratch.at + HESSIAN;
}

// @inline
export function stackAt(): usize {
  return turnAt() + TURN_BYTES;
}

/** Copies the nodes at the top of the stack to the turn, and returns their bytes. */
// @inline
export function takeTurn(top: usize): usize {
  const bytes = min(top - stackAt(), TURN_BYTES);
  for (let at: usize = 0; at < bytes; at += 4)
    store<i32>(turnAt() + at, load<i32>(top - bytes + at));
  return bytes;
}

/** Pushes a node if the first of two bits is set and the next if the second is, and returns the top. */
// @inline
export function pushPair(top: usize, node: i32, bits: i32): usize {
  const second = top + 4 * <usize>(bits & 1);
  store<i32>(top, node);
  store<i32>(second, node + 1);
  return second + 2 * <usize>(bits & 2);
}
