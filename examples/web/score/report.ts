/** Scores two shapes, and makes a heat map of each by its distance to the other. */
import {
  compareShapes,
  normalizePoints,
  type Comparison,
  type FlatPoints,
} from 'tfjs-smooth-distance/geometry';
import { cellsOf, splitEdges } from '../../shapes/mesh.ts';
import { flatOf, resized, rowsOf } from '../../shapes/rows.ts';
import type { Scan, Surface } from '../../shapes/scan.ts';
import type { HeatMap } from '../viewer.ts';

export interface Request {
  result: Scan;
  reference: Scan;
  signed: boolean;
  align: boolean;
}

/** `shape` is in the files' coordinates, and `points` are its vertices, centred for the viewer. */
export interface Side extends HeatMap {
  shape: Scan;
}

export interface Report {
  scores: Omit<Comparison, 'fromResult' | 'fromReference'>;
  result: Side;
  reference: Side;
}

/** Colours are per vertex, so long edges are split, down to this share of the diagonal. */
const LONGEST_EDGE = 0.015;
const MAX_SPLIT_FACES = 100_000;
const COVERED = 0.99;

export function reportOn({ result, reference, signed, align }: Request): Report {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- left out of the scores
  const { fromResult, fromReference, ...scores } = compareShapes(result, reference, { align });
  const diagonal = 100 * scores.fScores[1].threshold;
  const sideOf = (given: Scan, other: Scan, isSigned: boolean): Side => {
    const shape = 'faces' in given ? refined(given, LONGEST_EDGE * diagonal) : given;
    const [points, faces] = 'faces' in shape ? [shape.vertices, shape.faces] : [shape];
    const values = compareShapes(points, other, { samples: 1, signed: isSigned }).fromResult
      .distances;
    const sizes = values.map(Math.abs).sort();
    // Below the floor, a distance is only rounding.
    const end = Math.max(sizes[Math.floor(COVERED * sizes.length)], 1e-9 * diagonal) || 1;
    const range = [isSigned ? -end : 0, end] as const;
    return {
      shape,
      points: { data: normalizePoints(inSpace(points)).data, dimension: 3 },
      faces,
      values,
      range,
    };
  };
  let moved = result;
  if (align)
    moved =
      'faces' in result
        ? { ...result, vertices: transformed(result.vertices, scores.matrix!) }
        : fromResult.points;
  return {
    scores,
    result: sideOf(moved, reference, signed && 'faces' in reference),
    reference: sideOf(reference, moved, false),
  };
}

function inSpace(points: FlatPoints): FlatPoints {
  return points.dimension === 3 ? points : flatOf(rowsOf(points).map((row) => resized(row, 3)));
}

function transformed(points: FlatPoints, matrix: number[][]): FlatPoints {
  const { data } = points;
  const moved = new Float64Array(data.length).map((_, at) => {
    const [[a, b, c, shift], first] = [matrix[at % 3], at - (at % 3)];
    return a * data[first] + b * data[first + 1] + c * data[first + 2] + shift;
  });
  return { data: moved, dimension: 3 };
}

function refined(mesh: Surface, limit: number): Surface {
  if (mesh.faces.length / 3 > MAX_SPLIT_FACES) return mesh;
  let finer = { vertices: rowsOf(mesh.vertices), cells: cellsOf(mesh.faces) };
  for (let count = 0; count < finer.cells.length && finer.cells.length <= MAX_SPLIT_FACES;) {
    count = finer.cells.length;
    finer = splitEdges(finer, limit);
  }
  return { vertices: flatOf(finer.vertices), faces: Uint32Array.from(finer.cells.flat()) };
}
