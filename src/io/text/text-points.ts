import { PointCollector } from '../point-collector.ts';
import type { ParsedPoints } from '../types.ts';
import { NumberReader } from './numbers.ts';

/** Turns the chosen cells of text rows into points. */
export class TextPoints {
  private readonly points: PointCollector;

  constructor(
    private readonly positions: readonly number[],
    private readonly numbers = new NumberReader(),
  ) {
    this.points = new PointCollector(positions.length);
  }

  /** The caller has checked that the row is wide enough. */
  addRow(cells: readonly string[], lineNumber: number): void {
    for (const at of this.positions) this.points.add(this.numbers.read(cells[at], lineNumber));
  }

  finish(): ParsedPoints {
    this.numbers.checkUnambiguous();
    return this.points.finish();
  }
}
