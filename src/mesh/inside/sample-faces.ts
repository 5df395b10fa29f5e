import type { FacePlanes } from '../face-planes.ts';

/** Irrational steps, one for each coordinate of a sample. Their multiples spread evenly from 0 to 1. */
const STEPS = [2, 3, 7, 13].map((prime) => Math.sqrt(prime) % 1);

export function spread(sample: number, coordinate: number): number {
  return ((sample + 1) * STEPS[coordinate]) % 1;
}

/**
 * Visits `count` points that are spread over some faces by area, or none if they have no area. The
 * same array holds each point in turn.
 */
export function sampleFaces(
  { dimension, corners, points, areas }: FacePlanes,
  faces: ArrayLike<number>,
  count: number,
  visit: (point: Float64Array, face: number, sample: number) => void,
): void {
  let total = 0;
  for (let at = 0; at < faces.length; at++) total += areas[faces[at]];
  const point = new Float64Array(3);
  for (let at = 0, sample = 0, passed = 0; at < faces.length; at++) {
    const face = faces[at];
    passed += areas[face];
    for (; sample < count && (sample + 0.5) * total < passed * count; sample++) {
      const out = dimension === 3 ? Math.sqrt(spread(sample, 0)) : spread(sample, 0);
      const along = spread(sample, 1);
      for (let axis = 0; axis < 3; axis++) {
        const a = points[3 * corners[dimension * face] + axis];
        const b = points[3 * corners[dimension * face + 1] + axis];
        const c = points[3 * corners[dimension * (face + 1) - 1] + axis];
        point[axis] = a + out * (b - a + along * (c - b));
      }
      visit(point, face, sample);
    }
  }
}
