import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkOptions,
  mismatch,
} from '../arguments/checks.ts';
import { checkCoordinates, checkList, checkRange } from '../arguments/ranges.ts';
import { METHODS, type Method } from '../arguments/reading.ts';
import { checkSigned, type Signed } from '../mesh/arguments.ts';

export interface PlotOptions {
  title?: string;
  /** The coordinates that run across and up. The default is `[0, 1]`. */
  axes?: readonly number[];
  /** A point of the slice. The default is the middle of the sites' bounding box. */
  through?: ArrayLike<number>;
  /** `[[left, right], [bottom, top]]`. One side grows if need be, to keep circles round. */
  bounds?: readonly (readonly number[])[];
  /** Of the field in pixels, without its frame. The default is 640. */
  width?: number;
  /** The default follows the shape of `bounds`. */
  height?: number;
  /** Steps between samples along the longer side. The default is 240. */
  resolution?: number;
  /** Roughly how many bands of colour to draw. The default is 12. */
  levels?: number;
  method?: Method;
  /** Negative inside a mesh, or behind it for `'side'`, and drawn in another colour there. */
  signed?: Signed;
  /** `false` leaves out the title, the axes, the legend and the notes. */
  frame?: boolean;
  /** Dots for the sites that lie in the slice or close to it, or a mesh's outline. On by default. */
  sites?: boolean;
  /** Arrows for the part of the gradient that lies in the slice. */
  gradients?: boolean;
  /** Colour by the relative error against the exact distance. */
  error?: boolean;
  /** The walls between the leaves of the cell tree. */
  cells?: boolean;
  /** The rims of the patches: ellipsoids, and dashed rings. */
  ellipsoids?: boolean;
}

const SWITCHES = {
  frame: true,
  sites: true,
  gradients: false,
  error: false,
  cells: false,
  ellipsoids: false,
};
const DEFAULTS = {
  title: '',
  axes: [0, 1],
  width: 640,
  resolution: 240,
  levels: 12,
  method: 'blend',
  signed: false,
  ...SWITCHES,
} satisfies PlotOptions;
const FITTED_KEYS = ['through', 'bounds', 'height'] as const;

/** The options with their defaults, except for those that depend on the sites. */
export type PlotSettings = PlotOptions & Required<Omit<PlotOptions, (typeof FITTED_KEYS)[number]>>;

const MIN_PIXELS = 100;
const MAX_PIXELS = 4000;
const MAX_TEXT_LENGTH = 200;

export function plotSettings(options: PlotOptions, dimension: number): PlotSettings {
  checkOptions(options, [...Object.keys(DEFAULTS), ...FITTED_KEYS]);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const settings: PlotSettings = { ...DEFAULTS, ...Object.fromEntries(given) };
  const { through, bounds, height } = settings;

  checkText('title', settings.title);
  checkAxes(settings.axes, dimension);
  if (through !== undefined) checkCoordinates('through', through, dimension);
  if (bounds !== undefined)
    checkList('bounds', bounds, 2).forEach((range, side) => checkRange(`bounds[${side}]`, range));
  checkInteger('width', settings.width, MIN_PIXELS, MAX_PIXELS);
  if (height !== undefined) checkInteger('height', height, MIN_PIXELS, MAX_PIXELS);
  checkInteger('resolution', settings.resolution, 8, 1000);
  checkInteger('levels', settings.levels, 2, 50);
  checkChoice('method', settings.method, METHODS);
  checkSigned(settings.signed);
  for (const key in SWITCHES) checkBoolean(key, settings[key as keyof typeof SWITCHES]);
  return settings;
}

export function checkText(name: string, text: unknown): void {
  if (typeof text !== 'string') throw new TypeError(mismatch(name, 'a string', text));
  checkInteger(`${name}.length`, text.length, 0, MAX_TEXT_LENGTH);
}

function checkAxes(axes: unknown, dimension: number): void {
  const [across, up] = checkList('axes', axes, 2).map((axis, at) =>
    checkInteger(`axes[${at}]`, axis, 0, dimension - 1),
  );
  if (across === up) throw new RangeError(mismatch('axes[1]', 'different from axes[0]', up));
}
