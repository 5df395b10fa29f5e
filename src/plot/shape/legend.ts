/** The colour scale, with a histogram of the values standing on it. */
import { colorScale, type Heat } from '../../color-scale.ts';
import { formatCount, formatNumber, roundSteps } from '../numbers.ts';
import { element, INK } from '../svg.ts';
import { labels, text } from '../text.ts';

export const LEGEND_WIDTH = 360;
export const LEGEND_HEIGHT = 70;
const BINS = 40;
const BIN_WIDTH = LEGEND_WIDTH / BINS;
const [BARS_HEIGHT, SCALE_HEIGHT] = [40, 9];
const OUTLINE = { stroke: INK, 'stroke-opacity': 0.45, 'stroke-width': 0.5 };

/** Values beyond an end of the range get a bar of their own, a little apart. */
export function drawLegend({ values, range }: Heat): string {
  const [low, high] = range;
  const colorOf = colorScale(range);
  const fillOf = (bin: number): string =>
    `rgb(${colorOf(low + ((bin + 0.5) / BINS) * (high - low))})`;

  const [below, above] = [-2, BINS + 1];
  const counts = new Map<number, number>();
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    const inside = Math.min(BINS - 1, Math.floor((BINS * (value - low)) / (high - low)));
    const bin = value < low ? below : value > high ? above : inside;
    counts.set(bin, (counts.get(bin) ?? 0) + 1);
  }
  const tallest = Math.max(...counts.values());
  const bars = [...counts]
    .sort(([a], [b]) => a - b)
    .map(([bin, count]) => {
      const height = Math.max(1, (BARS_HEIGHT * count) / tallest);
      const place = { x: bin * BIN_WIDTH, y: BARS_HEIGHT - height, width: BIN_WIDTH, height };
      const bar = element('rect', { ...place, fill: fillOf(bin), 'data-count': count, ...OUTLINE });
      if (bin !== below && bin !== above) return bar;
      const x = (bin + 0.5) * BIN_WIDTH;
      return bar + text(bin === below ? '<' : '>', x, BARS_HEIGHT + SCALE_HEIGHT + 2);
    });

  const y = BARS_HEIGHT + 3;
  // Each band runs to the end and is covered by the next, so that no seams show.
  const bands = Array.from({ length: BINS }, (_, bin) => {
    const x = bin * BIN_WIDTH;
    const width = LEGEND_WIDTH - x;
    return element('rect', { x, y, width, height: SCALE_HEIGHT, fill: fillOf(bin) });
  });
  const ticks = roundSteps(low, high, 5)
    .filter((value) => value >= low && value <= high)
    .map((value) => ({ value, x: (LEGEND_WIDTH * (value - low)) / (high - low) }));
  const marks = ticks.map(({ x }) => `M${x.toFixed(1)} ${y + SCALE_HEIGHT}v3`).join('');
  return (
    element('g', { class: 'histogram' }, bars) +
    element('g', { class: 'legend' }, [
      ...bands,
      element('rect', { y, width: LEGEND_WIDTH, height: SCALE_HEIGHT, fill: 'none', ...OUTLINE }),
      element('path', { d: marks, stroke: INK }),
      ...labels(ticks, y + SCALE_HEIGHT + 14),
    ])
  );
}

/** Such as "least 0 · mean 0.25 · greatest 3.1". */
export function describeValues(values: Float64Array): string {
  const figures = { least: Infinity, mean: 0, greatest: -Infinity };
  const known = values.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    figures.least = Math.min(figures.least, value);
    figures.mean += value / known;
    figures.greatest = Math.max(figures.greatest, value);
  }
  const missing = values.length - known;
  const parts = Object.entries(known > 0 ? figures : {}).map(
    ([name, value]) => `${name} ${formatNumber(Number(value.toPrecision(3)))}`,
  );
  if (missing > 0) parts.push(`${formatCount(missing)} without a value, in grey`);
  return parts.join(' · ');
}
