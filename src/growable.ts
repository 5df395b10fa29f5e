import { copyInSteps, type Steps } from '../kernels/reference/steps.ts';

/** A typed array that grows at its end. Read `data` afresh after anything that may grow it. */
export class Growable<Data extends Int32Array | Float64Array> {
  length = 0;
  data: Data;

  constructor(private readonly Type: new (length: number) => Data) {
    this.data = new Type(256);
  }

  /** Makes room for `extra` more values, and returns the array that has it. */
  reserve(extra: number): Data {
    if (this.length + extra > this.data.length) this.grow(this.length + extra);
    return this.data;
  }

  push(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  append(values: ArrayLike<number>, from = 0, to = values.length): void {
    const data = this.reserve(to - from);
    let at = this.length;
    for (let i = from; i < to; i++) data[at++] = values[i];
    this.length = at;
  }

  get byteLength(): number {
    return this.length * this.data.BYTES_PER_ELEMENT;
  }

  /** A view of the values. */
  toArray(): Data {
    return this.data.subarray(0, this.length) as Data;
  }

  private grow(needed: number): void {
    const larger = new this.Type(needed * (needed < 2 ** 22 ? 3 : 2));
    larger.set(this.toArray());
    this.data = larger;
  }
}

export function* joinArrays(arrays: readonly Float64Array[]): Steps<Float64Array> {
  const whole = new Float64Array(arrays.reduce((length, array) => length + array.length, 0));
  let at = 0;
  for (const array of arrays) {
    yield* copyInSteps(array, whole, at);
    at += array.length;
  }
  return whole;
}
