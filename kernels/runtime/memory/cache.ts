import type { Block, Heap } from './heap.ts';

/** An entry is evicted once this many bytes have come in since it was last used. */
const FIRST_LIFETIME = 2 ** 25;
const SWEEP_BYTES = FIRST_LIFETIME / 16;
/** While the cache is larger than this, no entry has a longer lifetime. */
const MAX_BYTES = 2 ** 31;

export interface CacheEntry {
  /** Undefined while it is evicted. */
  block: Block | undefined;
  /** How many calls are using it. */
  users: number;
  /** Both are measured in bytes that have come in. */
  usedAt: number;
  lifetime: number;
}

/**
 * The copies of indexes in the heap. An index itself lives in ordinary arrays, because no finalizer
 * runs during a synchronous loop. So the cache cannot know which are dead, and evicts the unused.
 *
 * One that is wanted again after that gets a lifetime of twice its absence. Live indexes thus all end up
 * cached, and make no room for the dead ones, which take turns in `FIRST_LIFETIME` bytes.
 */
export class Cache {
  bytes = 0;
  private readonly byOwner = new WeakMap<object, CacheEntry>();
  private readonly present = new Set<CacheEntry>();
  private bytesIn = 0;
  private sweptAt = 0;

  constructor(private readonly heap: Heap) {}

  /** Counts as a use. If the entry has no block, call `makeRoom` and then `fill`. */
  entryOf(owner: object): CacheEntry {
    let entry = this.byOwner.get(owner);
    if (!entry) {
      entry = { block: undefined, users: 0, usedAt: this.bytesIn, lifetime: FIRST_LIFETIME };
      this.byOwner.set(owner, entry);
    }
    if (!entry.block) entry.lifetime = Math.max(entry.lifetime, 2 * (this.bytesIn - entry.usedAt));
    entry.usedAt = this.bytesIn;
    return entry;
  }

  makeRoom(bytes: number): void {
    this.bytesIn += bytes;
    if (this.bytesIn - this.sweptAt < SWEEP_BYTES) return;
    this.sweptAt = this.bytesIn;
    for (const entry of this.present) {
      const lifetime = this.bytes + bytes > MAX_BYTES ? FIRST_LIFETIME : entry.lifetime;
      if (this.bytesIn - entry.usedAt > lifetime) this.evict(entry);
    }
  }

  fill(entry: CacheEntry, block: Block): void {
    entry.block = block;
    entry.usedAt = this.bytesIn;
    this.present.add(entry);
    this.bytes += block.bytes;
  }

  remove(owner: object): void {
    const entry = this.byOwner.get(owner);
    this.byOwner.delete(owner);
    if (entry) this.evict(entry);
  }

  clear(): void {
    for (const entry of this.present) this.evict(entry);
  }

  private evict(entry: CacheEntry): void {
    if (!entry.block || entry.users > 0) return;
    this.heap.free(entry.block);
    this.bytes -= entry.block.bytes;
    this.present.delete(entry);
    entry.block = undefined;
  }
}
