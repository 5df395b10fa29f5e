/** Turns a shape to face the viewer, and fits it into the raster. */
import type { FlatPoints } from '../../arguments/points.ts';
import type { ShapeView } from './options.ts';
import { HEIGHT, WIDTH } from './raster.ts';

type Vector = readonly number[];

const FILLED = 0.94;
/** A shape is flat if its shortest side is under this share of both others. */
const FLAT = 0.25;

/**
 * Three numbers a point, in samples of the raster: x to the right, y down and z towards the eye.
 * `box` is the low corner and then the high corner of what should be in the picture.
 */
export function project(points: FlatPoints, box: Float64Array, view: ShapeView = {}): Float64Array {
  const { data, dimension } = points;
  const axes = viewAxes(view, box, dimension);
  const seen = new Float64Array((3 * data.length) / dimension);
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let from = 0, to = 0; from < data.length; from += dimension, to += 3) {
    let isFramed = true;
    for (let axis = 0; axis < Math.min(3, dimension); axis++) {
      const x = data[from + axis];
      isFramed &&= x >= box[axis] && x <= box[3 + axis];
      // Measured from the box, which keeps the digits of survey coordinates.
      for (let side = 0; side < 3; side++) seen[to + side] += axes[side][axis] * (x - box[axis]);
    }
    for (let side = 0; side < 3 && isFramed; side++) {
      low[side] = Math.min(low[side], seen[to + side]);
      high[side] = Math.max(high[side], seen[to + side]);
    }
  }
  const [across, down, deep] = high.map((x, side) => x - low[side]);
  // A line seen end on has only rounding errors across it.
  const sampleLength = Math.max(across / WIDTH, down / HEIGHT, 1e-9 * deep) / FILLED || 1;
  const middle = [WIDTH / 2, HEIGHT / 2, 0];
  return seen.map(
    (x, at) => middle[at % 3] + (x - (low[at % 3] + high[at % 3]) / 2) / sampleLength,
  );
}

/** The directions in the shape that point right, down and towards the eye. */
function viewAxes(view: ShapeView, box: Float64Array, dimension: number): Vector[] {
  const { up = 'y' } = view;
  const [x, y, z] = [0, 1, 2].map((axis) => box[3 + axis] - box[axis]);
  const usual = usualView(up === 'y' ? [x, y, z] : [x, z, y], dimension);
  const [turn, tip] = [view.azimuth ?? usual.azimuth, view.elevation ?? usual.elevation].map(
    (degrees) => ((degrees % 360) * Math.PI) / 180,
  );
  const { cos, sin } = Math;
  const axes = [
    [cos(turn), 0, -sin(turn)],
    [sin(turn) * sin(tip), -cos(tip), cos(turn) * sin(tip)],
    [sin(turn) * cos(tip), sin(tip), cos(turn) * cos(tip)],
  ];
  return up === 'y' ? axes : axes.map(([right, upward, forward]) => [right, -forward, upward]);
}

function usualView(
  [width, height, depth]: Vector,
  dimension: number,
): { azimuth: number; elevation: number } {
  if (dimension < 3) return { azimuth: 0, elevation: height === 0 && depth > 0 ? 90 : 0 };
  if (height < FLAT * Math.min(width, depth)) return { azimuth: -20, elevation: 50 };
  return { azimuth: width < FLAT * Math.min(height, depth) ? -70 : -20, elevation: 17 };
}
