/** Everything around the field: the title, the axes, the legend and the notes. */
import type { Legend } from './draw-field.ts';
import { formatNumber, formatTo, roundSteps } from './numbers.ts';
import { element, escapeText, INK } from './svg.ts';
import type { Pixel, View } from './view.ts';

const FONT_SIZE = 11;
const TITLE_SIZE = 16;
/** A generous width for one character, as a share of the font size. */
const CHARACTER_WIDTH = 0.6;
const LINE_HEIGHT = 16;
const SIDE_MARGIN = 44;
const TICK_LENGTH = 4;
const TICK_SPACING = 90;
const LEGEND_TOP = 42;
const LEGEND_HEIGHT = 10;
const NOTES_TOP = 90;
const MAX_LISTED_AXES = 3;

export interface Captions {
  readonly title: string;
  readonly legend: Legend;
  readonly notes: readonly string[];
}

export function drawFrame(
  field: string,
  view: View,
  { title, legend, notes }: Captions,
): { markup: string; size: Pixel } {
  const [width, height] = view.size;
  const top = title ? 42 : 16;
  const size: Pixel = [
    width + 2 * SIDE_MARGIN,
    top + height + NOTES_TOP + LINE_HEIGHT * notes.length,
  ];
  const parts = [
    field,
    element('rect', { width, height, fill: 'none', stroke: INK, 'stroke-width': 0.6 }),
    drawAxis(view, 0),
    drawAxis(view, 1),
    drawLegend(legend, width, height + LEGEND_TOP),
    ...notes.map((note, line) =>
      text(note, width / 2, height + NOTES_TOP + LINE_HEIGHT * line, fitted(note, FONT_SIZE, size)),
    ),
  ];
  if (title) parts.push(text(title, width / 2, -15, fitted(title, TITLE_SIZE, size)));

  const style = {
    transform: `translate(${SIDE_MARGIN} ${top})`,
    fill: INK,
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': FONT_SIZE,
    'text-anchor': 'middle',
  };
  // The labels are dark, so they bring their own paper to a dark page.
  const paper = element('rect', { width: size[0], height: size[1], rx: 6, fill: '#fff' });
  return { markup: paper + element('g', style, parts), size };
}

/** Such as "slice at z = 0.25". */
export function describeSlice(view: View): string {
  const fixed = view.fixedAxes.map(
    (axis) => `${axisName(view, axis)} = ${formatTo(view.centre[axis], view.pixelLength)}`,
  );
  if (fixed.length > MAX_LISTED_AXES) fixed.splice(MAX_LISTED_AXES, Infinity, '…');
  return `slice at ${fixed.join(', ')}`;
}

function axisName(view: View, axis: number): string {
  return view.centre.length <= 3 ? 'xyz'[axis] : `x${axis}`;
}

/** The vertical axis is the horizontal one turned on its side, so long labels need no more room. */
function drawAxis(view: View, side: number): string {
  const length = view.size[side];
  const [low, high] = [0, length].map((at) => view.toCoordinate(side, at)).sort((a, b) => a - b);
  const ticks = roundSteps(low, high, Math.max(3, length / TICK_SPACING))
    .filter((value) => value >= low && value <= high)
    .map((value) => {
      const pixel = view.toPixel(side, value);
      return { value, x: side === 0 ? pixel : length - pixel };
    });
  const [transform, tickEnd, labelY, nameY] =
    side === 0
      ? [`translate(0 ${view.size[1]})`, TICK_LENGTH, 16, 31]
      : [`translate(0 ${length})rotate(-90)`, -TICK_LENGTH, -8, -27];
  return element('g', { class: side === 0 ? 'across' : 'up', transform }, [
    ...ticks.map(({ x }) => element('line', { x1: x, x2: x, y2: tickEnd, stroke: INK })),
    ...labels(ticks, labelY),
    text(axisName(view, view.axes[side]), length / 2, nameY, { 'font-style': 'italic' }),
  ]);
}

function drawLegend({ levels, colours }: Legend, width: number, y: number): string {
  const step = width / colours.length;
  const ticks = levels.map((value, at) => ({ value, x: at * step }));
  return element('g', { class: 'legend' }, [
    ...colours.map((fill, at) =>
      element('rect', { x: at * step, y, width: step, height: LEGEND_HEIGHT, fill }),
    ),
    ...labels(ticks, y + LEGEND_HEIGHT + 14),
  ]);
}

/** Labels for evenly spaced ticks, skipping as many as it takes to keep them apart. */
function labels(ticks: { value: number; x: number }[], y: number): string[] {
  const names = ticks.map(({ value }) => formatNumber(value));
  const room = (Math.max(...names.map((name) => name.length)) + 2) * CHARACTER_WIDTH * FONT_SIZE;
  const stride = ticks.length > 1 ? Math.ceil(room / (ticks[1].x - ticks[0].x)) : 1;
  return ticks.flatMap(({ x }, at) => (at % stride === 0 ? [text(names[at], x, y)] : []));
}

function fitted(line: string, fontSize: number, [width]: Pixel): { 'font-size': number } {
  return { 'font-size': Math.min(fontSize, width / (CHARACTER_WIDTH * line.length)) };
}

function text(line: string, x: number, y: number, style = {}): string {
  return element('text', { x, y, ...style }, [escapeText(line)]);
}
