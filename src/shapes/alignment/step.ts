/**
 * One Gauss-Newton step. A small motion about the pivot is seven numbers: a turn ω, a shift t and a
 * growth s. It moves the point at p from the pivot by ω × p + t + s·p.
 */
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { PROJECTIONS, weightedMean, type Matches } from './matches.ts';
import { motionOf, type Motion } from '../motion.ts';
import { AXIS, PIECE_STRIDE, TILT } from './targets.ts';

const TURN = 0;
export const SHIFT = 3;
export const GROWTH = 6;
const PARAMETERS = 7;
const LEAST_WEIGHT = 1e-9;

/** Above that of the facets of a finely meshed cylinder. */
const FIRM_STIFFNESS = 1e-3;
const MAX_GROWTH = 0.25;

/** Which of the seven numbers may change. */
export function parametersFor(dimension: number, scale: boolean): number[] {
  const rigid = dimension === 3 ? [0, 1, 2, 3, 4, 5] : [TURN + 2, SHIFT, SHIFT + 1];
  return scale ? [...rigid, GROWTH] : rigid;
}

/** Weighted means over the matches, as forms in a small motion. */
export interface Equations {
  readonly pivot: number[];
  /** The sum of the weights. */
  readonly weight: number;
  /** How far it moves the points, squared. */
  readonly travel: Matrix;
  /** How far it moves them off their pieces, squared. */
  readonly stiffness: Matrix;
  /** The gradient of half the squared gap. */
  readonly gradient: Matrix;
  readonly tilt: number;
}

/** Undefined if no match has any weight. */
export function equationsOf(
  matches: Matches,
  weights: Float64Array,
  pivot = [0, 1, 2].map((axis) => weightedMean(matches.anchors, weights, axis, 3)),
): Equations | undefined {
  const { kind, pieces, gaps, gapLengths, anchors } = matches;
  const alongAxes = new Float64Array(PARAMETERS * PARAMETERS);
  const moments = new Float64Array(9);
  const gradient = new Float64Array(PARAMETERS);
  const p = new Float64Array(3);
  const slopes = new Float64Array(PARAMETERS);
  let total = 0;
  for (let row = 0; row < weights.length; row++) {
    const weight = weights[row];
    if (weight < LEAST_WEIGHT) continue;
    total += weight;
    for (let axis = 0; axis < 3; axis++) p[axis] = anchors[3 * row + axis] - pivot[axis];
    addSquare(p, weight, moments);
    slopesAlong(pieces, PIECE_STRIDE * row + AXIS, p, slopes);
    addSquare(slopes, weight, alongAxes);
    slopesAlong(gaps, 3 * row, p, slopes);
    // Growth is measured at the fixed end of the gap, or noise would make the shape shrink.
    slopes[GROWTH] -= gapLengths[row] ** 2;
    for (let at = 0; at < PARAMETERS; at++) gradient[at] += weight * slopes[at];
  }
  if (total === 0) return undefined;

  const spread = symmetric(moments).div(total);
  const travel = Matrix.eye(PARAMETERS);
  travel.setSubMatrix(Matrix.eye(3).mul(spread.trace()).sub(spread), TURN, TURN);
  travel.set(GROWTH, GROWTH, spread.trace());
  const [whole, ofAxis] = PROJECTIONS[kind];
  return {
    pivot,
    weight: total,
    travel,
    stiffness: symmetric(alongAxes)
      .mul(ofAxis / total)
      .add(Matrix.mul(travel, whole)),
    gradient: Matrix.columnVector([...gradient]).div(total),
    tilt: weightedMean(pieces, weights, TILT, PIECE_STRIDE),
  };
}

/** How each of the seven numbers moves p along the vector v that begins at `vectors[at]`: p × v, v and p·v. */
function slopesAlong(vectors: Float64Array, at: number, p: Float64Array, into: Float64Array): void {
  const x = (into[SHIFT] = vectors[at]);
  const y = (into[SHIFT + 1] = vectors[at + 1]);
  const z = (into[SHIFT + 2] = vectors[at + 2]);
  into[TURN] = p[1] * z - p[2] * y;
  into[TURN + 1] = p[2] * x - p[0] * z;
  into[TURN + 2] = p[0] * y - p[1] * x;
  into[GROWTH] = p[0] * x + p[1] * y + p[2] * z;
}

/** Adds weight·vvᵀ to the lower half of a matrix. */
function addSquare(v: Float64Array, weight: number, sums: Float64Array): void {
  for (let row = 0; row < v.length; row++) {
    const scaled = weight * v[row];
    for (let column = 0; column <= row; column++)
      sums[row * v.length + column] += scaled * v[column];
  }
}

function symmetric(lower: Float64Array): Matrix {
  const size = Math.sqrt(lower.length);
  const at = (row: number, column: number): number =>
    lower[Math.max(row, column) * size + Math.min(row, column)];
  return Matrix.from1DArray(
    size,
    size,
    lower.map((_, place) => at(Math.floor(place / size), place % size)),
  );
}

/** A motion that moves the points by 1, in the root mean square, and independently of the others. */
export interface Mode {
  readonly vector: Matrix;
  /** From 0, if the points slide along their pieces, to 1. */
  readonly stiffness: number;
  readonly isFree: boolean;
}

/**
 * The eigenvectors of the stiffness against the travel, from the least stiff. The first `suspected`
 * were free in an earlier fit, and stay so unless they are now held firmly.
 */
export function modesOf(equations: Equations, parameters: number[], suspected = 0): Mode[] {
  const { pivot, travel, stiffness } = equations;
  // Turning a line about itself moves no point, and would make the travel singular.
  const rounding = 2 ** -40 * Math.hypot(...pivot, 1e-130);
  const ridge = Matrix.diag([1, 1, 1, 0, 0, 0, 1]).mul(
    1e-6 * travel.get(GROWTH, GROWTH) + rounding ** 2,
  );
  const { lowerTriangularMatrix } = new CholeskyDecomposition(
    ridge.add(travel).selection(parameters, parameters),
  );
  const basis = Matrix.eye(PARAMETERS)
    .subMatrixColumn(parameters)
    .mmul(inverse(lowerTriangularMatrix).transpose());
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    basis.transpose().mmul(stiffness).mmul(basis),
    { assumeSymmetric: true },
  );
  const vectors = basis.mmul(eigenvectorMatrix);
  const byChance = stiffnessByChance(equations);
  return realEigenvalues.map((value, at) => ({
    vector: vectors.getColumnVector(at),
    stiffness: value,
    isFree: value < (at < suspected ? Math.max(2 * byChance, FIRM_STIFFNESS) : byChance),
  }));
}

/**
 * Axes that merely waver give a free motion a stiffness of about their variance. It can be several
 * times that where it comes from a few pieces, and amounts to less than one point.
 */
function stiffnessByChance({ tilt, weight }: Equations): number {
  return 2 * tilt + Math.min(10 * tilt, 0.7 / weight) + 1e-8;
}

/** The best small motion that goes along no free mode, nor past `limit` along any. */
export function solveStep({ gradient }: Equations, modes: Mode[], limit: number): Matrix {
  const amounts = modes.map(({ vector, stiffness, isFree }) =>
    isFree ? 0 : clamp(-vector.dot(gradient) / stiffness, limit),
  );
  const sum = Matrix.zeros(PARAMETERS, 1);
  modes.forEach(({ vector }, at) => sum.add(Matrix.mul(vector, amounts[at])));
  return sum;
}

/** The true motion for the seven numbers of a small one. */
export function motionBy(pivot: number[], vector: Matrix): Motion {
  const step = vector.to1DArray();
  const to = pivot.map((x, axis) => x + step[SHIFT + axis]);
  return motionOf(pivot, to, step.slice(TURN, SHIFT), Math.exp(clamp(step[GROWTH], MAX_GROWTH)));
}

const clamp = (value: number, limit: number): number => Math.max(-limit, Math.min(limit, value));
