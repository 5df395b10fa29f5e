/** Everything around the field: the title, the axes, the legend and the notes. */
import type { Legend } from './draw-field.ts';
import { formatTo, roundSteps } from './numbers.ts';
import { element, INK } from './svg.ts';
import { fitted, FONT_SIZE, labels, LINE_HEIGHT, onPaper, text, TITLE_SIZE } from './text.ts';
import type { Pixel, View } from './view.ts';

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

  return { markup: onPaper(size, [SIDE_MARGIN, top], parts), size };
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
