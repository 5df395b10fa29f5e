import { heightOf, ROUNDING, type FacePlanes } from '../face-planes.ts';
import type { Orientation } from '../inside/orient.ts';
import { nextCorner } from '../inside/topology.ts';
import type { Contacts } from './contacts.ts';
import { FaceAxes } from './face-axes.ts';
import { lengthOf, partOf, splitSegment, splitTriangle, type Cut, type Polygon } from './split.ts';

/** With more cuts than this, counting crossings for each piece costs more than a ray. */
const MOST_COUNTED_CUTS = 64;

export interface CutFace {
  readonly face: number;
  /** In the face's own axes, u and then v: its corners in their order, and then the points of its pieces. */
  readonly points: number[];
  readonly cuts: Cut[];
  readonly pieces: Polygon[];
  /** Whether other faces only cross it cleanly, so that its cuts give every change of winding number. */
  readonly isClean: boolean;
}

export class FaceCutter {
  /** Loaded with the face that was cut last. */
  readonly axes: FaceAxes;

  constructor(
    private readonly planes: FacePlanes,
    private readonly orientation: Orientation,
    private readonly contacts: Contacts,
  ) {
    this.axes = new FaceAxes(planes);
  }

  cut(face: number): CutFace {
    const { axes, contacts } = this;
    const { weights } = this.orientation;
    const { dimension } = this.planes;
    const gap = contacts.gapOf(face);
    axes.load(face);
    const points: number[] = [];
    for (let corner = dimension * face; corner < dimension * (face + 1); corner++)
      points.push(axes.uOf(corner), axes.vOf(corner));
    const cuts: Cut[] = [];
    let isNearFlush = contacts.isFlush[face] === 1;
    let isTouched = false;
    for (let entry = contacts.heads[face]; entry >= 0; entry = contacts.links.data[entry]) {
      const other = contacts.others.data[entry];
      if (other < 0) {
        this.addOutline(~other, face, points, cuts);
        continue;
      }
      if (weights[other] === 0) continue;
      const cut = this.clipped(this.sectionOf(other, face), points);
      if (!cut || (cut.rise === 0 && dimension === 3 && lengthOf(cut) <= gap)) continue;
      cuts.push(cut);
      isTouched ||= cut.rise === 0;
      isNearFlush ||= contacts.isFlush[other] === 1;
    }
    // A piece that lay in the slit between two flush faces would seem to be outside.
    const tolerance = isNearFlush ? gap : 2 * ROUNDING;
    const pieces = (dimension === 3 ? splitTriangle : splitSegment)(points, cuts, tolerance);
    const isClean = !isNearFlush && !isTouched && cuts.length <= MOST_COUNTED_CUTS;
    return { face, points, cuts, pieces, isClean };
  }

  /**
   * Where another face meets this one's plane: from where its outline goes down through that to where
   * it comes up, which has its back on the left. If it has a corner in the plane, the rise is left at 0.
   */
  private sectionOf(other: number, face: number): Cut {
    const { planes, axes } = this;
    const { dimension } = planes;
    let [u0, v0, u1, v1] = [NaN, NaN, NaN, NaN];
    let rise = this.orientation.weights[other];
    let from = dimension * (other + 1) - 1;
    let before = this.heightAbove(from, face);
    for (let to = dimension * other; to < dimension * (other + 1); from = to++) {
      const after = this.heightAbove(to, face);
      if (after === 0) rise = 0;
      if (after === 0 || before * after < 0) {
        const share = after === 0 ? 0 : after / (after - before);
        const u = axes.uOf(to) + share * (axes.uOf(from) - axes.uOf(to));
        const v = axes.vOf(to) + share * (axes.vOf(from) - axes.vOf(to));
        if (Number.isNaN(u0) || after < 0) {
          [u1, v1] = [u0, v0];
          [u0, v0] = [u, v];
        } else [u1, v1] = [u, v];
      }
      before = after;
    }
    return { u0, v0, u1, v1, rise };
  }

  private heightAbove(corner: number, face: number): number {
    const height = heightOf(this.planes, corner, face);
    return Math.abs(height) > ROUNDING ? height : 0;
  }

  /** The edges of a flush face. Where it buries this one, an edge that its plane runs on past is no cut. */
  private addOutline(other: number, face: number, points: number[], cuts: Cut[]): void {
    const { axes, contacts } = this;
    const { dimension } = this.planes;
    const { turns, topology } = this.orientation;
    const buries = (own: number): boolean => !contacts.faceAlike(own, face, turns);
    for (let from = dimension * other; from < dimension * (other + 1); from++) {
      const next = Math.floor(topology.across[from] / dimension);
      if (
        next >= 0 &&
        buries(other) &&
        buries(next) &&
        contacts.liesOn(next, face, contacts.gapOf(face))
      )
        continue;
      const to = dimension === 3 ? nextCorner(from) : from;
      const [u0, v0, u1, v1] = [axes.uOf(from), axes.vOf(from), axes.uOf(to), axes.vOf(to)];
      const cut = this.clipped({ u0, v0, u1, v1, rise: 0 }, points);
      if (cut) cuts.push(cut);
    }
  }

  /** The part of a cut that is on a triangle or within rounding of it, if that has any length. */
  private clipped(cut: Cut, points: number[]): Cut | undefined {
    if (this.planes.dimension === 2) return cut;
    let start = 0;
    let end = 1;
    for (let from = 4, to = 0; to < 6; from = to, to += 2) {
      const du = points[to] - points[from];
      const dv = points[to + 1] - points[from + 1];
      const slack = ROUNDING * (Math.abs(du) + Math.abs(dv));
      const first = du * (cut.v0 - points[from + 1]) - dv * (cut.u0 - points[from]) + slack;
      const last = du * (cut.v1 - points[from + 1]) - dv * (cut.u1 - points[from]) + slack;
      if (first < 0 && last < 0) return undefined;
      if (first < 0) start = Math.max(start, first / (first - last));
      if (last < 0) end = Math.min(end, first / (first - last));
    }
    return (end - start) * lengthOf(cut) > ROUNDING ? partOf(cut, start, end) : undefined;
  }
}

/**
 * How much the winding number rises along a straight path on a clean face. It is NaN if the path ends
 * within `margin` of a cut, or passes that close to the end of one.
 */
export function riseAlong(path: Cut, cuts: Cut[], margin: number): number {
  let sum = 0;
  for (const cut of cuts) {
    const across = crossingOf(cut, path, margin);
    if (across === 0) continue;
    const along = crossingOf(path, cut, margin);
    if (along !== 0) sum += cut.rise * across * Math.abs(along);
  }
  return sum;
}

/** 1 if a path crosses a line to its left, −1 if to its right, 0 if not at all, and NaN if in doubt. */
function crossingOf({ u0, v0, u1, v1 }: Cut, path: Cut, margin: number): number {
  const start = (u1 - u0) * (path.v0 - v0) - (v1 - v0) * (path.u0 - u0);
  const end = (u1 - u0) * (path.v1 - v0) - (v1 - v0) * (path.u1 - u0);
  const least = margin * (Math.abs(u1 - u0) + Math.abs(v1 - v0));
  if (Math.abs(start) <= least || Math.abs(end) <= least) return NaN;
  return start * end > 0 ? 0 : Math.sign(end);
}
