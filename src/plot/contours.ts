import { contours } from 'd3-contour';
import type { Samples } from './samples.ts';
import { polyline } from './svg.ts';

/** Samples, and the evenly spaced levels that part them into bands. */
export interface Bands extends Samples {
  /** From the bottom of the lowest band to the top of the highest. */
  readonly levels: readonly number[];
}

/** Path data for the region at or above each level between two bands. */
export function traceContours({ values, columns, rows, spacing, levels }: Bands): string[] {
  const tracer = contours().size([columns, rows]);
  const list = Array.from(values);
  // d3 puts sample i at i + ½, and closes each region half a step outside the view.
  const toPixel = (at: number): number => (at - 0.5) * spacing;
  return levels.slice(1, -1).map((level) =>
    tracer
      .contour(list, level)
      .coordinates.flat()
      .map(
        (ring) =>
          `${polyline(withoutStraightRuns(ring.slice(1)).map(([x, y]) => [toPixel(x), toPixel(y)]))}z`,
      )
      .join(''),
  );
}

/** A region that reaches the edge follows it with a vertex at every sample. */
function withoutStraightRuns(ring: number[][]): number[][] {
  return ring.filter((vertex, at) => {
    if (at === 0 || at === ring.length - 1) return true;
    return !vertex.some((x, side) => x === ring[at - 1][side] && x === ring[at + 1][side]);
  });
}

/** How many vertices the contours would have inside the view, found without tracing them. */
export function countVertices({ values, columns, levels }: Bands): number {
  const bands = values.map((value) => Math.floor((value - levels[0]) / (levels[1] - levels[0])));
  let count = 0;
  bands.forEach((band, at) => {
    if (at % columns > 0) count += Math.abs(band - bands[at - 1]);
    if (at >= columns) count += Math.abs(band - bands[at - columns]);
  });
  return count;
}
