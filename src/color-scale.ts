/** The colours of a heat map, shared by the pictures and the files. */
import { interpolateOrRd, interpolateRdBu } from 'd3-scale-chromatic';
import { isList, mismatch } from './arguments/checks.ts';
import type { TensorPoints } from './arguments/points.ts';
import { checkRange } from './arguments/ranges.ts';

export type Rgb = readonly [red: number, green: number, blue: number];
export type Range = readonly [low: number, high: number];
export type Values = ArrayLike<number> | TensorPoints;

export interface HeatOptions {
  /** A number for each point or vertex, such as its distance to another shape. NaN is grey. */
  values?: Values;
  /** The values at the two ends of the legend. The default covers 99% of them, from or around 0. */
  range?: readonly number[];
}

export interface Heat {
  readonly values: Float64Array;
  readonly range: Range;
}

const NO_VALUE: Rgb = [150, 150, 150];
const SHADES = 257;
/** The share of the values that a default range covers, so that a few outliers do not bleach the rest. */
const COVERED = 0.99;
const [LEAST_END, GREATEST_END] = [1e-100, 1e100];

/** The values with their range, if there are any. `count` is the number of points or vertices. */
export function heatOf(options: HeatOptions, count?: number): Heat | undefined {
  if (options.values === undefined) {
    if (options.range !== undefined) throw new TypeError('range needs values to colour by');
    return undefined;
  }
  const values = checkValues(options.values);
  if (count !== undefined && values.length !== count) {
    const expected = `${count}, one for each point or vertex`;
    throw new RangeError(mismatch('the number of values', expected, values.length));
  }
  const { range } = options;
  return { values, range: range === undefined ? defaultRange(values) : checkRange('range', range) };
}

function checkValues(values: Values): Float64Array {
  const list: unknown = 'dataSync' in Object(values) ? (values as TensorPoints).dataSync() : values;
  if (!isList(list)) throw new TypeError(mismatch('values', 'an array of numbers', values));
  for (let at = 0; at < list.length; at++) {
    if (typeof list[at] !== 'number')
      throw new TypeError(mismatch(`values[${at}]`, 'a number', list[at]));
  }
  return new Float64Array(list as ArrayLike<number>);
}

/** From 0 upwards, or as far to both sides if any value is negative. */
export function defaultRange(values: ArrayLike<number>): Range {
  const room = new Float64Array(values.length);
  let [count, isSigned] = [0, false];
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) continue;
    room[count++] = Math.abs(values[at]);
    isSigned ||= values[at] < 0;
  }
  const sizes = room.subarray(0, count).sort();
  const size = sizes[Math.ceil(COVERED * sizes.length) - 1] || sizes.at(-1) || 1;
  const end = roundUp(Math.min(GREATEST_END, Math.max(LEAST_END, size)));
  return [isSigned ? -end : 0, end];
}

/** To two digits. */
function roundUp(value: number): number {
  const [digits, exponent] = value.toExponential(1).split('e').map(Number);
  const nearest = Number(`${digits}e${exponent}`);
  return nearest >= value ? nearest : Number(`${(digits + 0.1).toFixed(1)}e${exponent}`);
}

/**
 * From pale to red. A range that reaches below 0 diverges instead: blue, pale at 0, and red.
 * Values beyond the range take the colour of its end, and NaN is grey.
 */
export function colorScale([low, high]: Range): (value: number) => Rgb {
  const colorAt = (share: number): string =>
    low < 0
      ? interpolateRdBu(0.5 - (0.45 * (low + share * (high - low))) / Math.max(-low, high))
      : interpolateOrRd(0.9 * share);
  const shades = Array.from({ length: SHADES }, (_, shade): Rgb => {
    const [red, green, blue] = colorAt(shade / (SHADES - 1))
      .match(/\d+/g)!
      .map(Number);
    return [red, green, blue];
  });
  return (value) => {
    const share = Math.min(1, Math.max(0, (value - low) / (high - low)));
    return Number.isNaN(share) ? NO_VALUE : shades[Math.round(share * (SHADES - 1))];
  };
}

/** Red, green and blue from 0 to 255 for each value, end to end. */
export function colorsOf(values: ArrayLike<number>, range = defaultRange(values)): Uint8Array {
  const colorOf = colorScale(range);
  const colors = new Uint8Array(3 * values.length);
  for (let at = 0; at < values.length; at++) colors.set(colorOf(values[at]), 3 * at);
  return colors;
}
