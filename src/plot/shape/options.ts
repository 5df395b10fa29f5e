import { checkChoice, checkNumber, checkOptions } from '../../arguments/checks.ts';
import type { HeatOptions } from '../../color-scale.ts';
import { checkText } from '../options.ts';

/** Where the shape is seen from. */
export interface ShapeView {
  /** Degrees around the upright axis. At 0, x runs to the right. */
  azimuth?: number;
  /** Degrees above the horizon, from −90 to 90. */
  elevation?: number;
  /** The upright axis. The default is `'y'`. */
  up?: 'y' | 'z';
}

export interface PlotShapeOptions extends HeatOptions {
  title?: string;
  /** A line beneath the title. The default counts the points or faces. */
  caption?: string;
  /** What the values are, written beneath the legend. */
  label?: string;
  /** By default from the front and a little above, or facing a shape that is flat. */
  view?: ShapeView;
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
