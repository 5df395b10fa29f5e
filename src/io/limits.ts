export const MEBIBYTE = 2 ** 20;

export const MAX_DIMENSION = 64;
export const MAX_COLUMNS = 65_536;
export const MAX_HEADER_BYTES = MEBIBYTE;
export const MAX_LINE_BYTES = MEBIBYTE;
export const MAX_ARRAYS = 4096;
/** Cutting up a polygon that is not convex can take quadratic time, or worse if it is tangled. */
export const MAX_CONCAVE_CORNERS = 4096;
/** With every placed copy of a mesh counted. As float64 they take 1 GiB. */
export const MAX_GLTF_NUMBERS = 2 ** 27;

/** Packed data may always expand to this size; beyond it, the ratio and the maximum both apply. */
export const UNPACKED_ALLOWANCE_BYTES = 64 * MEBIBYTE;
export const MAX_PACKING_RATIO = 100;
export const MAX_UNPACKED_BYTES = 2048 * MEBIBYTE;
