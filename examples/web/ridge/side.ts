import type { DistanceIndex } from 'tfjs-smooth-distance';
import { STEPS_SHOWN } from './chart.ts';
import { Descent, type Distance } from './descent.ts';
import { drawDescent } from './stage.ts';
import type { Task } from './tasks.ts';

const medianOf = (values: ArrayLike<number>): number =>
  Float64Array.from(values).sort()[values.length >> 1];

/** One half of the comparison: a descent, its part of the page, and its lines in the charts. */
export class Side {
  /** Medians over the points, for the recent steps. */
  history = { move: [] as number[], distance: [] as number[] };
  private descent?: Descent;

  constructor(
    readonly name: string,
    private readonly distance: Distance,
  ) {
    const { content } = document.querySelector<HTMLTemplateElement>('#side')!;
    document.getElementById(name)!.append(content.cloneNode(true));
  }

  part<Part extends HTMLElement>(name: string): Part {
    return document.querySelector(`#${this.name} .${name}`)!;
  }

  restart(task: Task, starts: number[][]): void {
    this.descent?.dispose();
    this.descent = new Descent(task, starts);
    this.history = { move: [], distance: [] };
  }

  /** Both sides are scored with the exact distance, whichever one they train on. */
  step(index: DistanceIndex): void {
    const descent = this.descent!;
    descent.step(this.distance);
    const distance = medianOf(index.nearest(descent.rows, { exact: true }).distance);
    this.history = {
      move: [...this.history.move, medianOf(descent.moves)].slice(-STEPS_SHOWN),
      distance: [...this.history.distance, distance].slice(-STEPS_SHOWN),
    };
    const atRest = descent.rows.filter((_, point) => descent.isAtRest(point)).length;
    this.part('at-rest').textContent = `${Math.round((100 * atRest) / descent.rows.length)}%`;
    this.part('distance').textContent = distance.toPrecision(3);
    drawDescent(this.part('points'), descent);
  }
}
