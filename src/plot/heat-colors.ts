import { colorsOf } from '../color-scale.ts';
import { checkOptions } from '../arguments/checks.ts';
import {
  checkColorRange,
  checkValues,
  type PlotShapeOptions,
  type Values,
} from './shape/options.ts';

/**
 * The colours that `plotShape` gives to values, for a viewer of your own: red, green and blue from
 * 0 to 255 for each, end to end.
 */
export function heatColors(
  values: Values,
  options: Pick<PlotShapeOptions, 'range'> = {},
): Uint8Array {
  checkOptions(options, ['range']);
  const numbers = checkValues(values);
  return colorsOf(numbers, checkColorRange(options.range, numbers));
}
