import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folder, runProgram } from './shell.ts';

const SCRIPT = fileURLToPath(new URL('open3d-jobs.py', import.meta.url));
const PYTHON = ['python3', '/usr/bin/python3'].find(
  (python) => spawnSync(python, ['-c', 'import open3d']).status === 0,
);
if (!PYTHON) console.log('Skipping Open3D: it needs Python and open3d (Debian: python3-open3d).');

/** A job of open3d-jobs.py: its result, and its best time in some rounds. That is NaN without Open3D. */
export function runOpen3d<Result>(
  job: string,
  arrays: Record<string, Float64Array | Uint32Array>,
  settings: object,
  rounds: number,
): { seconds: number; result?: Result } {
  if (!PYTHON) return { seconds: NaN };
  for (const [name, array] of Object.entries(arrays)) writeFileSync(join(folder, name), array);
  writeFileSync(join(folder, 'request'), JSON.stringify({ job, settings, rounds }));
  return JSON.parse(runProgram(PYTHON, SCRIPT, folder).trim().split('\n').at(-1)!);
}
