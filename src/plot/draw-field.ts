import { interpolateOranges, interpolateYlGnBu, interpolateYlOrRd } from 'd3-scale-chromatic';
import { narrowestSpan } from '../arguments/ranges.ts';
import { countVertices, traceContours, type Bands } from './contours.ts';
import { roundSteps } from './numbers.ts';
import type { PlotSettings } from './options.ts';
import { rangeOf, sampleField, type Samples } from './samples.ts';
import type { Subject } from './subject.ts';
import { element, INK, type Drawing } from './svg.ts';
import type { View } from './view.ts';

export interface Legend {
  readonly label: string;
  readonly levels: readonly number[];
  /** One for each band between two levels. */
  readonly colours: readonly string[];
}

const MAX_VERTICES = 80_000;
/** An error below this, in percent, is rounding. */
const NO_ERROR = 1e-10;
const CONTOUR_LINE = { stroke: INK, 'stroke-opacity': 0.2, 'stroke-width': 0.6 };

// Both stop short of their darkest colours, on which the other layers would be lost.
const distanceColour = (t: number): string => interpolateYlGnBu(0.02 + 0.66 * t ** 0.75);
const errorColour = (t: number): string => interpolateYlOrRd(0.85 * t);
const insideColour = (t: number): string => interpolateOranges(0.3 + 0.4 * t);

/** Filled contours of the distance, or of its error beneath the distance's contour lines. */
export function drawField(
  subject: Subject,
  view: View,
  settings: PlotSettings,
): Drawing & { legend: Legend } {
  const { distance, error, resolution } = sampleWithinBudget(subject, view, settings);
  const legend = error
    ? legendOf('error against the exact distance, %', error, errorColour)
    : settings.signed
      ? signedLegend(distance)
      : legendOf('distance', distance, distanceColour);

  const [width, height] = view.size;
  const layers = [element('rect', { width, height, fill: legend.colours[0] })];
  if (error) layers.push(drawContours('error', error, {}, legend.colours));
  layers.push(drawContours('distance', distance, CONTOUR_LINE, error ? [] : legend.colours));
  const note =
    resolution < settings.resolution
      ? `The resolution was lowered to ${resolution} to keep the file small.`
      : undefined;
  return { markup: layers.join(''), note, legend };
}

function sampleWithinBudget(
  subject: Subject,
  view: View,
  settings: PlotSettings,
): { distance: Bands; error?: Bands; resolution: number } {
  const { levels } = settings;
  for (let { resolution } = settings; ;) {
    const field = sampleField(subject, view, resolution);
    const distance = distanceBands(field.distance, levels);
    const error = settings.error
      ? errorBands(field.measureError(), levels, subject.epsilon)
      : undefined;
    const vertices = countVertices(distance) + (error ? countVertices(error) : 0);
    if (vertices <= MAX_VERTICES) return { distance, error, resolution };
    // On a rough field the vertices grow with the square of the resolution.
    resolution = Math.floor(0.9 * resolution * Math.sqrt(MAX_VERTICES / vertices));
  }
}

function distanceBands(samples: Samples, count: number): Bands {
  const [low, high] = rangeOf(samples);
  return { ...samples, levels: roundSteps(low, Math.max(high, low + narrowestSpan(low)), count) };
}

/** The error is much rougher than the distance, so it gets half as many bands. */
function errorBands(samples: Samples, count: number, epsilon: number): Bands {
  const [, worst] = rangeOf(samples);
  const high = worst > NO_ERROR ? worst : Math.max(100 * epsilon, 100 * NO_ERROR);
  return { ...samples, levels: roundSteps(0, high, count / 2) };
}

function legendOf(
  label: string,
  { levels }: Pick<Bands, 'levels'>,
  colourAt: (t: number) => string,
): Legend {
  const colours = levels.slice(1).map((_, band) => colourAt(band / Math.max(1, levels.length - 2)));
  return { label, levels, colours };
}

/** Levels are round, so 0 is one of them wherever the sign changes. */
function signedLegend({ levels }: Bands): Legend {
  const zero = levels.findLastIndex((level) => level < 0) + 1;
  const inside = legendOf('', { levels: levels.slice(0, zero + 1) }, insideColour);
  const outside = legendOf('', { levels: levels.slice(zero) }, distanceColour);
  const colours = [...inside.colours.toReversed(), ...outside.colours];
  return { label: 'signed distance', levels, colours };
}

/** Each band is painted over those below it, so that no seams show. */
function drawContours(
  name: string,
  bands: Bands,
  style: Record<string, string | number>,
  colours: readonly string[] = [],
): string {
  const paths = traceContours(bands).map((d, at) =>
    element('path', {
      'data-level': String(bands.levels[at + 1]),
      fill: colours[at + 1] ?? 'none',
      d,
    }),
  );
  return element('g', { class: name, 'fill-rule': 'evenodd', ...style }, paths);
}
