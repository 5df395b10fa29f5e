import { Scratch } from '../terms/scratch.ts';

/** The numbers of a face: its unit normal, then 1 over twice its area. All 0 if it is collapsed. */
export const FACE_STRIDE = 4;
export const INVERSE_AREA = 3;

/** A face is collapsed if it is this thin beside its sides, for its normal is then only rounding. */
const THINNEST = 1e-12;
/** Or if it is this small, for the gradient of its normal could then overflow float32. */
const SMALLEST_AREA = 1e-40;

const normals = /* @__PURE__ */ new Scratch();

/** Valid until the next call. */
export function faceNormals(corners: Int32Array, positions: Float64Array): Float64Array {
  const faces = normals.filled((corners.length / 3) * FACE_STRIDE, 0);
  for (let side = 0, face = 0; side < corners.length; side += 3, face += FACE_STRIDE) {
    // n = u × v, with u = b − a and v = c − a
    const a = 3 * corners[side];
    const b = 3 * corners[side + 1];
    const c = 3 * corners[side + 2];
    const ux = positions[b] - positions[a];
    const uy = positions[b + 1] - positions[a + 1];
    const uz = positions[b + 2] - positions[a + 2];
    const vx = positions[c] - positions[a];
    const vy = positions[c + 1] - positions[a + 1];
    const vz = positions[c + 2] - positions[a + 2];
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    let twiceArea = Math.sqrt(nx * nx + ny * ny + nz * nz);
    if (twiceArea === Infinity) twiceArea = Math.hypot(nx, ny, nz);
    const squaredSides = ux * ux + uy * uy + uz * uz + (vx * vx + vy * vy + vz * vz);
    if (twiceArea <= THINNEST * squaredSides + SMALLEST_AREA) continue;
    const inverse = 1 / twiceArea;
    faces[face] = nx * inverse;
    faces[face + 1] = ny * inverse;
    faces[face + 2] = nz * inverse;
    faces[face + INVERSE_AREA] = inverse;
  }
  return faces;
}
