/** Runs each kind of call at its stated limit, and one point past it. It needs about 8 GB and ten minutes. */
import { figure, inNewProcess, printTable } from './support/measure.ts';
import { atMost } from './support/targets.ts';

const CASES = [
  ...[1, 4, 8, 64].map((dimension) => ['index', dimension, 64]),
  ...[1, 3, 64].flatMap((dimension) => [32, 64].map((bits) => ['target', dimension, bits])),
  ['queries', 3, 64],
  ['mesh', 3, 64],
];

const rows = CASES.map((names) => {
  const { size, seconds, megabytes, refusal } = inNewProcess('limit-process.ts', ...names);
  const name = `${names[0]}, ${names[1]}-D, float${names[2]}`;
  if (refusal !== undefined) atMost(`seconds to refuse: ${name}`, refusal, 1);
  return [name, figure(size), figure(seconds, 0, ' s'), figure(megabytes, 0, ' MB')];
});
printTable('Calls at their limits', ['case', 'size', 'time', 'peak memory'], rows);
