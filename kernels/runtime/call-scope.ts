import { makeCall, type Call, type Kernel, type Lists } from './exports.ts';
import { LINE_BYTES, type Block } from './memory/heap.ts';
import { Machine, SHARED } from './engine.ts';
import { moduleFor } from './module.ts';
import { threadCount } from './threads/pool.ts';
import type { Resident } from './memory/cache.ts';
import { Shift } from './threads/task-queue.ts';

/** A call on fewer points than this is over before a worker could help. */
const MIN_SHARED_POINTS = 2 ** 14;
/** Fewer threads share a call if their scratch together would be larger than this. */
const MAX_SCRATCH_BYTES = 2 ** 30;

/** Small pieces are cut from blocks of this size, and short arrays are copied with no view of their own. */
const SMALL_BYTES = 2 ** 12;
const SHORT_LENGTH = 64;

export const NO_LISTS: Lists = { sites: 0, shapes: 0 };

type Numbers = Float64Array | Float32Array | Int32Array;
type NumbersType<T> = {
  new (buffer: ArrayBuffer, at: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
};

class LostWorker extends Error {}

let simdAllowed = true;

/** Lets the tests and the benchmarks run the reference where the SIMD kernels would do. */
export function allowSimd(allowed: boolean): void {
  simdAllowed = allowed;
}

/** Runs a call on the SIMD kernels, or on the reference where there are none. */
export function onEngine<Result>(
  dimension: number,
  simd: (frame: Frame) => Result,
  reference: () => Result,
): Result {
  for (let threads = threadCount(); ; threads = 1) {
    const frame = Frame.open(dimension, threads);
    if (!frame) return reference();
    try {
      return simd(frame);
    } catch (error) {
      if (!(error instanceof LostWorker)) throw error;
    } finally {
      frame.close();
    }
  }
}

/** Frees the copy that the engine may hold of an index's arrays. */
export function forget(owner: object): void {
  Machine.running?.residents.remove(owner);
}

/** One call's use of the machine: its memory, which is freed when it closes, and its threads. */
export class Frame {
  readonly kernel: Kernel;
  private readonly blocks: Block[] = [];
  private readonly residents: Resident[] = [];
  private readonly scratches: Block[] = [];
  /** What is left of the last block for small pieces. */
  private spareBytes = 0;
  private spareEnd = 0;

  static open(dimension: number, threads: number): Frame | undefined {
    const module = simdAllowed ? moduleFor(dimension, SHARED) : undefined;
    const machine = module && Machine.get();
    return machine && new Frame(machine, module, dimension, SHARED ? threads : 1);
  }

  private constructor(
    readonly machine: Machine,
    readonly module: WebAssembly.Module,
    readonly dimension: number,
    readonly threads: number,
  ) {
    this.kernel = machine.kernelOf(module);
    machine.enter();
  }

  close(): void {
    // In an abandoned memory a worker may still write to them, and another build may still allocate.
    if (this.machine === Machine.running)
      for (const block of this.blocks.reverse()) this.machine.heap.free(block);
    for (const resident of this.residents) resident.users--;
    this.machine.leave();
  }

  /** Returns the address of memory that is not cleared. */
  take(bytes: number): number {
    const lines = LINE_BYTES * (Math.ceil(bytes / LINE_BYTES) + 1);
    if (lines > SMALL_BYTES / 4) return this.takeBlock(bytes).at;
    if (lines > this.spareBytes)
      this.spareEnd = this.takeBlock(SMALL_BYTES).at + (this.spareBytes = SMALL_BYTES);
    return this.spareEnd - (this.spareBytes -= lines) - lines;
  }

  /** Copies values into the heap as float64. */
  write(at: number, values: ArrayLike<number>): void {
    const { floats } = this.machine.heap;
    if (values.length > SHORT_LENGTH) floats.set(values, at / 8);
    else for (let from = 0, to = at / 8; from < values.length;) floats[to++] = values[from++];
  }

  /** Fills an array from the heap, and returns it. */
  read<T extends Float64Array | Int32Array>(at: number, into: T): T {
    const whole = into.BYTES_PER_ELEMENT === 8 ? this.machine.heap.floats : this.machine.heap.ints;
    const first = at / into.BYTES_PER_ELEMENT;
    if (into.length > SHORT_LENGTH) into.set(whole.subarray(first, first + into.length));
    else for (let to = 0; to < into.length; to++) into[to] = whole[first + to];
    return into;
  }

  /** It lasts only until more memory is taken. */
  view<T extends Numbers>(Type: NumbersType<T>, at: number, length: number): T {
    return new Type(this.machine.heap.buffer, at >>> 0, length);
  }

  /** Copies values into memory of their own. */
  put(Type: NumbersType<Numbers>, values: ArrayLike<number>): number {
    const at = this.take(Type.BYTES_PER_ELEMENT * values.length);
    this.view(Type, at, values.length).set(values);
    return at;
  }

  /** The address of something that outlives the call, which is made again if it was evicted. */
  resident(owner: object, make: (take: (bytes: number) => number) => void): number {
    const { machine } = this;
    let resident = machine.residents.find(owner);
    if (!resident) {
      let block: Block | undefined;
      try {
        make((bytes) => {
          machine.residents.makeRoom(owner, bytes);
          return (block = machine.allocate(bytes)).at;
        });
      } catch (error) {
        if (block) machine.heap.free(block);
        throw error;
      }
      resident = machine.residents.add(owner, block!);
    }
    resident.users++;
    this.residents.push(resident);
    return resident.block!.at;
  }

  /** Scratch for each of some threads. The first is put to use on this one. */
  scratchFor(lists: Lists, threads = 1): number[] {
    const bytes = this.scratchBytes(lists);
    const addresses: number[] = [];
    for (let seat = 0; seat < threads; seat++) {
      if (!(this.scratches[seat]?.bytes >= bytes)) this.scratches[seat] = this.takeBlock(bytes);
      addresses.push(this.scratches[seat].at);
    }
    this.kernel.useScratch(addresses[0], lists.sites, lists.shapes);
    return addresses;
  }

  /** How many threads should share the work on this many points. */
  threadsFor(points: number, lists = NO_LISTS): number {
    if (points < MIN_SHARED_POINTS) return 1;
    return Math.max(
      1,
      Math.min(this.threads, Math.floor(MAX_SCRATCH_BYTES / this.scratchBytes(lists))),
    );
  }

  /** Makes the calls, in any order and on any thread. This one does `meanwhile` before it joins in. */
  run(calls: readonly Call[], lists: Lists, threads: number, meanwhile?: () => void): void {
    if (threads === 1) {
      this.scratchFor(lists);
      for (const call of calls) makeCall(this.kernel, call);
      return;
    }
    const shift = new Shift(this, { calls }, calls.length, { threads, lists });
    let finished = false;
    try {
      meanwhile?.();
      for (const task of shift.ownTasks()) makeCall(this.kernel, calls[task]);
      finished = shift.wait();
    } finally {
      if (!finished) void this.machine.abandon();
    }
    if (!finished) throw new LostWorker();
  }

  private takeBlock(bytes: number): Block {
    const block = this.machine.allocate(bytes);
    this.blocks.push(block);
    return block;
  }

  private scratchBytes({ sites, shapes }: Lists): number {
    return this.kernel.useScratch(0, sites, shapes) >>> 0;
  }
}
