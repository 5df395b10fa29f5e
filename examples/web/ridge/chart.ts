/** A line chart of the recent steps, on a log scale, as SVG. */

export interface Series {
  /** Its class in the style sheet. */
  name: string;
  /** The last belongs to the current step. */
  values: number[];
}

export const STEPS_SHOWN = 400;
const STEPS_PER_TICK = 100;
const DECADES = ['1', '0.1', '0.01', '10⁻³', '10⁻⁴', '10⁻⁵', '10⁻⁶'];
const [WIDTH, HEIGHT] = [400, 170];

export function chartOf(label: string, series: Series[], step: number): string {
  const first = Math.max(0, step - STEPS_SHOWN);
  const xOf = (at: number): number => (WIDTH * (at - first)) / STEPS_SHOWN;
  const yOf = (value: number): number =>
    HEIGHT * Math.min(1, Math.max(0, -Math.log10(value) / (DECADES.length - 1)));

  const yTicks = DECADES.map((text, decade) => {
    const y = yOf(10 ** -decade);
    return `<path class="grid" d="M0 ${y}H${WIDTH}"/><text x="-6" y="${y + 4}" text-anchor="end">${text}</text>`;
  });
  const xTicks = [];
  const firstTick = Math.ceil(first / STEPS_PER_TICK) * STEPS_PER_TICK;
  for (let at = firstTick; at <= first + STEPS_SHOWN; at += STEPS_PER_TICK)
    xTicks.push(`<text x="${xOf(at)}" y="${HEIGHT + 17}">${at}</text>`);
  const lines = series.map(({ name, values }) => {
    const points = values.map((value, at) => [xOf(step - values.length + at + 1), yOf(value)]);
    return `<polyline class="${name}" points="${points.join(' ')}"/>`;
  });
  return `<svg viewBox="-60 -10 ${WIDTH + 80} ${HEIGHT + 50}" text-anchor="middle" role="img" aria-label="${label}, by step">
${yTicks.join('')}${xTicks.join('')}${lines.join('')}
<text class="axis" x="${WIDTH / 2}" y="${HEIGHT + 35}">Step</text>
<text class="axis" transform="translate(-46 ${HEIGHT / 2}) rotate(-90)">${label}</text></svg>`;
}
