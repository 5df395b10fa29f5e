import { checkBoolean, checkInteger, checkOptions } from '../arguments/checks.ts';
import { flattenPoints, lengthsOf, type FlatPoints, type Points } from '../arguments/points.ts';
import { fineFit, type FitQuality } from './alignment/fine-fit.ts';
import { fromMatrix, toMatrix } from './alignment/matrix.ts';
import { followedBy, motionOf, move, type Motion } from './motion.ts';
import { roughFit } from './alignment/rough-fit.ts';
import { parametersFor } from './alignment/step.ts';
import { aroundSmaller, distinct } from './subsets.ts';
import { Indexes } from './indexes.ts';
import { withWidth } from './rows.ts';
import { sampleFaces } from './sample-points.ts';
import { flattenPair, isSurface, type FlatShape, type Shape } from './shape.ts';

export interface AlignOptions {
  /** Where to start from: a homogeneous matrix in rows, such as an earlier result's. */
  initial?: readonly ArrayLike<number>[];
  /** Also find a uniform scale. Default false. */
  scale?: boolean;
}

export interface Alignment extends FitQuality {
  /** Homogeneous, in rows: 4 × 4, or 3 × 3 in 2-D. */
  matrix: number[][];
  /** Moves points as the moving shape was moved, in float64. */
  apply(points: Points): FlatPoints<Float64Array>;
}

const MESH_SAMPLES = 50_000;

/**
 * The rigid motion that takes `moving` onto `fixed`, in 2-D or 3-D, from a start within about 30°.
 * Each is points, a mesh or an index. They may overlap in part, and hold outliers.
 *
 * ```js
 * const { apply } = alignShapes([[1, 0], [5, 0], [1, 3]], [[0, 0], [4, 0], [0, 3]]);
 * apply([[2, 2]]).data; // [1, 2]
 * ```
 */
export function alignShapes(moving: Shape, fixed: Shape, options: AlignOptions = {}): Alignment {
  const shapes = flattenPair({ moving, fixed });
  const { dimension } = shapes[0];
  const { motion, ...quality } = Indexes.during((indexes) =>
    findMotion(shapes, ['moving', 'fixed', 'options'], options, indexes),
  );
  return { matrix: toMatrix(motion, dimension), apply: moverOf(motion, dimension), ...quality };
}

/** Apart from `alignShapes`, so that a result does not keep the shapes alive. */
function moverOf(motion: Motion, dimension: number): Alignment['apply'] {
  return (points) => {
    const flat = flattenPoints(points, 'points', dimension);
    const lengths = lengthsOf(flat, 'points');
    const data = moveRows(motion, new Float64Array(flat.data), dimension);
    return { data, dimension, ...(lengths && { lengths }) };
  };
}

/** `names` are what errors call the two shapes and the options. */
export function findMotion(
  shapes: readonly FlatShape[],
  names: readonly string[],
  options: AlignOptions,
  indexes: Indexes,
): FitQuality & { motion: Motion } {
  checkOptions(options, ['initial', 'scale'], names[2]);
  const { initial, scale = false } = options;
  checkBoolean('scale', scale);
  const dimension = checkInteger('the dimension of shapes to align', shapes[0].dimension, 2, 3);
  const [given, whole] = shapes.map((shape, side) => {
    const { data } = isSurface(shape)
      ? sampleFaces(shape, names[side], MESH_SAMPLES, 0, true)
      : shape;
    return distinct(withWidth(data, dimension, 3));
  });
  const first = given.slice(0, 3);
  const start =
    initial === undefined ? motionOf(first, first) : fromMatrix(initial, dimension, first);
  const started = initial === undefined ? given : move(start, given);
  // Where the scale is unknown, a smaller shape is no sign of a smaller part.
  const [moving, fixed] =
    scale && initial === undefined ? [started, whole] : aroundSmaller(started, whole);

  const problem = {
    moving,
    fixed,
    dimension,
    parameters: parametersFor(dimension, scale),
    indexes,
  };
  const fit = fineFit(problem, roughFit(problem), isSurface(shapes[1]) ? shapes[1] : undefined);
  const overlap = (fit.overlap * moving.length) / given.length;
  return { ...fit, overlap, motion: followedBy(start, fit.motion) };
}

/** A moved copy, with its normals turned. */
export function moveShape(motion: Motion, shape: FlatShape, indexes: Indexes): FlatShape {
  const { dimension } = shape;
  if (isSurface(shape)) {
    const { index, ...faces } = shape;
    const moved = { ...faces, vertices: moveRows(motion, shape.vertices, dimension) };
    return { ...moved, index: indexes.ofSurface(moved, index?.union) };
  }
  const turn = { ...motion, from: [0, 0, 0], to: [0, 0, 0] };
  const normals = shape.normals && moveRows(turn, shape.normals, dimension);
  return { data: moveRows(motion, shape.data, dimension), dimension, normals };
}

function moveRows(motion: Motion, rows: Float64Array, dimension: number): Float64Array {
  return withWidth(move(motion, withWidth(rows, dimension, 3)), 3, dimension);
}
