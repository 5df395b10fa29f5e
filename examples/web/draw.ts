import type { DistanceIndex } from 'tfjs-smooth-distance';
import { plotField, type PlotOptions } from 'tfjs-smooth-distance/plot';
import { HALF_HEIGHT, HALF_WIDTH } from './scene.ts';

export const HISTORY_LENGTH = 600;
/** The chart runs from a loss of 1 down through this many powers of ten. */
const DECADES = 8;
const RED = '#e11d48';

export function drawField(holder: HTMLElement, index: DistanceIndex, options: PlotOptions): void {
  const bounds = [HALF_WIDTH, HALF_HEIGHT].map((half) => [-half, half]);
  holder.innerHTML = plotField(index, { ...options, bounds, frame: false, levels: 20 });
}

export function drawPoints(canvas: HTMLCanvasElement, points: ArrayLike<number>): void {
  const context = blank(canvas);
  const scale = canvas.width / (2 * HALF_WIDTH);
  context.fillStyle = RED;
  context.strokeStyle = '#fff';
  for (let at = 0; at < points.length; at += 2) {
    const [x, y] = [HALF_WIDTH + points[at], HALF_HEIGHT - points[at + 1]];
    context.beginPath();
    context.arc(scale * x, scale * y, scale * 0.018, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

export function drawHistory(canvas: HTMLCanvasElement, losses: readonly number[]): void {
  const context = blank(canvas);
  context.strokeStyle = RED;
  context.lineWidth = 2 * devicePixelRatio;
  losses.forEach((loss, at) => {
    const depth = Math.min(0.98, -Math.log10(loss) / DECADES);
    context.lineTo((canvas.width * at) / HISTORY_LENGTH, canvas.height * depth);
  });
  context.stroke();
}

/** Setting its size clears a canvas, and keeps it sharp as the window changes. */
function blank(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const { clientWidth, clientHeight } = canvas;
  canvas.width = clientWidth * devicePixelRatio;
  canvas.height = clientHeight * devicePixelRatio;
  // This keeps the canvas in memory, which is far faster where the GPU is emulated.
  return canvas.getContext('2d', { willReadFrequently: true })!;
}
