/** The numbers of a face: its unit normal, then 1 over twice its area. All 0 if it is collapsed. */
export const FACE_STRIDE = 4;
export const INVERSE_AREA = 3;

/** A face is collapsed if it is this thin beside its sides, for its normal is then only rounding. */
const THINNEST = 1e-12;
/** Or if it is this small, for the gradient of its normal could then overflow float32. */
const SMALLEST_AREA = 1e-40;

/** Where a face's corners begin among the coordinates, and its sides u = b − a and v = c − a. */
type Triangle = Record<'a' | 'b' | 'c' | `${'u' | 'v'}${'x' | 'y' | 'z'}`, number>;

/** It is inlined, so the object costs nothing. */
export function triangleAt(corners: Int32Array, first: number, positions: Float64Array): Triangle {
  const a = 3 * corners[first];
  const b = 3 * corners[first + 1];
  const c = 3 * corners[first + 2];
  return {
    a,
    b,
    c,
    ux: positions[b] - positions[a],
    uy: positions[b + 1] - positions[a + 1],
    uz: positions[b + 2] - positions[a + 2],
    vx: positions[c] - positions[a],
    vy: positions[c + 1] - positions[a + 1],
    vz: positions[c + 2] - positions[a + 2],
  };
}

/** 1/|n| for the product n of two sides, whose squares add up to `squaredSides`. 0 if it is collapsed. */
export function inverseLength(nx: number, ny: number, nz: number, squaredSides: number): number {
  let length = Math.sqrt(nx * nx + ny * ny + nz * nz);
  if (length === Infinity) length = Math.hypot(nx, ny, nz);
  return length > THINNEST * squaredSides + SMALLEST_AREA ? 1 / length : 0;
}

export function writeNormals(
  corners: Int32Array,
  positions: Float64Array,
  faces: Float64Array,
): void {
  for (let side = 0, face = 0; side < corners.length; side += 3, face += FACE_STRIDE) {
    const { ux, uy, uz, vx, vy, vz } = triangleAt(corners, side, positions);
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    const squaredSides = ux * ux + uy * uy + uz * uz + (vx * vx + vy * vy + vz * vz);
    const inverse = inverseLength(nx, ny, nz, squaredSides);
    faces[face] = nx * inverse;
    faces[face + 1] = ny * inverse;
    faces[face + 2] = nz * inverse;
    faces[face + INVERSE_AREA] = inverse;
  }
}
