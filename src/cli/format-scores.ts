/** Scores as a table for people, and as CSV or JSON for programs. */
import Papa from 'papaparse';
import type { Comparison } from '../shapes/compare-shapes.ts';
import type { Pair } from './pair-files.ts';
import type { Threshold } from './settings.ts';

export type Scores = Omit<Comparison, 'fromResult' | 'fromReference'>;
export type ScoredPair = Pair & Scores;

const LABELS = {
  accuracy: 'accuracy',
  completeness: 'completeness',
  chamferL1: 'Chamfer-L1',
  chamferL2: 'Chamfer-L2',
  hausdorff: 'Hausdorff',
  hausdorff95: 'Hausdorff, 95%',
  normalConsistency: 'normal consistency',
  iou: 'IoU',
};
const FIGURES = Object.keys(LABELS) as (keyof typeof LABELS)[];
const SHARES = ['precision', 'recall', 'fScore'] as const;
/** A spreadsheet would run a cell that starts so, unless an apostrophe comes first. */
const FORMULA = /^\s*[=+\-@]|^[\t\r]/;

export function formatScore(value: number): string {
  const rounded = Number(value.toPrecision(4));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

function alignColumns(rows: string[][]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  const lines = rows.map((row) =>
    row.map((cell, column) => cell.padEnd(widthOf(column))).join('  '),
  );
  return lines.map((line) => `${line.trimEnd()}\n`).join('');
}

export function formatTable(scores: Scores, thresholds: Threshold[]): string {
  const { alignment, matrix, fScores } = scores;
  const figures = FIGURES.flatMap((key) =>
    scores[key] === undefined ? [] : [[LABELS[key], formatScore(scores[key])]],
  );
  const shares = fScores.map((score, at) => {
    const { label, isShareOfDiagonal } = thresholds[at];
    const threshold = isShareOfDiagonal ? `${formatScore(score.threshold)} (${label})` : label;
    return [threshold, ...SHARES.map((key) => score[key].toFixed(4))];
  });
  const blocks = [figures, [['threshold', 'precision', 'recall', 'F-score'], ...shares]].map(
    alignColumns,
  );
  if (alignment && matrix) {
    const fit = `rms ${formatScore(alignment.rms)}, overlap ${formatScore(alignment.overlap)}`;
    // Every digit, since at survey coordinates a rounded rotation moves points by metres.
    blocks.push(
      `aligned (${fit}) by the matrix\n${alignColumns(matrix.map((row) => row.map(String)))}`,
    );
  }
  return blocks.join('\n');
}

function meanOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Each figure's mean over the pairs that have it. */
export function meanScores(pairs: Scores[]): Scores | undefined {
  if (pairs.length === 0) return undefined;
  const figures = FIGURES.flatMap((key) => {
    const values = pairs.flatMap((scores) => scores[key] ?? []);
    return values.length > 0 ? [[key, meanOf(values)]] : [];
  });
  const fScores = pairs[0].fScores.map(({ threshold }, at) => {
    const own = pairs.map((scores) => scores.fScores[at]);
    const isShared = own.every((score) => score.threshold === threshold);
    const shares = SHARES.map((key) => [key, meanOf(own.map((score) => score[key]))]);
    return { ...(isShared && { threshold }), ...Object.fromEntries(shares) };
  });
  return { ...Object.fromEntries(figures), fScores };
}

export function formatCsv(pairs: ScoredPair[], thresholds: Threshold[]): string {
  const isAligned = pairs.some(({ alignment }) => alignment);
  const header = [
    'name',
    ...FIGURES,
    ...thresholds.flatMap(({ label }) => SHARES.map((key) => `${key}@${label}`)),
    ...(isAligned ? ['converged'] : []),
  ];
  const rowOf = (name: string | undefined, scores: Scores): unknown[] => [
    name,
    ...FIGURES.map((key) => scores[key]),
    ...scores.fScores.flatMap((score) => SHARES.map((key) => score[key])),
    ...(isAligned ? [scores.alignment?.converged] : []),
  ];
  const mean = meanScores(pairs);
  const rows = [
    header,
    ...pairs.map((pair) => rowOf(pair.name, pair)),
    ...(mean ? [rowOf('mean', mean)] : []),
  ];
  return `${Papa.unparse(rows, { escapeFormulae: FORMULA, newline: '\n' })}\n`;
}

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
