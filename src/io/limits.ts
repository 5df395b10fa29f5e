export const MEBIBYTE = 2 ** 20;

export const MAX_DIMENSION = 64;
export const MAX_COLUMNS = 65_536;
export const MAX_HEADER_BYTES = MEBIBYTE;
export const MAX_LINE_BYTES = MEBIBYTE;

/** Gzip data may always expand to this size; beyond it, the ratio and the maximum both apply. */
export const GZIP_ALLOWANCE_BYTES = 64 * MEBIBYTE;
export const MAX_GZIP_RATIO = 100;
export const MAX_GZIP_BYTES = 2048 * MEBIBYTE;
