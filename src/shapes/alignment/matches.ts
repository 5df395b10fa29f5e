import {
  AXIS,
  CENTER,
  EXTENT,
  NEAREST,
  PIECE_STRIDE,
  TILT,
  type Kind,
  type Target,
} from './targets.ts';

/** A piece whose axis has this variance counts half. */
const DOUBTFUL_TILT = 0.01;

/** Moving points, each with the nearest piece of the target. */
export interface Matches {
  readonly kind: Kind;
  readonly points: Float64Array;
  readonly pieces: Float64Array;
  /** From the piece to the point, and square to the piece. */
  readonly gaps: Float64Array;
  readonly gapLengths: Float64Array;
  /** Each point, slid to lie over its piece's centre. That is where the piece's axis holds. */
  readonly anchors: Float64Array;
  /** From 1 down to 0, for a point that lies past the edge of its piece or has a doubtful one. */
  readonly trust: Float64Array;
}

export function matchPoints(points: Float64Array, target: Target): Matches {
  const { kind } = target;
  const pieces = target.piecesNear(points);
  const [gaps, anchors] = [0, 1].map(() => new Float64Array(points.length));
  const [gapLengths, trust] = [0, 1].map(() => new Float64Array(points.length / 3));
  const [whole, ofAxis] = PROJECTIONS[kind];
  for (let row = 0, at = 0, piece = 0; at < points.length; row++, at += 3, piece += PIECE_STRIDE) {
    let pastNearest = 0;
    let pastCenter = 0;
    for (let axis = 0; axis < 3; axis++) {
      const direction = pieces[piece + AXIS + axis];
      pastNearest += direction * (points[at + axis] - pieces[piece + NEAREST + axis]);
      pastCenter += direction * (points[at + axis] - pieces[piece + CENTER + axis]);
    }
    let squaredGap = 0;
    let squaredSlide = 0;
    for (let axis = 0; axis < 3; axis++) {
      const x = points[at + axis];
      const direction = ofAxis * pieces[piece + AXIS + axis];
      const offset = x - pieces[piece + CENTER + axis];
      const slide = offset - (whole * offset + pastCenter * direction);
      const gap = whole * (x - pieces[piece + NEAREST + axis]) + pastNearest * direction;
      gaps[at + axis] = gap;
      anchors[at + axis] = x - slide;
      squaredGap += gap * gap;
      squaredSlide += slide * slide;
    }
    gapLengths[row] = Math.sqrt(squaredGap);
    const pastEdge = squaredSlide / pieces[piece + EXTENT] || 0;
    trust[row] = Math.exp(-pastEdge) / (1 + pieces[piece + TILT] / DOUBTFUL_TILT);
  }
  return { kind, points, pieces, gaps, gapLengths, anchors, trust };
}

/** The part of an offset that is square to a piece of axis a is (α·I + β·aaᵀ) times it. These are α and β. */
export const PROJECTIONS: Record<Kind, readonly [number, number]> = {
  plane: [0, 1],
  line: [1, -1],
  point: [1, 0],
};

/** Welsch's weights, exp(−gap² / 2·width²), times the trust. */
export function weightsOf({ gapLengths, trust }: Matches, width: number): Float64Array {
  const weights = new Float64Array(trust.length);
  for (let row = 0; row < weights.length; row++) {
    weights[row] = trust[row] * Math.exp(-((gapLengths[row] / width) ** 2) / 2);
  }
  return weights;
}

export function weightedMean(
  values: Float64Array,
  weights: Float64Array,
  first = 0,
  stride = 1,
): number {
  let [sum, total] = [0, 0];
  for (let row = 0; row < weights.length; row++) {
    sum += weights[row] * values[first + stride * row];
    total += weights[row];
  }
  return sum / total;
}
