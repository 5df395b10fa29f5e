import { columnsOf, joinParts, textLines, textRow } from './columns.ts';
import { countOf } from './content.ts';
import type { Writer } from './types.ts';

/** The first line names the columns, after the `comment` marker if there is one. */
export function tableWriter(delimiter: string, comment = ''): Writer {
  return {
    holds: ['normals', 'colors', 'values'],
    binary: [false],
    write(content) {
      const columns = columnsOf(content);
      // In a comment, the reader knows only the names x, y and z.
      const marker = content.points.dimension > 3 ? '' : comment;
      const header = `${marker}${columns.map(({ name }) => name).join(delimiter)}\n`;
      const rows = textLines(countOf(content.points), (row) => textRow(columns, row, delimiter));
      return joinParts([header, ...rows]);
    },
  };
}
