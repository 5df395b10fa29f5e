/** Turns a shape to face the viewer, and fits it into the raster. */
import type { FlatPoints } from '../../arguments/points.ts';
import { boxAround, sidesOf } from '../../clouds/box.ts';
import type { ShapeView } from './options.ts';
import { HEIGHT, WIDTH } from './raster.ts';

type Vector = readonly number[];

const FILLED = 0.94;
/** A shape is flat if its shortest side is under this share of both others. */
const FLAT = 0.25;

/**
 * Three numbers a point, in samples of the raster: x to the right, y down and z towards the eye.
 * The rows in `framed` fill the picture.
 */
export function project(
  points: FlatPoints,
  framed: Int32Array,
  view: ShapeView = {},
): Float64Array {
  const { data, dimension } = points;
  const box = boxAround(data, dimension, framed);
  const axes = viewAxes(view, sidesOf(box));
  const seen = new Float64Array((3 * data.length) / dimension);
  for (let from = 0, to = 0; from < data.length; from += dimension, to += 3) {
    for (let axis = 0; axis < Math.min(3, dimension); axis++) {
      // Measured from the box, which keeps the digits of survey coordinates.
      const x = data[from + axis] - box.low[axis];
      for (let side = 0; side < 3; side++) seen[to + side] += axes[side][axis] * x;
    }
  }
  const { low, high } = boxAround(seen, 3, framed);
  const [across, down, deep] = sidesOf({ low, high });
  // A line seen end on has only rounding errors across it.
  const sampleLength = Math.max(across / WIDTH, down / HEIGHT, 1e-9 * deep) / FILLED || 1;
  const middle = [WIDTH / 2, HEIGHT / 2, 0];
  for (let side = 0; side < 3; side++) {
    const centre = (low[side] + high[side]) / 2;
    for (let at = side; at < seen.length; at += 3)
      seen[at] = middle[side] + (seen[at] - centre) / sampleLength;
  }
  return seen;
}

/** The directions in the shape that point right, down and towards the eye. */
function viewAxes(view: ShapeView, sides: Float64Array): Vector[] {
  const { up = 'y' } = view;
  const [x, y = 0, z = 0] = sides;
  const usual = usualView(up === 'y' ? [x, y, z] : [x, z, y], sides.length);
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
