/** Line charts with fitted slopes, drawn by Vega-Lite into docs/images. */
import { writeFileSync } from 'node:fs';
import { solve, Matrix } from 'ml-matrix';
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import { figure } from './measure.ts';

export interface Series {
  name: string;
  /** The slope that the theory gives, in words. */
  theory: string;
  points: { x: number; y: number }[];
}

export interface Chart {
  title: string;
  x: string;
  y: string;
  /** On a linear axis the slope is the rise per doubling of x; otherwise it is an exponent. */
  linear?: boolean;
  series: Series[];
}

export function fittedSlope({ linear }: Chart, { points }: Series): number {
  const design = new Matrix(points.map(({ x }) => [Math.log2(x), 1]));
  const values = Matrix.columnVector(points.map(({ y }) => (linear ? y : Math.log2(y))));
  return solve(design, values, true).get(0, 0);
}

export async function drawCharts(file: string, charts: Chart[]): Promise<void> {
  const panels = charts.map((chart) => ({
    title: chart.title,
    width: 330,
    height: 220,
    data: {
      values: chart.series.flatMap((series) => {
        const label = `${series.name}: slope ${figure(fittedSlope(chart, series), 2)} (theory ${series.theory})`;
        return series.points.map((point) => ({
          ...point,
          label,
          paper: series.name.includes('bucketSize'),
        }));
      }),
    },
    mark: { type: 'line', point: true },
    encoding: {
      x: { field: 'x', type: 'quantitative', title: chart.x, scale: { type: 'log', nice: false } },
      y: {
        field: 'y',
        type: 'quantitative',
        title: chart.y,
        scale: { type: chart.linear ? 'linear' : 'log' },
        axis: { format: chart.linear ? '~f' : '~s' },
      },
      color: {
        field: 'label',
        sort: null,
        legend: { title: null, orient: 'bottom', direction: 'vertical', labelLimit: 0 },
      },
      strokeDash: { field: 'paper', legend: null },
    },
  }));
  const spec = {
    hconcat: panels,
    resolve: { scale: { color: 'independent' } },
    background: 'white',
  };
  const view = new View(parse(compile(spec as TopLevelSpec).spec), { renderer: 'none' });
  writeFileSync(`docs/images/${file}.svg`, await view.toSVG());
}
