import { INITIAL_CAPACITY, NumberList } from './number-list.ts';
import type { Cloud, Selection } from './types.ts';

/** Gathers points one number at a time, dropping and noting those that are not finite. */
export class PointCollector {
  /** The columns of a row, in the order in which `add` takes them. */
  readonly columns: readonly number[];
  private readonly dimension: number;
  private readonly coordinates: NumberList;
  private readonly normals: NumberList;
  private readonly droppedRows: number[] = [];
  private row = 0;
  private column = 0;
  private rowIsFinite = true;

  /** Pass a `capacity` only once the file is known to hold that many points. */
  constructor({ coordinates, normals }: Selection, capacity = INITIAL_CAPACITY) {
    this.columns = [...coordinates, ...normals];
    this.dimension = coordinates.length;
    this.coordinates = new NumberList(capacity * coordinates.length);
    this.normals = new NumberList(capacity * normals.length);
  }

  add(value: number): void {
    if (this.column < this.dimension) {
      this.coordinates.push(value);
      if (!Number.isFinite(value)) this.rowIsFinite = false;
    } else {
      this.normals.push(value);
    }
    if (++this.column === this.columns.length) this.endRow();
  }

  /** Takes the selected columns from a whole row. */
  addRow(values: ArrayLike<number>): void {
    for (const at of this.columns) this.add(values[at]);
  }

  finish(): Cloud {
    const { dimension, droppedRows } = this;
    const cloud = { data: this.coordinates.toArray(), dimension, droppedRows };
    if (this.columns.length === dimension) return cloud;
    return { ...cloud, normals: { data: this.normals.toArray(), dimension } };
  }

  private endRow(): void {
    if (!this.rowIsFinite) {
      this.coordinates.length -= this.dimension;
      this.normals.length -= this.columns.length - this.dimension;
      this.droppedRows.push(this.row);
    }
    this.row++;
    this.column = 0;
    this.rowIsFinite = true;
  }
}
