/** Cuts one face into convex pieces, so that no cut runs through any. All is in the face's own axes. */

/** A stretch along which another face meets this one. In 2-D it is a point, `u0`. */
export interface Cut {
  readonly u0: number;
  readonly v0: number;
  readonly u1: number;
  readonly v1: number;
  /** How much higher the winding number is on its left than on its right. */
  readonly rise: number;
}

/** Numbers of points, in order. A point's u and v are at twice its number, and the corners come first. */
export type Polygon = number[];

/** Above this many cuts, a piece is first halved along an axis. That keeps the work close to linear. */
const MANY_CUTS = 16;

/** Adds to `points`. No piece is cut off that is thinner than `tolerance`. */
export function splitSegment(points: number[], cuts: Cut[], tolerance: number): Polygon[] {
  const pieces: Polygon[] = [];
  let last = 0;
  for (const u of cuts.map((cut) => cut.u0).sort((a, b) => a - b)) {
    if (u - points[2 * last] <= tolerance || points[2] - u <= tolerance) continue;
    pieces.push([last, (last = points.push(u, 0) / 2 - 1)]);
  }
  return [...pieces, [last, 1]];
}

/** The same for a triangle, within which all the cuts lie. */
export function splitTriangle(points: number[], all: Cut[], tolerance: number): Polygon[] {
  const pieces: Polygon[] = [];
  const polygons = [[0, 1, 2]];
  const cutLists = [all];
  for (let polygon; (polygon = polygons.pop());) {
    const cuts = cutLists.pop()!;
    if (cuts.length === 0) {
      pieces.push(polygon);
      continue;
    }
    const halving = cuts.length > MANY_CUTS ? halvingLine(cuts, tolerance) : undefined;
    const line = new Line(halving ?? cuts[cuts.length >> 1], tolerance);
    const left = line.cutsOn(1, cuts);
    const right = line.cutsOn(-1, cuts);
    const halves = line.split(points, polygon);
    if (halves) {
      polygons.push(halves[0], halves[1]);
      cutLists.push(left, right);
    } else {
      polygons.push(polygon);
      cutLists.push(left.length > right.length ? left : right);
    }
  }
  return pieces;
}

/** A line along an axis through the median cut, if it leaves clearly fewer on each side. */
function halvingLine(cuts: Cut[], tolerance: number): Cut | undefined {
  const us = Float64Array.from(cuts, (cut) => (cut.u0 + cut.u1) / 2).sort();
  const vs = Float64Array.from(cuts, (cut) => (cut.v0 + cut.v1) / 2).sort();
  const [u0, v0] = [us[cuts.length >> 1], vs[cuts.length >> 1]];
  const isWide = us.at(-1)! - us[0] > vs.at(-1)! - vs[0];
  const through = { u0, v0, u1: u0 + +!isWide, v1: v0 + +isWide, rise: 0 };
  const line = new Line(through, tolerance);
  const most = Math.max(line.cutsOn(1, cuts).length, line.cutsOn(-1, cuts).length);
  return most < 0.8 * cuts.length ? through : undefined;
}

/** The whole line through a cut. */
class Line {
  private readonly leftU: number;
  private readonly leftV: number;

  constructor(
    private readonly cut: Cut,
    private readonly tolerance: number,
  ) {
    const length = lengthOf(cut);
    this.leftU = (cut.v0 - cut.v1) / length;
    this.leftV = (cut.u1 - cut.u0) / length;
  }

  /** How far to its left a point is: 0 within the tolerance. */
  leftOf(u: number, v: number): number {
    const distance = (u - this.cut.u0) * this.leftU + (v - this.cut.v0) * this.leftV;
    return Math.abs(distance) > this.tolerance ? distance : 0;
  }

  /** The parts of some cuts that are to its left, for a side of 1, or to its right. */
  cutsOn(side: number, cuts: Cut[]): Cut[] {
    const parts: Cut[] = [];
    for (const cut of cuts) {
      if (cut === this.cut) continue;
      const start = side * this.leftOf(cut.u0, cut.v0);
      const end = side * this.leftOf(cut.u1, cut.v1);
      if (start <= 0 && end <= 0) continue;
      const share = start / (start - end);
      parts.push(start < 0 ? partOf(cut, share, 1) : end < 0 ? partOf(cut, 0, share) : cut);
    }
    return parts;
  }

  /** The left part and the right, unless one would be empty. */
  split(points: number[], polygon: Polygon): [Polygon, Polygon] | undefined {
    const left: Polygon = [];
    const right: Polygon = [];
    let from = polygon[polygon.length - 1];
    let before = this.leftOf(points[2 * from], points[2 * from + 1]);
    let sides = 0;
    for (const to of polygon) {
      const after = this.leftOf(points[2 * to], points[2 * to + 1]);
      if (before * after < 0) {
        const share = before / (before - after);
        const u = points[2 * from] + share * (points[2 * to] - points[2 * from]);
        const v = points[2 * from + 1] + share * (points[2 * to + 1] - points[2 * from + 1]);
        left.push(points.length / 2);
        right.push(points.length / 2);
        points.push(u, v);
      }
      if (after >= 0) left.push(to);
      if (after <= 0) right.push(to);
      sides |= after > 0 ? 1 : after < 0 ? 2 : 0;
      from = to;
      before = after;
    }
    return sides === 3 ? [left, right] : undefined;
  }
}

export function lengthOf({ u0, v0, u1, v1 }: Cut): number {
  return Math.sqrt((u1 - u0) * (u1 - u0) + (v1 - v0) * (v1 - v0));
}

/** From one share of a cut's length to another. */
export function partOf({ u0, v0, u1, v1, rise }: Cut, start: number, end: number): Cut {
  return {
    u0: u0 + start * (u1 - u0),
    v0: v0 + start * (v1 - v0),
    u1: u0 + end * (u1 - u0),
    v1: v0 + end * (v1 - v0),
    rise,
  };
}
