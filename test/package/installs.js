/** Projects outside the checkout that depend on the package. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { codeBlocks } from '../support/code-blocks.js';

export const NAME = 'tfjs-smooth-distance';

const scratch = mkdtempSync(join(tmpdir(), 'package-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

export async function run(command, args, cwd) {
  return (await promisify(execFile)(command, args, { cwd })).stdout;
}

/** Runs one of the checkout's own tools in another project. */
export function runTool(path, args, cwd) {
  return run(process.execPath, [resolve('node_modules', path), ...args], cwd);
}

export async function pack() {
  await run('npm', ['pack', '--pack-destination', scratch]);
  return join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

/** It starts with a copy of `programs/`. */
export function newProject(label) {
  const folder = join(scratch, label);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  cpSync('test/package/programs', folder, { recursive: true });
  return folder;
}

export async function installWithNpm(label, packages) {
  const folder = newProject(label);
  await run('npm', ['install', '--prefer-offline', '--no-audit', ...packages], folder);
  return folder;
}

export function installAsReadmeSays(tarball) {
  const line = codeBlocks('README.md', 'sh')
    .join('')
    .match(/^npm install ([^#\n]*)/m)[1];
  const [path, ...others] = line.trim().split(/\s+/);
  assert.equal(basename(path), basename(tarball));
  return installWithNpm('readme', [tarball, ...others]);
}

/** The package sees only the parts of TensorFlow.js that the project names. */
export async function installStrictly(label, packages) {
  const folder = newProject(label);
  // TensorFlow.js itself needs some packages that it does not declare, so the others are hoisted.
  const settings = "hoistPattern: ['*', '!@tensorflow/*']\nupdateNotifier: false\n";
  writeFileSync(join(folder, 'pnpm-workspace.yaml'), settings);
  await runTool('pnpm/bin/pnpm.cjs', ['add', '--prefer-offline', ...packages], folder);
  // pnpm also links an optional peer that something else brought in. A stricter manager does not.
  const peers = join(realpathSync(join(folder, 'node_modules', NAME)), '../@tensorflow');
  for (const name of readdirSync(peers))
    if (!existsSync(join(folder, 'node_modules/@tensorflow', name))) unlinkSync(join(peers, name));
  return folder;
}

/** Whether the installed package could import this one. */
export function isVisible(folder, name) {
  const home = realpathSync(join(folder, 'node_modules', NAME, 'package.json'));
  const searched = createRequire(home).resolve.paths(name);
  return searched.some((path) => existsSync(join(path, name)));
}
