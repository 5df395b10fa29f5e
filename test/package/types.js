import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { docsExamples } from '../support/code-blocks.js';
import { NAME, runTool } from './installs.js';

function typeCheck(folder, files, ...flags) {
  for (const [name, code] of files) writeFileSync(join(folder, name), code);
  const strictly = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16', ...flags];
  return runTool('typescript/bin/tsc', [...strictly, ...files.map(([name]) => name)], folder);
}

export function checkDocsTypes(folder) {
  const files = docsExamples().map(({ name, code }) => [`${name}.mts`, code]);
  return typeCheck(folder, files, '--types', 'node', '--typeRoots', resolve('node_modules/@types'));
}

/** Types that fail to resolve become `any` without a word, so one line must be an error. */
export function checkEntryTypes(folder, entry, tensorFlow) {
  const code = `import * as tf from '${tensorFlow}';
import { chamferDistance } from '${NAME}${entry}';
import { DistanceIndex } from '${NAME}/geometry';
export { alignShapes, compareShapes } from '${NAME}/geometry';
export { formatShape, parsePoints, readShape } from '${NAME}/io';
export { plotField, plotShape } from '${NAME}/plot';
const index = DistanceIndex.build(tf.tensor2d([[1]]));
export const size: number = index.stats.bytes;
tf.train.sgd(1).minimize(() => chamferDistance(tf.tensor2d([[0]]), index));
// @ts-expect-error: a tensor is not a number
export const loss: number = chamferDistance([[0]], index);`;
  return typeCheck(
    folder,
    ['types.mts', 'types.cts'].map((name) => [name, code]),
  );
}
