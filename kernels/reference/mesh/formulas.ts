/** The formulas on plain numbers. The SIMD kernels import this file too. */

/** The apex's barycentric weight, for a point of a face that is `up` above its base. */
export function apexWeight(up: number, height: number): number {
  return height > 0 ? up / height : 0;
}

/** The weight of the base's far end, for a point that is `right` of the apex. */
export function endWeight(right: number, apex: number, left: number, length: number): number {
  return length > 0 ? Math.min(1 - apex, Math.max(0, (right + left * (1 - apex)) / length)) : 0;
}

/**
 * 1 if the edge from a to b crosses the positive x axis upwards, and −1 if downwards. Swapping its
 * ends negates that exactly, so no ray slips between two faces.
 */
export function edgeCrossing(ax: number, ay: number, bx: number, by: number): number {
  const turn = ax * by - ay * bx;
  if (ay > 0) return by <= 0 && turn < 0 ? -1 : 0;
  return by > 0 && turn > 0 ? 1 : 0;
}

/** 1 if the positive x axis leaves through the triangle's front, and −1 if it enters there. */
// prettier-ignore
export function triangleCrossing(
  ax: number, ay: number, az: number,
  bx: number, by: number, bz: number,
  cx: number, cy: number, cz: number,
): number {
  const turns = edgeCrossing(ay, az, by, bz) + edgeCrossing(by, bz, cy, cz) + edgeCrossing(cy, cz, ay, az);
  const depth =
    Math.abs(by * cz - bz * cy) * ax +
    Math.abs(cy * az - cz * ay) * bx +
    Math.abs(ay * bz - az * by) * cx;
  return depth > 0 ? turns : 0;
}

/** The share of all directions that a segment takes up, seen from the origin. */
export function segmentShare(ax: number, ay: number, bx: number, by: number): number {
  return Math.atan2(ax * by - ay * bx, ax * bx + ay * by) / (2 * Math.PI);
}

/** The same for a triangle: tan(Ω/2) = det(a, b, c) / (|a||b||c| + (a·b)|c| + (b·c)|a| + (c·a)|b|). */
// prettier-ignore
export function triangleShare(
  ax: number, ay: number, az: number,
  bx: number, by: number, bz: number,
  cx: number, cy: number, cz: number,
): number {
  const a = Math.sqrt(ax * ax + ay * ay + az * az);
  const b = Math.sqrt(bx * bx + by * by + bz * bz);
  const c = Math.sqrt(cx * cx + cy * cy + cz * cz);
  const rise = ax * (by * cz - bz * cy) + bx * (cy * az - cz * ay) + cx * (ay * bz - az * by);
  const run =
    a * b * c +
    (ax * bx + ay * by + az * bz) * c +
    (bx * cx + by * cy + bz * cz) * a +
    (cx * ax + cy * ay + cz * az) * b;
  return Math.atan2(rise, run) / (2 * Math.PI);
}

/** Inside, the winding number is beyond this either way. Beside a flat sheet it only tends to ½. */
export const INSIDE = 0.500000001;
/** The error that a node of caps may bring into the first estimate of the winding number. */
export const FIRST_TOLERANCE = 0.006;

/** The tolerance to try after an estimate that leaves the side open, or −1 if it does not. */
export function nextTolerance(tolerance: number, winding: number, error: number): number {
  const ratio = Math.abs(Math.abs(winding) - INSIDE) / error;
  return ratio < 1 ? tolerance * Math.min(0.3, 0.5 * ratio * Math.sqrt(ratio)) : -1;
}

/**
 * The winding number is taken this far from a query, in units of its distance. The direction is one
 * that no grid shares, so that the ray grazes no face and the point lies on no cap.
 */
export function nudge(axis: number): number {
  return axis === 0 ? 3.1830988e-6 : axis === 1 ? 5.7721566e-6 : 8.6602913e-6;
}

/** How far in front of a face to look for which way it faces, in units of its width. */
export const PROBE = 1e-4;

/** A corner with no more barycentric weight than this has no part in a closest point. */
export const LEAST_WEIGHT = 1e-12;

/**
 * Where a sheet's table has the pseudonormal of a corner, an edge or the whole of a face. `corners`
 * has a bit for each corner of that part, in the caller's order.
 */
export function pseudonormalAt(dimension: number, row: number, corners: number): number {
  return dimension * ((dimension === 3 ? 7 : 3) * row + corners - 1);
}
