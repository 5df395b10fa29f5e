/** Charts, drawn by Vega-Lite into docs/images. */
import { writeFileSync } from 'node:fs';
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';

const OURS = '#1f6feb';
const LINE_COLOURS = [OURS, '#d9730d', '#1a7f37'];
const GREY = '#8b949e';
const CONFIG = {
  font: 'sans-serif',
  view: { stroke: null },
  axis: { gridColor: '#eaecef', labelFontSize: 11, titleFontSize: 12, titleFontWeight: 'normal' },
  legend: { labelFontSize: 12, labelLimit: 0, symbolType: 'stroke', symbolStrokeWidth: 2.5 },
  title: { fontSize: 13, anchor: 'start' },
};

export interface Line {
  name: string;
  points: { x: number; y: number }[];
}

export interface Chart {
  title: string;
  x: string;
  y: string;
  /** The axis of x is always logarithmic, and that of y unless this is set. */
  linear?: boolean;
  lines: Line[];
  /** Drawn dashed and grey. */
  reference: Line;
}

async function draw(file: string, spec: object): Promise<void> {
  const whole = { ...spec, background: 'white', padding: 12, config: CONFIG } as TopLevelSpec;
  const view = new View(parse(compile(whole).spec), { renderer: 'none' });
  writeFileSync(`docs/images/${file}.svg`, await view.toSVG());
}

export function drawLines(file: string, charts: Chart[]): Promise<void> {
  const panels = charts.map(({ title, x, y, linear, lines, reference }) => {
    const all = [...lines, reference];
    const range = [...LINE_COLOURS.slice(0, lines.length), GREY];
    const layer = (own: Line[], mark: object) => ({
      data: {
        values: own.flatMap(({ name, points }) => points.map((point) => ({ ...point, name }))),
      },
      mark: { type: 'line', ...mark },
    });
    const decades = { format: '~s', values: Array.from({ length: 12 }, (_, power) => 10 ** power) };
    return {
      title,
      width: charts.length > 1 ? 320 : 520,
      height: 220,
      layer: [layer([reference], { strokeDash: [6, 4] }), layer(lines, { point: true })],
      encoding: {
        x: {
          field: 'x',
          type: 'quantitative',
          title: x,
          scale: { type: 'log', nice: false, padding: 8 },
          axis: decades,
        },
        y: {
          field: 'y',
          type: 'quantitative',
          title: y,
          scale: { type: linear ? 'linear' : 'log' },
          axis: linear ? {} : decades,
        },
        color: {
          field: 'name',
          scale: { domain: all.map(({ name }) => name), range },
          legend: { title: null, orient: 'bottom', direction: 'vertical' },
        },
      },
    };
  });
  return draw(file, { hconcat: panels, spacing: 30, resolve: { scale: { color: 'independent' } } });
}

/** One panel of bars for each group. The first bar of each is ours. */
export function drawBars(
  file: string,
  unit: string,
  groups: Record<string, Record<string, number>>,
): Promise<void> {
  const panels = Object.entries(groups).map(([title, bars]) => ({
    title,
    width: 440,
    height: { step: 19 },
    data: {
      values: Object.entries(bars).map(([name, value], at) => ({
        name,
        value,
        label: value.toPrecision(2),
        colour: at ? GREY : OURS,
      })),
    },
    encoding: {
      y: {
        field: 'name',
        sort: null,
        axis: { title: null, ticks: false, domain: false, labelPadding: 6, labelLimit: 0 },
      },
      x: { field: 'value', type: 'quantitative', axis: null },
    },
    layer: [
      { mark: 'bar', encoding: { color: { field: 'colour', scale: null } } },
      { mark: { type: 'text', align: 'left', dx: 4 }, encoding: { text: { field: 'label' } } },
    ],
  }));
  return draw(file, {
    title: { text: unit, fontSize: 15, offset: 12 },
    vconcat: panels,
    resolve: { scale: { x: 'shared' } },
  });
}
