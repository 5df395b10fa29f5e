/** Undoes what a fit has moved along its free motions, on its way or by starting elsewhere. */
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { descend, type Descent, type Fit } from './descend.ts';
import { weightsOf } from './matches.ts';
import { followedBy, scaleOf, type Motion } from '../motion.ts';
import { equationsOf, GROWTH, modesOf, motionBy, SHIFT, type Equations } from './step.ts';

/** Sliding around a curved shape takes several straight steps. */
const ROUNDS = 3;
/** A motion counts as a plain shift if turning makes up less than this share of its travel, squared. */
const LEAST_TURN = 0.01;

/** After each round it descends again, from `width`. */
export function slideBack(fit: Fit, descent: Descent, width: number): Fit {
  for (let round = 0; round < ROUNDS; round++) {
    const equations = equationsOf(fit.matches, weightsOf(fit.matches, fit.width));
    const back = equations && stepBack(fit.motion, equations, descent.parameters);
    if (!back) break;
    fit = descend(descent, followedBy(fit.motion, back), Math.max(width, fit.width));
  }
  return fit;
}

/** Sorts the free motions into turns and shifts, and cancels the part of `motion` along each. */
function stepBack(motion: Motion, equations: Equations, parameters: number[]): Motion | undefined {
  const free = modesOf(equations, parameters).filter(({ isFree }) => isFree);
  if (free.length === 0) return undefined;
  const isShift = (at: number): boolean => at >= SHIFT && at < GROWTH;
  const made = smallMotionOf(motion);
  const radius = Math.sqrt(equations.travel.get(GROWTH, GROWTH));
  const turning = Matrix.diag(made.to1DArray().map((_, at) => (isShift(at) ? 0 : radius ** 2)));
  const shifting = Matrix.diag(made.to1DArray().map((_, at) => +isShift(at)));

  const rows = new Matrix(free.map(({ vector }) => vector.to1DArray()));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    rows.mmul(turning).mmul(rows.transpose()),
    { assumeSymmetric: true },
  );
  const step = Matrix.zeros(made.rows, 1);
  realEigenvalues.forEach((turnShare, at) => {
    const vector = rows.transpose().mmul(eigenvectorMatrix.getColumnVector(at));
    const part = (turnShare > LEAST_TURN ? turning : shifting).mmul(vector);
    step.sub(vector.mul(part.dot(made) / part.dot(vector) || 0));
  });
  return motionBy(equations.pivot, step);
}

/** The seven numbers of a motion, as if it were small. */
function smallMotionOf(motion: Motion): Matrix {
  const { linear, from, to } = motion;
  const scale = scaleOf(motion);
  const skew = (row: number, column: number): number =>
    (linear.get(row, column) - linear.get(column, row)) / (2 * scale);
  const shift = Array.from(to, (x, axis) => x - from[axis]);
  return Matrix.columnVector([skew(2, 1), skew(0, 2), skew(1, 0), ...shift, Math.log(scale)]);
}
