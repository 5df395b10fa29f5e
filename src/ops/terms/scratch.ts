/** A longer array is made for each use, so that one huge call does not hold its memory for good. */
const MOST_KEPT = 2 ** 19;

/** Lends one array over and over, since fresh memory costs more than a pass over it. */
export class Scratch {
  private kept = new Float64Array(0);

  /** Valid until the next call, and not cleared. */
  take(length: number): Float64Array {
    if (length > MOST_KEPT) return new Float64Array(length);
    if (length > this.kept.length) this.kept = new Float64Array(length);
    return this.kept.subarray(0, length);
  }

  filled(length: number, value: number): Float64Array {
    return this.take(length).fill(value);
  }
}

/** Where a gradient is summed, just before it is rounded into its tensor. */
export const gradientSums = new Scratch();
