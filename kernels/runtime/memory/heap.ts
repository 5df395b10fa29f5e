const PAGE_BYTES = 2 ** 16;
const MAX_PAGES = 2 ** 16;
export const LINE_BYTES = 64;

export interface Block {
  readonly at: number;
  readonly bytes: number;
}

/** The one WebAssembly memory, handed out first fit in whole cache lines. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  /** Views of the whole memory. They last only until the next allocation. */
  floats: Float64Array;
  ints: Int32Array;
  private current: ArrayBufferLike;
  /** In order of address. Address 0 is never given out, so that it can mean "none". */
  private readonly gaps: Block[] = [{ at: LINE_BYTES, bytes: PAGE_BYTES - LINE_BYTES }];

  constructor(shared: boolean) {
    this.memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared });
    this.current = this.memory.buffer;
    this.floats = new Float64Array(this.current);
    this.ints = new Int32Array(this.current);
  }

  /** Views of it last only until the next allocation. */
  get buffer(): ArrayBuffer {
    return this.current as ArrayBuffer;
  }

  /** Undefined if the memory cannot grow enough. A spare line follows, which kernels may read. */
  allocate(wanted: number): Block | undefined {
    const bytes = LINE_BYTES * (Math.ceil(wanted / LINE_BYTES) + 1);
    let place = this.gaps.findIndex((gap) => gap.bytes >= bytes);
    if (place < 0) {
      if (!this.grow(bytes)) return undefined;
      place = this.gaps.length - 1;
    }
    const gap = this.gaps[place];
    if (gap.bytes === bytes) this.gaps.splice(place, 1);
    else this.gaps[place] = { at: gap.at + bytes, bytes: gap.bytes - bytes };
    return { at: gap.at, bytes };
  }

  free({ at, bytes }: Block): void {
    const { gaps } = this;
    let end = gaps.findIndex((gap) => gap.at > at);
    if (end < 0) end = gaps.length;
    let first = end;
    if (end < gaps.length && gaps[end].at === at + bytes) bytes += gaps[end++].bytes;
    if (first > 0 && endOf(gaps[first - 1]) === at) {
      ({ at } = gaps[--first]);
      bytes += gaps[first].bytes;
    }
    if (end - first === 1) gaps[first] = { at, bytes };
    else gaps.splice(first, end - first, { at, bytes });
  }

  /** Grows by half where it can, since each growth stops every thread. */
  private grow(bytes: number): boolean {
    const size = this.current.byteLength;
    const last = this.gaps.at(-1);
    const needed = Math.ceil(
      (bytes - (last && endOf(last) === size ? last.bytes : 0)) / PAGE_BYTES,
    );
    for (const pages of [Math.max(needed, Math.ceil(size / PAGE_BYTES / 2)), needed]) {
      if (size / PAGE_BYTES + pages >= MAX_PAGES) continue;
      try {
        this.memory.grow(pages);
      } catch {
        continue;
      }
      this.current = this.memory.buffer;
      this.floats = new Float64Array(this.current);
      this.ints = new Int32Array(this.current);
      this.free({ at: size, bytes: pages * PAGE_BYTES });
      return true;
    }
    return false;
  }
}

function endOf({ at, bytes }: Block): number {
  return at + bytes;
}
