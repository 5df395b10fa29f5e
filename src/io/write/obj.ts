import type { FlatFaces } from '../../arguments/mesh.ts';
import { columnsOf, joinParts, textLines, textRow, withFractionColors } from './columns.ts';
import { countOf, inSpace } from './content.ts';
import type { Writer } from './types.ts';

/** Vertices count from 1, and each has the normal of its own number. */
function faceLines({ corners, cornersPerFace }: FlatFaces, hasNormals: boolean): Uint8Array[] {
  const isTriangle = cornersPerFace === 3;
  return textLines(corners.length / cornersPerFace, (face) => {
    let line = isTriangle ? 'f' : 'l';
    for (let corner = 0; corner < cornersPerFace; corner++) {
      const vertex = corners[face * cornersPerFace + corner] + 1;
      line += hasNormals && isTriangle ? ` ${vertex}//${vertex}` : ` ${vertex}`;
    }
    return line;
  });
}

export const objWriter: Writer = {
  holds: ['faces', 'segments', 'normals', 'colors'],
  binary: [false],
  write(content) {
    const { points, colors, normals, faces } = inSpace(content, 'OBJ');
    const count = countOf(points);
    const vertexColumns = withFractionColors(columnsOf({ points, colors }));
    const normalColumns = normals && columnsOf({ points: normals });
    return joinParts([
      `# ${count} vertices\n`,
      ...textLines(count, (row) => `v ${textRow(vertexColumns, row)}`),
      ...(normalColumns ? textLines(count, (row) => `vn ${textRow(normalColumns, row)}`) : []),
      ...(faces ? faceLines(faces, normals !== undefined) : []),
    ]);
  },
};
