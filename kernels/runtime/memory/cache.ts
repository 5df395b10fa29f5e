/** An entry is evicted once this many bytes have come in since it was last used. */
const FIRST_LIFETIME = 2 ** 25;
const SWEEP_BYTES = FIRST_LIFETIME / 16;

export interface CacheEntry<Block> {
  /** Undefined while it is evicted. */
  block: Block | undefined;
  /** How many calls are using it. */
  users: number;
  /** Both are measured in bytes that have come in. */
  usedAt: number;
  lifetime: number;
}

/**
 * What can be made again from its owner, such as the copy of an index in the heap. No finalizer runs
 * during a synchronous loop, so the cache cannot know which owners are dead, and evicts the unused.
 *
 * One that is wanted again after that gets a lifetime of twice its absence. Live ones thus all end up
 * cached, and make no room for the dead ones, which take turns in `FIRST_LIFETIME` bytes.
 */
export class Cache<Block extends { readonly bytes: number }> {
  bytes = 0;
  private readonly byOwner = new WeakMap<object, CacheEntry<Block>>();
  private readonly present = new Set<CacheEntry<Block>>();
  private bytesIn = 0;
  private sweptAt = 0;

  /** While it is larger than `budget`, no entry has a lifetime longer than the first. */
  constructor(
    private readonly budget: number,
    private readonly free: (block: Block) => void,
  ) {}

  /** Counts as a use. If the entry has no block, call `makeRoom` and then `fill`. */
  entryOf(owner: object): CacheEntry<Block> {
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
      const lifetime = this.bytes + bytes > this.budget ? FIRST_LIFETIME : entry.lifetime;
      if (this.bytesIn - entry.usedAt > lifetime) this.evict(entry);
    }
  }

  fill(entry: CacheEntry<Block>, block: Block): void {
    entry.block = block;
    entry.usedAt = this.bytesIn;
    this.present.add(entry);
    this.bytes += block.bytes;
  }

  remove(owner: object): void {
    const entry = this.byOwner.get(owner);
    this.byOwner.delete(owner);
    if (!entry) return;
    // One that is in use goes at the next sweep.
    entry.lifetime = 0;
    this.evict(entry);
  }

  clear(): void {
    for (const entry of this.present) this.evict(entry);
  }

  private evict(entry: CacheEntry<Block>): void {
    if (!entry.block || entry.users > 0) return;
    this.free(entry.block);
    this.bytes -= entry.block.bytes;
    this.present.delete(entry);
    entry.block = undefined;
  }
}
