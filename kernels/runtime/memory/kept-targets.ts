/**
 * Keeps what is made of a target that comes again. A target is known by its contents, since its arrays may
 * be changed in place, or be new at each call as those of a GPU's tensors are.
 */
import { Cache } from './cache.ts';

/** For the copies and all that is made of them. */
export const KEPT_BUDGET = 2 ** 29;
/** A tree of fewer numbers than this is built about as fast as it is looked up. */
const MIN_NUMBERS = 2 ** 9;
const MAX_SIGHTINGS = 2 ** 13;
const SAMPLES = 24;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

type Numbers = Float64Array | Float32Array | Int32Array;

export interface Keepable<Arrays extends readonly Numbers[], Value> {
  /** With the arrays, all that the value depends on. It differs between clouds and meshes. */
  readonly kind: number;
  readonly arrays: Arrays;
  /** What the value takes, with its tables in the heap. */
  readonly bytes: number;
  make(copies: Arrays): Value;
  /** Frees those tables. */
  forget(value: Value): void;
}

interface Kept {
  readonly kind: number;
  readonly copies: readonly Numbers[];
  readonly bytes: number;
  readonly value: unknown;
  readonly forget: (value: never) => void;
}

/** How often the targets with one fingerprint have come. */
interface Sighting {
  count: number;
}

export const keptTargets = new Cache<Kept>(KEPT_BUDGET, ({ value, forget }) =>
  forget(value as never),
);
/** By fingerprint, the most recent last. */
const sightings = new Map<number, Sighting>();

/**
 * The value of each target that is here for at least the second time. It is made from a copy, and lasts
 * for as long as the cache sees it used. Unless this time `counts`, it only finds what is already kept.
 */
export function findKept<Arrays extends readonly Numbers[], Value>(
  targets: readonly Keepable<Arrays, Value>[],
  counts = true,
): (Value | undefined)[] {
  // All are counted first, so that equal targets of one call share a value.
  return targets
    .map((target) => sightingOf(target, +counts))
    .map((sighting, at) => sighting && valueOf(targets[at], sighting));
}

function sightingOf(
  { kind, arrays }: Keepable<readonly Numbers[], unknown>,
  count: number,
): Sighting | undefined {
  if (arrays.reduce((sum, { length }) => sum + length, 0) < MIN_NUMBERS) return undefined;
  const key = arrays.reduce(fingerprint, kind);
  const sighting = sightings.get(key) ?? { count: 0 };
  sighting.count += count;
  sightings.delete(key);
  sightings.set(key, sighting);
  if (sightings.size > MAX_SIGHTINGS) {
    for (const [oldKey, old] of sightings) {
      if (sightings.size <= MAX_SIGHTINGS / 2) break;
      sightings.delete(oldKey);
      keptTargets.remove(old);
    }
  }
  return sighting;
}

function valueOf<Arrays extends readonly Numbers[], Value>(
  target: Keepable<Arrays, Value>,
  sighting: Sighting,
): Value | undefined {
  if (sighting.count < 2) return undefined;
  const { kind, arrays, forget } = target;
  const entry = keptTargets.entryOf(sighting);
  const kept = entry.block;
  if (kept) {
    if (kept.kind === kind && arrays.every((array, at) => sameBits(array, kept.copies[at])))
      return kept.value as Value;
    keptTargets.remove(sighting);
    sighting.count = 1;
    return undefined;
  }
  const bytes = arrays.reduce((sum, { byteLength }) => sum + byteLength, target.bytes);
  if (bytes <= KEPT_BUDGET) keptTargets.makeRoom(bytes);
  if (keptTargets.bytes + bytes > KEPT_BUDGET) return undefined;
  const copies = arrays.map((array) => array.slice()) as readonly Numbers[] as Arrays;
  const value = target.make(copies);
  keptTargets.fill(entry, { kind, copies, bytes, value, forget });
  return value;
}

const sample = new Float64Array(1);
const sampleWords = new Int32Array(sample.buffer);

/** From a few entries, so that a target that moves costs next to nothing. No stride favours one axis. */
function fingerprint(hash: number, array: Numbers): number {
  hash ^= array.byteLength;
  for (let taken = 0, share = 0; taken < SAMPLES; taken++) {
    sample[0] = array[Math.floor(share * array.length)];
    hash = Math.imul((hash << 13) ^ (hash >>> 19) ^ sampleWords[0] ^ sampleWords[1], 0x9e3779b1);
    share += share < 1 - GOLDEN_RATIO ? GOLDEN_RATIO : GOLDEN_RATIO - 1;
  }
  return hash >> 1;
}

const nodeBuffer = globalThis.process?.getBuiltinModule?.('buffer')?.Buffer;

function sameBits(a: Numbers, b: Numbers): boolean {
  if (a.length !== b.length || a.byteLength !== b.byteLength) return false;
  if (nodeBuffer) {
    const [x, y] = [a, b].map((own) => new Uint8Array(own.buffer, own.byteOffset, own.byteLength));
    return nodeBuffer.compare(x, y) === 0;
  }
  const [x, y] = [a, b].map(
    (own) => new Int32Array(own.buffer, own.byteOffset, own.byteLength / 4),
  );
  for (let at = 0; at < x.length; at++) if (x[at] !== y[at]) return false;
  return true;
}
