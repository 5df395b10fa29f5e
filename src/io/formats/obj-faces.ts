/** The faces of an OBJ file, and the normals that they give to its vertices. */
import { describeValue } from '../../arguments/checks.ts';
import { alignNormals, noNormals } from '../columns/normals.ts';
import { lineError, plural } from '../errors.ts';
import { DROPPED, numberKeptRows } from '../mesh/faces.ts';
import { NumberList } from '../number-list.ts';
import { NumberReader } from '../text/numbers.ts';
import type { Cloud, ReadRequest } from '../types.ts';

/** A vertex, then perhaps a texture coordinate and a normal. */
const CORNER = /^([+-]?\d+)(?:\/[+-]?\d*(?:\/([+-]?\d+)?)?)?$/;
const AXES = [0, 1, 2];

/** OBJ counts from 1, or back from the latest entry, and may refer to entries still to come. */
class Numbering {
  count = 0;
  private highest = { number: 0, lineNumber: 0 };

  constructor(private readonly keyword: string) {}

  resolve(word: string, lineNumber: number): number {
    const number = Number(word);
    if (number === 0 || number < -this.count) throw this.missing(number, lineNumber);
    if (number > this.highest.number) this.highest = { number, lineNumber };
    return number < 0 ? this.count + number : number - 1;
  }

  checkComplete(): void {
    const { number, lineNumber } = this.highest;
    if (number > this.count) throw this.missing(number, lineNumber);
  }

  private missing(number: number, lineNumber: number): Error {
    const found = plural(this.count, `${this.keyword} statement`);
    return lineError(
      lineNumber,
      `a face uses number ${number}, counted from 1, but found ${found}`,
    );
  }
}

export class ObjFaces {
  private readonly vertices = new Numbering('v');
  private readonly normals = new Numbering('vn');
  private readonly normalValues = new NumberList();
  /** A vertex, then its normal, for each corner that has one. */
  private readonly pairs = new NumberList();
  private readonly numbers = new NumberReader();

  constructor(private readonly request: ReadRequest) {}

  take(keyword: string, words: string[], lineNumber: number): void {
    const { normals, polygons, warn } = this.request;
    if (keyword === 'v') this.vertices.count++;
    else if (keyword === 'vn' && normals) this.takeNormal(words, lineNumber);
    else if (keyword === 'f' || keyword === 'fo') this.takeFace(words, lineNumber);
    else if (keyword === 'surf' && polygons) warn('left out the free-form surfaces');
  }

  finish(cloud: Cloud, coordinates: number[]): Cloud {
    this.vertices.checkComplete();
    if (!this.request.normals) return cloud;
    const axes = alignNormals(AXES, coordinates, AXES);
    const byRow = this.normalsByRow();
    const data = new Float64Array(cloud.data.length);
    numberKeptRows(cloud).forEach((point, row) => {
      if (point === DROPPED) return;
      axes.forEach((axis, at) => (data[point * axes.length + at] = byRow[3 * row + axis]));
    });
    return { ...cloud, normals: { data, dimension: axes.length } };
  }

  private takeNormal(words: string[], lineNumber: number): void {
    if (words.length !== 4) {
      throw lineError(lineNumber, `expected a normal of 3 numbers, but found ${words.length - 1}`);
    }
    for (const axis of AXES) this.normalValues.push(this.numbers.read(words[axis + 1], lineNumber));
    this.normals.count++;
  }

  private takeFace(words: string[], lineNumber: number): void {
    const corners = words.slice(1).map((word) => {
      const [, vertexWord, normalWord] = CORNER.exec(word) ?? [];
      if (!vertexWord) {
        throw lineError(
          lineNumber,
          `expected a corner such as 1 or 1/2/3, but found ${describeValue(word)}`,
        );
      }
      const vertex = this.vertices.resolve(vertexWord, lineNumber);
      if (normalWord && this.request.normals) {
        this.pairs.push(vertex);
        this.pairs.push(this.normals.resolve(normalWord, lineNumber));
      }
      return vertex;
    });
    this.request.polygons?.add(corners);
  }

  /** Where no face pairs them, as in a point cloud, the normals go with the vertices in order. */
  private normalsByRow(): Float64Array {
    const { vertices, normals } = this;
    if (normals.count === 0) throw noNormals('it has no vn statement');
    normals.checkComplete();
    if (this.pairs.length > 0) return this.meanNormals();
    if (normals.count === vertices.count) return this.normalValues.data;
    throw noNormals(
      `no face pairs its ${normals.count} vn with its ${vertices.count} v statements`,
    );
  }

  /** The unit mean over the corners at each vertex, which is NaN where there are none. */
  private meanNormals(): Float64Array {
    const sums = new Float64Array(3 * this.vertices.count);
    const { data: pairs, length } = this.pairs;
    for (let at = 0; at < length; at += 2) {
      for (const axis of AXES)
        sums[3 * pairs[at] + axis] += this.normalValues.data[3 * pairs[at + 1] + axis];
    }
    for (let at = 0; at < sums.length; at += 3) {
      const size = Math.hypot(sums[at], sums[at + 1], sums[at + 2]);
      for (const axis of AXES) sums[at + axis] /= size;
    }
    return sums;
  }
}
