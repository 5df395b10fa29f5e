import type { FlatPoints } from '../arguments/points.ts';
import { narrowestSpan } from '../arguments/ranges.ts';
import type { PlotSettings } from './options.ts';

/** Pixels from the top left corner of the field. */
export type Pixel = readonly [x: number, y: number];

/** The room left around the sites, as a share of their extent. */
const MARGIN = 0.15;
/** The range of height over width, unless a height is asked for. */
const FLATTEST = 0.4;
const TALLEST = 1.25;

/** A window on an axis-aligned plane. Its side 0 runs to the right, and its side 1 downwards. */
export class View {
  readonly axes: readonly number[];
  /** The axes that the slice holds fixed. */
  readonly fixedAxes: readonly number[];
  /** The point in the middle of the window. */
  readonly centre: Float64Array;
  readonly size: Pixel;
  /** The length of one pixel, in the sites' units. */
  readonly pixelLength: number;

  /** `box` is the low corner and then the high corner of what is drawn. */
  constructor(box: Float64Array, { axes, through, bounds, width, height }: PlotSettings) {
    const [low, high] = [box.subarray(0, box.length / 2), box.subarray(box.length / 2)];
    const middle = low.map((x, axis) => (x + high[axis]) / 2);
    const extents = low.map((x, axis) => high[axis] - x);

    this.axes = axes;
    this.fixedAxes = [...low.keys()].filter((axis) => !axes.includes(axis));
    this.centre = Float64Array.from(through ?? middle);
    axes.forEach((axis, side) => {
      this.centre[axis] = bounds ? (bounds[side][0] + bounds[side][1]) / 2 : middle[axis];
    });

    const [across, up] = bounds?.map(([from, to]) => to - from) ?? this.spansAround(extents);
    height ??= Math.round(width * Math.min(TALLEST, Math.max(FLATTEST, up / across)));
    this.size = [width, height];
    this.pixelLength = Math.max(across / width, up / height);
  }

  /** How far a coordinate moves for one pixel along a side. */
  stepAlong(side: number): number {
    return side === 0 ? this.pixelLength : -this.pixelLength;
  }

  toPixel(side: number, coordinate: number): number {
    return this.size[side] / 2 + (coordinate - this.centre[this.axes[side]]) / this.stepAlong(side);
  }

  toCoordinate(side: number, pixel: number): number {
    return this.centre[this.axes[side]] + (pixel - this.size[side] / 2) * this.stepAlong(side);
  }

  /** Where the point at `at` in a table falls, seen square on. */
  project(table: Float64Array, at: number): Pixel {
    return [this.toPixel(0, table[at + this.axes[0]]), this.toPixel(1, table[at + this.axes[1]])];
  }

  /** The squared distance from the slice to the point at `at` in a table. */
  squaredDepth(table: Float64Array, at: number): number {
    return this.fixedAxes.reduce(
      (sum, axis) => sum + (table[at + axis] - this.centre[axis]) ** 2,
      0,
    );
  }

  pointsAt(pixels: readonly Pixel[]): FlatPoints {
    const dimension = this.centre.length;
    const data = new Float64Array(pixels.length * dimension);
    pixels.forEach(([x, y], row) => {
      data.set(this.centre, row * dimension);
      data[row * dimension + this.axes[0]] = this.toCoordinate(0, x);
      data[row * dimension + this.axes[1]] = this.toCoordinate(1, y);
    });
    return { data, dimension };
  }

  private spansAround(extents: Float64Array): number[] {
    const { axes, centre } = this;
    // Sites may project to a line or to a point, and still need some room.
    const extent =
      Math.max(...axes.map((axis) => extents[axis])) ||
      Math.max(...extents) ||
      Math.hypot(...centre) ||
      1;
    const narrowest = Math.max(...axes.map((axis) => narrowestSpan(centre[axis])));
    return axes.map((axis) => Math.max(extents[axis] + 2 * MARGIN * extent, narrowest));
  }
}

/** A square lattice of pixels, row by row. */
export function lattice(origin: Pixel, spacing: number, columns: number, rows: number): Pixel[] {
  return Array.from({ length: columns * rows }, (_, at) => [
    origin[0] + spacing * (at % columns),
    origin[1] + spacing * Math.floor(at / columns),
  ]);
}
