import {
  checkBoolean,
  checkInteger,
  checkNumber,
  checkOptions,
  isList,
  mismatch,
} from '../arguments/checks.ts';
import type { FlatPoints } from '../arguments/points.ts';
import { diagonalOf } from '../clouds/box.ts';
import { checkSigned, type Signed } from '../mesh/arguments.ts';
import { findMotion, moveShape, type AlignOptions } from './align-shapes.ts';
import type { FitQuality } from './alignment/fine-fit.ts';
import { toMatrix } from './alignment/matrix.ts';
import { measure } from './comparison/distances.ts';
import { meanCosine, scoreDistances, type DistanceScores } from './comparison/scores.ts';
import { volumeIou } from './comparison/volume-iou.ts';
import { Indexes } from './indexes.ts';
import { MAX_SAMPLES, sampleFaces } from './sample-points.ts';
import { checkSeed } from './sampling/random.ts';
import {
  boxOf,
  flattenPair,
  isSurface,
  type FlatCloud,
  type FlatShape,
  type Shape,
} from './shape.ts';

export interface CompareOptions {
  /** How many points to draw on each mesh. Default 100,000. */
  samples?: number;
  /** Default 0, so that a comparison repeats. */
  seed?: number;
  /** The distances for `fScores`. By default 0.5%, 1% and 2% of the reference's diagonal. */
  thresholds?: ArrayLike<number>;
  /** Measure to a mesh's samples, as most papers do, and not to its surface. */
  toSamples?: boolean;
  /** Give `fromResult.distances` their sign towards the reference, a mesh. No score changes. */
  signed?: Signed;
  /** First move the result onto the reference: `true`, or the options of `alignShapes`. */
  align?: boolean | AlignOptions;
}

/** The points of one shape, or the samples of a mesh, and the distance from each to the other shape. */
export interface MeasuredPoints {
  points: FlatPoints<Float64Array>;
  distances: Float64Array;
}

export interface Comparison extends DistanceScores {
  /** Half the sum of the two mean |cos| between nearest normals, so 1 is best. Where both have normals. */
  normalConsistency?: number;
  /** Intersection over union, by volume. Where both have an inside. */
  iou?: number;
  fromResult: MeasuredPoints;
  fromReference: MeasuredPoints;
  /** With `align`, the motion that the result was given, and how well it holds. */
  matrix?: number[][];
  alignment?: FitQuality;
}

type Settings = Required<Omit<CompareOptions, 'align'>> & { thresholds: number[] };

const NAMES = ['result', 'reference'];
const OPTIONS = ['samples', 'seed', 'thresholds', 'toSamples', 'signed', 'align'];
const SHARES_OF_DIAGONAL = [0.005, 0.01, 0.02];

/**
 * Scores a result against a reference, exactly and in float64. Each is points, a mesh or an index.
 * A mesh is sampled to measure from it, and measured to as a surface.
 *
 * ```js
 * const scores = compareShapes([[0, 1]], [[0, 0], [0, 4]]);
 * [scores.accuracy, scores.completeness, scores.chamferL1]; // [1, 2, 1.5]
 * ```
 */
export function compareShapes(
  result: Shape,
  reference: Shape,
  options: CompareOptions = {},
): Comparison {
  checkOptions(options, OPTIONS);
  const { samples = 100_000, seed = 0, toSamples = false, signed = false, align = false } = options;
  checkInteger('samples', samples, 1, MAX_SAMPLES);
  checkSeed(seed);
  checkBoolean('toSamples', toSamples);
  if (typeof align !== 'object') checkBoolean('align', align);
  const shapes = flattenPair({ result, reference });
  const thresholds = checkThresholds(options.thresholds, shapes[1]);
  if (isSurface(shapes[1])) checkSigned(signed, shapes[1]);
  else if (checkSigned(signed)) {
    throw new RangeError('signed needs a mesh as the reference: points have no sides');
  }

  const settings = { samples, seed, thresholds, toSamples, signed };
  return Indexes.during((indexes) => {
    if (align === false) return compare(shapes, settings, indexes);
    const { motion, ...alignment } = findMotion(
      shapes,
      [...NAMES, 'align'],
      align === true ? {} : align,
      indexes,
    );
    const scores = compare([moveShape(motion, shapes[0], indexes), shapes[1]], settings, indexes);
    return { ...scores, matrix: toMatrix(motion, shapes[0].dimension), alignment };
  });
}

function compare(shapes: FlatShape[], settings: Settings, indexes: Indexes): Comparison {
  const { samples, seed, thresholds, toSamples, signed } = settings;
  // With one seed, similar meshes get similar samples, which would be too close to each other.
  const clouds = shapes.map((shape, side) =>
    pointsOf(shape, NAMES[side], samples, toSamples ? seed + side : seed),
  );
  const targets = toSamples ? clouds : shapes;
  const measured = measure(
    clouds.map((source, side) => ({ source, target: targets[1 - side] })),
    indexes,
  );
  const [fromResult, fromReference] = clouds.map(({ data, dimension }, side) => ({
    points: { data, dimension },
    distances: measured[side].distances,
  }));
  if (signed && isSurface(shapes[1])) {
    const { distance } = indexes
      .ofSurface(shapes[1])
      .evaluate(clouds[0], { signed, gradient: false });
    fromResult.distances = fromResult.distances.map((d, at) => (distance[at] < 0 ? 0 - d : d));
  }
  const [there, back] = measured.map(({ normals }, side) =>
    normals ? meanCosine(clouds[side].normals!, normals, clouds[side].dimension) : NaN,
  );
  const iou = shapes.every(isSurface) ? volumeIou(shapes, clouds, indexes) : undefined;
  return {
    ...scoreDistances(fromResult.distances, fromReference.distances, thresholds),
    ...(there + back >= 0 && { normalConsistency: (there + back) / 2 }),
    ...(iou !== undefined && { iou }),
    fromResult,
    fromReference,
  };
}

function pointsOf(shape: FlatShape, name: string, samples: number, seed: number): FlatCloud {
  if (!isSurface(shape)) return shape;
  const { data, dimension, normals } = sampleFaces(shape, name, samples, seed, true);
  return { data, dimension, normals: normals?.data };
}

function checkThresholds(thresholds: unknown, reference: FlatShape): number[] {
  if (thresholds === undefined) {
    const diagonal = diagonalOf(boxOf(reference));
    return SHARES_OF_DIAGONAL.map((share) => share * diagonal);
  }
  if (!isList(thresholds)) {
    throw new TypeError(mismatch('thresholds', 'an array of distances', thresholds));
  }
  return Array.from(thresholds, (threshold, at) =>
    checkNumber(
      `thresholds[${at}]`,
      threshold,
      'a finite number of at least 0',
      (x) => x >= 0 && x < Infinity,
    ),
  );
}
