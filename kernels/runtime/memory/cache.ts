import type { Block, Heap } from './heap.ts';

const FIRST_BUDGET = 2 ** 25;
const MAX_BUDGET = 2 ** 31;

export interface Resident {
  /** Undefined once it has been evicted. */
  block: Block | undefined;
  /** How many calls are using it. */
  users: number;
}

/**
 * The copies of indexes in the heap. An index itself lives in ordinary arrays, because no finalizer
 * runs during a synchronous loop. So this is only a cache, which evicts what was used longest ago.
 *
 * Its budget grows only when something evicted is wanted again. Live indexes thus all end up
 * resident, while any number of dropped ones take turns in the same room.
 */
export class Residents {
  private readonly byOwner = new WeakMap<object, Resident>();
  /** In order of last use. */
  private readonly present = new Set<Resident>();
  private latest: Resident | undefined;
  private budget = FIRST_BUDGET;
  private bytes = 0;

  constructor(private readonly heap: Heap) {}

  find(owner: object): Resident | undefined {
    const resident = this.byOwner.get(owner);
    if (!resident?.block) return undefined;
    if (resident !== this.latest) {
      this.present.delete(resident);
      this.present.add((this.latest = resident));
    }
    return resident;
  }

  /** Call this before allocating the block of a new resident. */
  makeRoom(owner: object, bytes: number): void {
    if (this.byOwner.has(owner)) this.budget = Math.min(MAX_BUDGET, this.budget + bytes);
    this.shrinkTo(this.budget - bytes);
  }

  add(owner: object, block: Block): Resident {
    const resident = { block, users: 0 };
    this.byOwner.set(owner, resident);
    this.present.add((this.latest = resident));
    this.bytes += block.bytes;
    return resident;
  }

  remove(owner: object): void {
    const resident = this.byOwner.get(owner);
    this.byOwner.delete(owner);
    if (resident) this.evict(resident);
  }

  shrinkTo(bytes: number): void {
    for (const resident of this.present) {
      if (this.bytes <= bytes) return;
      this.evict(resident);
    }
  }

  private evict(resident: Resident): void {
    if (!resident.block || resident.users > 0) return;
    this.heap.free(resident.block);
    this.bytes -= resident.block.bytes;
    this.present.delete(resident);
    resident.block = undefined;
  }
}
