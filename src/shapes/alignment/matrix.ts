/** Motions as users write them: homogeneous matrices, in rows. */
import { determinant, Matrix } from 'ml-matrix';
import { isList, mismatch } from '../../arguments/checks.ts';
import { MAX_MAGNITUDE } from '../../arguments/points.ts';
import { move, type Motion, type Vector } from '../motion.ts';

/** Loose enough for a matrix that was printed with three decimals. */
const MAX_SHEAR = 0.01;

export function toMatrix(motion: Motion, dimension: number): number[][] {
  const shift = move(motion, [0, 0, 0]);
  const rows = motion.linear.to2DArray().slice(0, dimension);
  return [
    ...rows.map((row, axis) => [...row.slice(0, dimension), shift[axis]]),
    [...rows.map(() => 0), 1],
  ];
}

/** Checks `initial`, and takes the rounding out of its rotation. `from` stays where the matrix puts it. */
export function fromMatrix(initial: unknown, dimension: number, from: Vector): Motion {
  const rows = checkRows(initial, dimension + 1);
  const given = new Matrix(rows).subMatrix(0, dimension - 1, 0, dimension - 1);
  const scale = determinant(given) ** (1 / dimension);
  let rotation = Matrix.div(given, scale);
  const shear = (): Matrix => rotation.transpose().mmul(rotation).sub(Matrix.eye(dimension));
  const lastRow = rows[dimension];
  if (!lastRow.every((x, axis) => Math.abs(x - +(axis === dimension)) < 1e-9)) {
    const expected = `[${'0, '.repeat(dimension)}1]`;
    throw new RangeError(
      `the last row of initial must be ${expected}, but found [${lastRow.join(', ')}]; if it is in columns, transpose it`,
    );
  }
  if (!(scale > 0 && shear().norm() <= MAX_SHEAR)) {
    throw new RangeError(
      'initial must only turn, scale evenly and shift, but it mirrors, shears or flattens',
    );
  }
  // Newton's steps towards the nearest rotation.
  for (let step = 0; step < 4; step++) rotation = rotation.sub(rotation.mmul(shear()).div(2));

  const origin = [0, 0, 0];
  const lift = (linear: Matrix): Matrix => Matrix.eye(3).setSubMatrix(linear, 0, 0);
  const shift = origin.map((_, axis) => (axis < dimension ? rows[axis][dimension] : 0));
  const to = move({ linear: lift(given), from: origin, to: shift }, from);
  return { linear: lift(rotation).mul(Math.abs(scale - 1) < MAX_SHEAR / 4 ? 1 : scale), from, to };
}

function checkRows(initial: unknown, size: number): number[][] {
  const rows = (isList(initial) ? Array.from(initial) : []).map((row) =>
    isList(row) ? Array.from(row) : [],
  );
  const isNumber = (x: unknown): boolean => typeof x === 'number' && Math.abs(x) <= MAX_MAGNITUDE;
  if (rows.length === size && rows.every((row) => row.length === size && row.every(isNumber))) {
    return rows as number[][];
  }
  throw new TypeError(mismatch('initial', `${size} rows of ${size} finite numbers`, initial));
}
