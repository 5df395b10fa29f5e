/** The fixed shape, as the small flat piece that is nearest to each moving point. All is in 3-D. */
import type { MeshIndex } from '../../mesh/mesh-index.ts';
import { faceNormals } from '../face-normals.ts';
import type { Indexes, NeighborSearch } from '../indexes.ts';
import { takeRows, withWidth } from '../rows.ts';
import type { FlatSurface } from '../shape.ts';
import { quantile } from '../sorted.ts';
import { Spread } from '../spread.ts';
import { keepWhere, pickAtRandom } from '../subsets.ts';

/** What a shape looks like from close by. A `point` is part of a cloud that fills space, or is very sparse. */
export type Kind = 'plane' | 'line' | 'point';

// The layout of a piece.
export const NEAREST = 0;
export const CENTER = 3;
/** The normal of a plane, or the direction of a line. */
export const AXIS = 6;
/** How far it reaches from its centre, squared. */
export const EXTENT = 9;
/** The variance of the axis, in radians squared. */
export const TILT = 10;
export const PIECE_STRIDE = 11;

export interface Target {
  readonly kind: Kind;
  /** Gaps below this are within the coarseness of its points. It is above 0. */
  readonly resolution: number;
  /** At a greater width than this, any points would seem to lie on it. */
  readonly widestFit: number;
  piecesNear(points: Float64Array): Float64Array;
}

const NEIGHBORS = 16;
const PROBES = 256;
/** Of an axis that could point anywhere. */
const MAX_TILT = 1 / 3;
/** An outlier's piece reaches this much farther than most, squared, and has an axis of more than this variance. */
const [OUTLIER_EXTENT, OUTLIER_TILT] = [3, 0.005];

/** Fits a piece to the neighbors of a point when it is first hit. The points are distinct. */
export class CloudTarget implements Target {
  readonly kind: Kind;
  readonly resolution: number;
  readonly widestFit: number;
  readonly points: Float64Array;
  /** The medians over its pieces. */
  readonly tilt: number;
  readonly extent: number;
  private readonly search: NeighborSearch;
  private readonly k: number;
  private readonly spread = new Spread();
  /** For each point, the row of its piece, or −1. */
  private readonly pieceRows: Int32Array;
  private pieces = new Float64Array(0);
  private pieceCount = 0;

  constructor(points: Float64Array, dimension: number, indexes: Indexes) {
    const size = points.length / 3;
    this.points = points;
    this.search = indexes.ofPoints(points);
    this.k = Math.min(NEIGHBORS, size);
    this.pieceRows = new Int32Array(size).fill(-1);

    const probes = pickAtRandom(points, PROBES);
    const { rows } = this.search(probes, this.k);
    const medianOf = (measure: (spread: Spread) => number): number => {
      const values = new Float64Array(probes.length / 3).map((_, probe) => {
        this.spread.load(points, rows, probe * this.k, this.k);
        return measure(this.spread) || 0;
      });
      return quantile(values, 0.5);
    };
    const [flatness, thinness] = [0, 1].map((rank) =>
      medianOf(({ variances }) => variances[rank] / variances[rank + 1]),
    );
    this.kind = size < 2 * NEIGHBORS ? 'point' : kindOf(dimension, flatness, thinness);
    this.extent = medianOf(({ total }) => total);
    const rounding = 2 ** -40 * Math.max(1e-130, ...probes.map(Math.abs));
    this.resolution = Math.max(rounding, Math.sqrt(this.extent) / (this.kind === 'point' ? 12 : 4));
    this.widestFit = this.kind === 'point' ? 3 * this.resolution : Infinity;
    this.tilt = medianOf(() => this.tiltOfSpread());
  }

  piecesNear(points: Float64Array): Float64Array {
    const { rows } = this.search(points, 1);
    const fresh: number[] = [];
    for (let at = 0; at < rows.length; at++) {
      if (this.pieceRows[rows[at]] < 0)
        this.pieceRows[rows[at]] = this.pieceCount + fresh.push(rows[at]) - 1;
      rows[at] = this.pieceRows[rows[at]];
    }
    if (fresh.length > 0) this.fitPieces(takeRows(this.points, 3, Int32Array.from(fresh)));
    return takeRows(this.pieces, PIECE_STRIDE, rows);
  }

  /** Some of its points, but none that stands alone. Sparse ones stay if they lie on a surface, as a scan's far ones do. */
  inliers(most: number): Float64Array {
    const some = pickAtRandom(this.points, most);
    const pieces = this.piecesNear(some);
    return keepWhere(some, (row) => {
      const at = PIECE_STRIDE * row;
      const isFlat = this.kind !== 'point' && pieces[at + TILT] < OUTLIER_TILT;
      return isFlat || pieces[at + EXTENT] <= OUTLIER_EXTENT * this.extent;
    });
  }

  private fitPieces(points: Float64Array): void {
    const { spread, k, kind } = this;
    const end = PIECE_STRIDE * (this.pieceCount + points.length / 3);
    if (end > this.pieces.length) {
      const grown = new Float64Array(2 * end);
      grown.set(this.pieces);
      this.pieces = grown;
    }
    const { pieces } = this;
    const { rows } = this.search(points, k);
    for (let point = 0; point < points.length / 3; point++) {
      const at = PIECE_STRIDE * this.pieceCount++;
      spread.load(this.points, rows, point * k, k);
      for (let axis = 0; axis < 3; axis++) {
        pieces[at + NEAREST + axis] = points[3 * point + axis];
        pieces[at + CENTER + axis] = spread.center[axis];
      }
      pieces[at + EXTENT] = spread.total;
      if (kind === 'point') continue;
      spread.axis(kind === 'plane' ? 0 : 2, pieces, at + AXIS);
      pieces[at + TILT] = this.tiltOfSpread();
    }
  }

  /** An axis of k points tilts towards another with the variance λ·λ′ / (k·(λ − λ′)²). */
  private tiltOfSpread(): number {
    const rank = this.kind === 'plane' ? 0 : 1;
    const across = this.spread.variances[rank];
    const along = this.spread.variances[rank + 1];
    const tilt = (across * along) / (this.k * (along - across) ** 2);
    return tilt < MAX_TILT ? tilt : MAX_TILT;
  }
}

/** From the typical ratios of the least variance to the middle one, and of that to the greatest. */
function kindOf(dimension: number, flatness: number, thinness: number): Kind {
  if (thinness < (dimension === 2 ? 0.25 : 0.05)) return 'line';
  return dimension === 3 && flatness < 0.4 ? 'plane' : 'point';
}

/** The faces themselves. A point may lie about `resolution` past an edge and still count. */
export function surfaceTarget(mesh: FlatSurface, index: MeshIndex, resolution: number): Target {
  const { dimension, cornersPerFace } = mesh;
  return {
    kind: cornersPerFace === 3 ? 'plane' : 'line',
    resolution,
    widestFit: Infinity,
    piecesNear(points) {
      const found = index.nearest({ data: withWidth(points, 3, dimension), dimension });
      const nearest = withWidth(found.point, dimension, 3);
      const axes =
        cornersPerFace === 3 ? faceNormals(mesh, found.index) : directionsOf(mesh, found.index);
      const pieces = new Float64Array(found.index.length * PIECE_STRIDE);
      for (let from = 0, at = 0; at < pieces.length; from += 3, at += PIECE_STRIDE) {
        for (let axis = 0; axis < 3; axis++) {
          pieces[at + NEAREST + axis] = pieces[at + CENTER + axis] = nearest[from + axis];
          pieces[at + AXIS + axis] = axes[from + axis] || 0;
        }
        pieces[at + EXTENT] = resolution * resolution;
        pieces[at + TILT] = Number.isNaN(axes[from]) ? MAX_TILT : 0;
      }
      return pieces;
    },
  };
}

/** The unit direction of each of some segments, and NaN for one of no length. */
function directionsOf(
  { vertices, corners, dimension }: FlatSurface,
  segments: Int32Array,
): Float64Array {
  const ends = takeRows(vertices, dimension, takeRows(corners, 2, segments));
  const lifted = withWidth(ends, dimension, 3);
  const directions = new Float64Array(3 * segments.length);
  for (let at = 0; at < directions.length; at += 3) {
    const edge = [0, 1, 2].map((axis) => lifted[2 * at + 3 + axis] - lifted[2 * at + axis]);
    const length = Math.hypot(...edge);
    edge.forEach((x, axis) => (directions[at + axis] = x / length));
  }
  return directions;
}
