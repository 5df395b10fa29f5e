/** Writes a comparison as two coloured PLY files and a picture. */
import * as fs from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { replaceFile } from '../io/write/replace-file.ts';
import { writeShape } from '../io/write/write-shape.ts';
import { plotShape } from '../plot/plot-shape.ts';
import type { ShapeView } from '../plot/shape/options.ts';
import { sideBySide } from '../plot/side-by-side.ts';
import type { Comparison } from '../shapes/compare-shapes.ts';
import { formatScore } from './format-scores.ts';
import type { Pair } from './pair-files.ts';

const MAX_TITLE_LENGTH = 60;

function titleOf(path: string): string {
  const letters = [...basename(path)];
  return letters.length > MAX_TITLE_LENGTH
    ? `…${letters.slice(1 - MAX_TITLE_LENGTH).join('')}`
    : letters.join('');
}

export async function saveDistances(
  out: string,
  pair: Pair,
  comparison: Comparison,
  view?: ShapeView,
): Promise<void> {
  const { fromResult, fromReference, accuracy, completeness } = comparison;
  const sides = [
    {
      role: 'result',
      other: 'reference',
      score: `accuracy ${formatScore(accuracy)}`,
      ...fromResult,
    },
    {
      role: 'reference',
      other: 'result',
      score: `completeness ${formatScore(completeness)}`,
      ...fromReference,
    },
  ] as const;
  const pathOf = (file: string): string => join(out, pair.name ? `${pair.name}.${file}` : file);
  await fs.mkdir(dirname(pathOf('distances.svg')), { recursive: true });

  const panels: string[] = [];
  for (const { role, other, score, points, distances: values } of sides) {
    await writeShape(pathOf(`${role}-distances.ply`), points, { values });
    const words = {
      title: titleOf(pair[role]),
      caption: `The ${role}: ${score}`,
      label: `Distance to the ${other}`,
    };
    panels.push(plotShape(points, { values, view, ...words }));
  }
  const title = `${titleOf(pair.result)} against ${titleOf(pair.reference)}`;
  await replaceFile(fs, pathOf('distances.svg'), sideBySide(title, panels));
}
