/** The sign of a point that has been searched for. `Faces` is a surface, or its tree. */
import type { FaceSearch } from './face-search.ts';
import type { FaceTree } from './face-tree.ts';
import { INSIDE, LEAST_WEIGHT, nudge, PROBE, pseudonormalAt } from './formulas.ts';
import { FACE_CORNERS, FACE_ROW, FACE_STRIDE, FACE_TURN } from './layout.ts';
import { windingNumber, type Solid } from './winding.ts';

/** Inside is behind the pseudonormal at the closest point. `pseudonormalAt` finds it. */
export interface Sheet {
  readonly pseudonormals: Float32Array;
}

export type Sign<Faces> = Solid<Faces> | Sheet;

/** For a point that is off the surface. */
export function isInside(sign: Sign<FaceTree>, tree: FaceTree, search: FaceSearch): boolean {
  const { ties, closest, point } = search;
  if ('faces' in sign)
    return Math.abs(windingNear(sign, point, Math.sqrt(ties.nearestSquared))) > INSIDE;
  const face = FACE_STRIDE * ties.nearestSite;
  closest.measure(ties.nearestSite, point);
  let part = 0;
  closest.weights.forEach((weight, corner) => {
    if (weight > LEAST_WEIGHT) part |= 1 << ((tree.faces[face + FACE_TURN] + corner) % 3);
  });
  const at = pseudonormalAt(tree.dimension, tree.faces[face + FACE_ROW], part);
  const alongIt = (sum: number, _: number, axis: number): number =>
    sum + closest.offsetOn(axis) * sign.pseudonormals[at + axis];
  return point.reduce(alongIt, 0) < 0;
}

/** 1 if the nearest face's normal points out, and −1 where it is flipped or the mesh is inside out. */
export function facing(sign: Sign<FaceTree>, tree: FaceTree, search: FaceSearch): number {
  const { dimension, faces, points } = tree;
  const { ties, closest, point } = search;
  const face = FACE_STRIDE * ties.nearestSite;
  closest.measure(ties.nearestSite, point);
  if ('pseudonormals' in sign) {
    const at = pseudonormalAt(dimension, faces[face + FACE_ROW], 2 ** dimension - 1);
    const alongIt = (sum: number, _: number, axis: number): number =>
      sum + closest.normalOn(axis) * sign.pseudonormals[at + axis];
    return point.reduce(alongIt, 0) < 0 ? -1 : 1;
  }
  const windingAt = (height: number): number => {
    const probe = point.map((_, axis) => {
      let sum = 0;
      for (let corner = 0; corner < dimension; corner++)
        sum += points[dimension * faces[face + FACE_CORNERS + corner] + axis];
      return sum / dimension + height * closest.normalOn(axis);
    });
    return windingNear(sign, probe, height);
  };
  const step = PROBE * closest.width;
  const front = windingAt(step);
  return front < -INSIDE || (front > INSIDE && Math.abs(windingAt(-step)) <= INSIDE) ? -1 : 1;
}

function windingNear(solid: Solid<FaceTree>, point: Float64Array, distance: number): number {
  const nudged = point.map((x, axis) => x + distance * nudge(axis));
  return windingNumber(solid, nudged);
}
