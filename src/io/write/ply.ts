import type { FlatFaces } from '../../arguments/mesh.ts';
import {
  binaryRows,
  type Column,
  columnsFrom,
  columnsOf,
  joinParts,
  textLines,
  textRow,
} from './columns.ts';
import { countOf, inSpace } from './content.ts';
import type { Writer } from './types.ts';

const TYPE_NAMES = { u1: 'uchar', i4: 'int', f4: 'float', f8: 'double' };
/** The prefix makes CloudCompare load it as a scalar field. */
const VALUE_NAME = 'scalar_value';

interface Element {
  name: string;
  count: number;
  columns: Column[];
  properties: string[];
}

function plainElement(name: string, count: number, columns: Column[]): Element {
  const properties = columns.map((column) => `${TYPE_NAMES[column.type]} ${column.name}`);
  return { name, count, columns, properties };
}

function faceElement({ corners, cornersPerFace }: FlatFaces): Element {
  const count = corners.length / cornersPerFace;
  if (cornersPerFace === 2)
    return plainElement('edge', count, columnsFrom(corners, ['vertex1', 'vertex2'], 'i4'));
  const length: Column = { name: 'length', type: 'u1', valueAt: () => cornersPerFace };
  const columns = [length, ...columnsFrom(corners, ['a', 'b', 'c'], 'i4')];
  return { name: 'face', count, columns, properties: ['list uchar int vertex_indices'] };
}

export const plyWriter: Writer = {
  holds: ['faces', 'segments', 'normals', 'colors', 'values'],
  binary: [true, false],
  write(content, { binary }) {
    const vertexColumns = columnsOf(inSpace(content, 'PLY'), VALUE_NAME);
    const elements = [plainElement('vertex', countOf(content.points), vertexColumns)];
    if (content.faces) elements.push(faceElement(content.faces));
    const header = [
      'ply',
      `format ${binary ? 'binary_little_endian' : 'ascii'} 1.0`,
      ...elements.flatMap(({ name, count, properties }) => [
        `element ${name} ${count}`,
        ...properties.map((property) => `property ${property}`),
      ]),
      'end_header\n',
    ];
    const body = elements.flatMap(({ columns, count }) =>
      binary ? [binaryRows(columns, count)] : textLines(count, (row) => textRow(columns, row)),
    );
    return joinParts([header.join('\n'), ...body]);
  },
};
