import { NumberList } from '../number-list.ts';

const INITIAL_SLOTS = 1024;

const scratch = new Float64Array(3);
const scratchWords = new Int32Array(scratch.buffer);

function hash(x: number, y: number, z: number): number {
  // Adding zero turns −0 into 0, which it equals.
  scratch[0] = x + 0;
  scratch[1] = y + 0;
  scratch[2] = z + 0;
  let mixed = 0;
  for (let at = 0; at < scratchWords.length; at++) {
    mixed = Math.imul(mixed ^ scratchWords[at], 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  mixed = Math.imul(mixed, 0x85ebca6b);
  return mixed ^ (mixed >>> 16);
}

/** Numbers distinct corners in order of first use. A Map of strings is slower, and stops at 2²⁴. */
export class CornerMerger {
  readonly coordinates = new NumberList();
  /** A hash table with linear probing, at most half full. A slot holds a corner's number plus 1. */
  private slots = new Uint32Array(INITIAL_SLOTS);

  /** Returns the corner's number. */
  add(x: number, y: number, z: number): number {
    const slot = this.slotFor(x, y, z);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.coordinates.push(x);
    this.coordinates.push(y);
    this.coordinates.push(z);
    const count = this.coordinates.length / 3;
    this.slots[slot] = count;
    if (2 * count > this.slots.length) this.grow();
    return count - 1;
  }

  /** The slot that holds the corner, or else the free one where it belongs. */
  private slotFor(x: number, y: number, z: number): number {
    const { slots } = this;
    const { data } = this.coordinates;
    const mask = slots.length - 1;
    let slot = hash(x, y, z) & mask;
    for (; slots[slot] > 0; slot = (slot + 1) & mask) {
      const at = 3 * (slots[slot] - 1);
      if (isSame(data[at], x) && isSame(data[at + 1], y) && isSame(data[at + 2], z)) break;
    }
    return slot;
  }

  private grow(): void {
    const { data, length } = this.coordinates;
    this.slots = new Uint32Array(2 * this.slots.length);
    for (let at = 0; at < length; at += 3) {
      this.slots[this.slotFor(data[at], data[at + 1], data[at + 2])] = at / 3 + 1;
    }
  }
}

/** NaN matches itself here, or its copies would make one long chain of probes. */
function isSame(a: number, b: number): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}
