import type { ParsedPoints } from './types.ts';

const INITIAL_CAPACITY = 1024;

/** Gathers points one coordinate at a time, dropping and counting those that are not finite. */
export class PointCollector {
  private data: Float64Array;
  private length = 0;
  private axis = 0;
  private rowIsFinite = true;
  private dropped = 0;

  /** Pass a `capacity` only once the file is known to hold that many points. */
  constructor(
    private readonly dimension: number,
    capacity = INITIAL_CAPACITY,
  ) {
    this.data = new Float64Array(capacity * dimension);
  }

  add(coordinate: number): void {
    if (this.length === this.data.length) this.grow();
    this.data[this.length++] = coordinate;
    if (!Number.isFinite(coordinate)) this.rowIsFinite = false;
    if (++this.axis < this.dimension) return;

    if (!this.rowIsFinite) {
      this.length -= this.dimension;
      this.dropped++;
    }
    this.axis = 0;
    this.rowIsFinite = true;
  }

  finish(): ParsedPoints {
    const data = this.length === this.data.length ? this.data : this.data.slice(0, this.length);
    return { data, dimension: this.dimension, dropped: this.dropped };
  }

  private grow(): void {
    const larger = new Float64Array(Math.max(2 * this.length, INITIAL_CAPACITY));
    larger.set(this.data);
    this.data = larger;
  }
}
