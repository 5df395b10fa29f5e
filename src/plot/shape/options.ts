import {
  checkChoice,
  checkNumber,
  checkOptions,
  isList,
  mismatch,
} from '../../arguments/checks.ts';
import type { TensorPoints } from '../../arguments/points.ts';
import { defaultRange, type Range } from '../../color-scale.ts';
import { checkRange, checkText } from '../options.ts';

export type Values = ArrayLike<number> | TensorPoints;

/** Where the shape is seen from. */
export interface ShapeView {
  /** Degrees around the upright axis. At 0, x runs to the right. */
  azimuth?: number;
  /** Degrees above the horizon, from −90 to 90. */
  elevation?: number;
  /** The upright axis. The default is `'y'`. */
  up?: 'y' | 'z';
}

export interface PlotShapeOptions {
  /** A number for each point or vertex, such as its distance to another shape. NaN is grey. */
  values?: Values;
  /** The values at the two ends of the legend. The default covers 99% of them, from or around 0. */
  range?: readonly number[];
  title?: string;
  /** A line beneath the title. The default counts the points or faces. */
  caption?: string;
  /** What the values are, written beneath the legend. */
  label?: string;
  /** By default from the front and a little above, or facing a shape that is flat. */
  view?: ShapeView;
}

export interface Heat {
  readonly values: Float64Array;
  readonly range: Range;
}

const TEXTS = ['title', 'caption', 'label'] as const;

export function checkShapeOptions(options: PlotShapeOptions): void {
  checkOptions(options, ['values', 'range', ...TEXTS, 'view']);
  for (const key of TEXTS) if (options[key] !== undefined) checkText(key, options[key]);
  const { view = {} } = options;
  checkOptions(view, ['azimuth', 'elevation', 'up'], 'view');
  const { azimuth = 0, elevation = 0, up = 'y' } = view;
  checkNumber('view.azimuth', azimuth, 'a finite number of degrees', Number.isFinite);
  checkNumber('view.elevation', elevation, 'from -90 to 90 degrees', (x) => Math.abs(x) <= 90);
  checkChoice('view.up', up, ['y', 'z']);
}

/** The values with their range, if there are any. `count` is the number of points or vertices. */
export function heatOf(options: PlotShapeOptions, count: number): Heat | undefined {
  if (options.values === undefined) {
    if (options.range !== undefined) throw new TypeError('range needs values to colour by');
    return undefined;
  }
  const values = checkValues(options.values);
  if (values.length !== count) {
    const expected = `${count}, one for each point or vertex`;
    throw new RangeError(mismatch('the number of values', expected, values.length));
  }
  return { values, range: checkColorRange(options.range, values) };
}

export function checkValues(values: Values): Float64Array {
  const list: unknown = 'dataSync' in Object(values) ? (values as TensorPoints).dataSync() : values;
  if (!isList(list)) throw new TypeError(mismatch('values', 'an array of numbers', values));
  for (let at = 0; at < list.length; at++) {
    if (typeof list[at] !== 'number')
      throw new TypeError(mismatch(`values[${at}]`, 'a number', list[at]));
  }
  return new Float64Array(list as ArrayLike<number>);
}

export function checkColorRange(range: unknown, values: Float64Array): Range {
  return range === undefined ? defaultRange(values) : checkRange('range', range);
}
