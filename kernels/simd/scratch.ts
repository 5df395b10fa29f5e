/** The memory that one thread works in. Threads share everything else. */

const VECTOR: usize = 8 * 64;
/** A walk holds at most one node for each level of a tree, and one more. */
const LEVELS: usize = 32;
/** Queries of an index are located this many at a time. */
export const CHUNK: i32 = 64;
/** A packet has at most this many queries, and lists at most this many leaves for each. */
export const PACKET: i32 = 16;
export const PACKET_LIST: i32 = 32;

// Offsets from `Scratch.at`. First come vectors of one float64 for each axis.
export const POINT: usize = 0;
export const GRADIENT = POINT + VECTOR;
export const TIE_GRADIENT = GRADIENT + VECTOR;
export const WEIGHT_GRADIENT = TIE_GRADIENT + VECTOR;
export const VALUE_GRADIENT = WEIGHT_GRADIENT + VECTOR;
export const DIRECTION = VALUE_GRADIENT + VECTOR;
export const EXCESS_GRADIENT = DIRECTION + VECTOR;
export const THRESHOLD_GRADIENT = EXCESS_GRADIENT + VECTOR;
/** Two lanes for each axis. */
export const PAIR_VECTOR = THRESHOLD_GRADIENT + VECTOR;
/** The distances to one block. */
export const MEASURED = PAIR_VECTOR + 2 * VECTOR;
/** Counts up while the thread works. */
const HEARTBEATS = MEASURED + 64;
/** For each level, the node that the last walk went on to. */
export const LAST_TURNS = HEARTBEATS + 64;
/** The stack of a walk. */
export const PENDING = LAST_TURNS + 8 * LEVELS;

// For each query of a packet: the least squared distance so far, the bound on those that still
// matter, the block of the least, and a list of blocks with its length.
export const PACKET_BEST = PENDING + 16 * LEVELS;
export const PACKET_BOUNDS = PACKET_BEST + 64;
export const PACKET_WINNERS = PACKET_BOUNDS + 64;
export const PACKET_LENGTHS = PACKET_WINNERS + 64;
export const PACKET_LISTS = PACKET_LENGTHS + 64;
/** The packet's squared distances to both children, for each level. */
export const PACKET_GAPS = PACKET_LISTS + 4 * PACKET * PACKET_LIST;

// For each query of a chunk: its leaf, the factor that it was pulled in by, and its point.
export const CHUNK_LEAVES = PACKET_GAPS + 128 * LEVELS;
export const CHUNK_FACTORS = CHUNK_LEAVES + 4 * CHUNK;
export const CHUNK_POINTS = CHUNK_FACTORS + 8 * CHUNK;

/** The values, sites and ranks of a search for a few neighbors. */
export const RANKS = CHUNK_POINTS + VECTOR * CHUNK;

/** A lower triangle by rows, and one with two lanes for each entry. */
export const HESSIAN = RANKS + 5 * VECTOR;
export const PAIR_HESSIAN = HESSIAN + 33 * VECTOR;
const FIXED_BYTES = PAIR_HESSIAN + 66 * VECTOR;

// The sizes of the entries of the lists below.
export const CANDIDATE_BYTES: usize = 96;
export const TIE_BYTES: usize = 32;
export const HOLDER_BYTES: usize = 32;

export class Scratch {
  static at: usize;
  static candidates: usize;
  static survivors: usize;
  static ties: usize;
  static holders: usize;
}

/** Lays out lists for up to `sites` sites and `shapes` shapes from `at` on, and returns their end. */
export function useScratch(at: usize, sites: i32, shapes: i32): usize {
  const octets = <usize>(sites >> 3) + 4;
  Scratch.at = at;
  Scratch.candidates = at + FIXED_BYTES;
  Scratch.ties = Scratch.candidates + CANDIDATE_BYTES * octets;
  Scratch.holders = Scratch.ties + TIE_BYTES * 4 * octets;
  Scratch.survivors = Scratch.holders + HOLDER_BYTES * <usize>(shapes + 2);
  return wholeLines(Scratch.survivors + 4 * octets);
}

/** Tells a thread that waits for this one that it is not lost. Every search and long loop calls it. */
// @inline
export function heartbeat(): void {
  store<i32>(Scratch.at, load<i32>(Scratch.at, HEARTBEATS) + 1, HEARTBEATS);
}

export function heartbeatsOf(scratch: usize): i32 {
  return load<i32>(scratch, HEARTBEATS);
}

// @inline
export function wholeLines(bytes: usize): usize {
  return (bytes + 63) & ~63;
}
