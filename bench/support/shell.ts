/**
 * Runs programs from a shell that is started once. Starting one from here forks this process, which
 * write-protects all its memory, so that the next timed calls would pay a fault for every page.
 */
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, openSync, readFileSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** For files that last until the process ends. */
export const folder = mkdtempSync(join(tmpdir(), 'bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

execFileSync('mkfifo', ['commands', 'statuses'], { cwd: folder });
spawn('sh', ['-c', 'exec sh < commands > statuses'], { cwd: folder, stdio: 'ignore' }).unref();
const commands = openSync(join(folder, 'commands'), 'w');
const statuses = openSync(join(folder, 'statuses'), 'r');

const quoted = (word: string) => `'${word.replaceAll("'", "'\\''")}'`;

/** What the program printed. It throws if the program fails. */
export function runProgram(...words: string[]): string {
  writeSync(commands, `${words.map(quoted).join(' ')} < /dev/null > output 2>&1; echo $?\n`);
  const status = Buffer.alloc(8);
  const length = readSync(statuses, status);
  const output = readFileSync(join(folder, 'output'), 'utf8');
  if (status.toString('utf8', 0, length) !== '0\n') throw new Error(`${words[0]}: ${output}`);
  return output;
}
