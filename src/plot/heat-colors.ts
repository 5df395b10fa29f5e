import { checkOptions, mismatch } from '../arguments/checks.ts';
import { colorsOf, heatOf, type HeatOptions, type Values } from '../color-scale.ts';

/**
 * The colours that `plotShape` gives to values, for a viewer of your own: red, green and blue from
 * 0 to 255 for each, end to end.
 */
export function heatColors(values: Values, options: Pick<HeatOptions, 'range'> = {}): Uint8Array {
  checkOptions(options, ['range']);
  const heat = heatOf({ ...options, values });
  if (!heat) throw new TypeError(mismatch('values', 'an array of numbers', values));
  return colorsOf(heat.values, heat.range);
}
