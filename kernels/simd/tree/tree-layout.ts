/** A tree's record is one cache line. Its blocks follow, and its input is written there before it is built. */
export const BLOCKS_AT = 64;
