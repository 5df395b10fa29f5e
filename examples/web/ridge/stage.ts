/** Draws a distance as a lit landscape, and over it the points of a descent. */
import type { Evaluation, FlatPoints } from 'tfjs-smooth-distance';
import type { Descent } from './descent.ts';

export type Field = (queries: FlatPoints) => Evaluation;

/** The canvases are square, and show this far from the origin. */
const REACH = 1.12;
const [GROUND_PIXELS, POINT_PIXELS] = [560, 1000];
const CONTOUR_STEP = 0.05;
const [SHADOW, SUNLIT] = [
  [116, 142, 186],
  [250, 252, 255],
];
const [INK, MOVING, AT_REST] = ['#14213d', '#e11d48', '#047857'];
const DOT_RADIUS = 0.017;

/** A blank canvas with the origin in its middle, y up, and the shape's own units. */
function blank(canvas: HTMLCanvasElement, pixels: number): CanvasRenderingContext2D {
  canvas.width = canvas.height = pixels;
  // This keeps the canvas in memory, which is far faster where the GPU is emulated.
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  const scale = pixels / (2 * REACH);
  context.transform(scale, 0, 0, -scale, pixels / 2, pixels / 2);
  return context;
}

function drawDot(context: CanvasRenderingContext2D, [x, y]: number[], radius: number): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}

/** The light follows the gradient, so a jump in the gradient shows as a crease. */
export function drawGround(canvas: HTMLCanvasElement, field: Field, sites: number[][]): void {
  const pixelLength = (2 * REACH) / GROUND_PIXELS;
  const data = new Float64Array(2 * GROUND_PIXELS ** 2).map((_, at) =>
    at % 2
      ? REACH - pixelLength * (Math.floor(at / 2 / GROUND_PIXELS) + 0.5)
      : pixelLength * (((at / 2) % GROUND_PIXELS) + 0.5) - REACH,
  );
  const { distance, gradient } = field({ data, dimension: 2 });
  const image = new ImageData(GROUND_PIXELS, GROUND_PIXELS);
  distance.forEach((height, at) => {
    const light = 0.5 + 0.3 * gradient[2 * at] - 0.4 * gradient[2 * at + 1];
    const toContour = Math.abs(height - CONTOUR_STEP * Math.round(height / CONTOUR_STEP));
    const line = 1 - 0.13 * Math.max(0, 1 - toContour / pixelLength);
    for (let channel = 0; channel < 3; channel++)
      image.data[4 * at + channel] =
        line * (SHADOW[channel] + light * (SUNLIT[channel] - SHADOW[channel]));
    image.data[4 * at + 3] = 255;
  });
  const context = blank(canvas, GROUND_PIXELS);
  context.putImageData(image, 0, 0);
  context.fillStyle = INK;
  for (const site of sites) drawDot(context, site, 0.009);
}

export function drawDescent(canvas: HTMLCanvasElement, descent: Descent): void {
  const context = blank(canvas, POINT_PIXELS);
  context.lineWidth = DOT_RADIUS / 4;
  context.lineJoin = 'round';
  descent.rows.forEach((row, point) => {
    context.fillStyle = context.strokeStyle = descent.isAtRest(point) ? AT_REST : MOVING;
    context.beginPath();
    for (const rows of descent.trail) context.lineTo(rows[point][0], rows[point][1]);
    context.stroke();
    drawDot(context, row, DOT_RADIUS);
  });
}
