/** Bare points are an array of shape (n, d). With anything more, they are n records with named fields. */
import { typeOfArray } from '../../arguments/checks.ts';
import { binaryRows, type Column, columnsOf, joinParts } from './columns.ts';
import { countOf } from './content.ts';
import type { Writer } from './types.ts';

/** "\x93NUMPY", then version 1.0. */
const SIGNATURE = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59, 1, 0];
const LENGTH_BYTES = 2;
const ALIGNMENT = 64;

function describeType({ type }: Column): string {
  return `'${type === 'u1' ? '|' : '<'}${type}'`;
}

export const npyWriter: Writer = {
  holds: ['normals', 'colors', 'values'],
  binary: [true],
  write(content) {
    const { data, dimension } = content.points;
    const count = countOf(content.points);
    // The type follows the caller's array, so that it does not vary from file to file of a data set.
    const floatType = typeOfArray(data) === 'Float32Array' ? 'f4' : 'f8';
    const columns = columnsOf(content).map((column, at): Column => {
      if (at < dimension) return { ...column, type: floatType };
      return column.type === 'f4' ? { ...column, type: 'f8' } : column;
    });
    const fields = columns.map((column) => `('${column.name}', ${describeType(column)})`);
    const [type, shape] =
      columns.length === dimension
        ? [describeType(columns[0]), `${count}, ${dimension}`]
        : [`[${fields.join(', ')}]`, `${count},`];
    const dictionary = `{'descr': ${type}, 'fortran_order': False, 'shape': (${shape}), }`;
    const start = SIGNATURE.length + LENGTH_BYTES;
    const length = Math.ceil((start + dictionary.length + 1) / ALIGNMENT) * ALIGNMENT - start;
    return joinParts([
      Uint8Array.of(...SIGNATURE, length & 0xff, length >> 8),
      `${dictionary.padEnd(length - 1)}\n`,
      binaryRows(columns, count),
    ]);
  },
};
