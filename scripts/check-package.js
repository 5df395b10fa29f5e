/** Installs the package outside the checkout, from a tarball and from git, and uses it as a user would. */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { codeBlocks } from '../test/support/code-blocks.js';

const NAME = 'tfjs-smooth-distance';
const ENTRIES = {
  '': 'smoothDistance',
  '/geometry': 'DistanceIndex',
  '/io': 'parsePoints',
  '/plot': 'plotField',
};

const scratch = mkdtempSync(join(tmpdir(), 'package-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
const run = (command, args, cwd) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

/** The README's first example, then every entry together, which must share one DistanceIndex. */
const PROGRAM = `${codeBlocks('README.md')[0]}
import { DistanceIndex as Index } from '${NAME}/geometry';
import { parsePoints } from '${NAME}/io';
import { plotField } from '${NAME}/plot';
const ring = Array.from({ length: 20000 }, (_, i) => Math.cos(i) + ' ' + Math.sin(i)).join('\\n');
Index.buildAsync(parsePoints(ring), { workers: 2 }).then((built) => {
  console.log(Index === DistanceIndex, plotField(built).slice(0, 4), smoothDistance([[0, 3]], built).dataSync()[0].toFixed(0));
});
`;

function asCommonJs(code) {
  return code
    .replace(/^import \* as (\w+) from (.*);/gm, 'const $1 = require($2);')
    .replace(
      /^import (\{.*\}) from (.*);/gm,
      (_, names, from) => `const ${names.replace(' as ', ': ')} = require(${from});`,
    );
}

function checkInstall(label, source) {
  const folder = join(scratch, label);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  run('npm', ['install', '--prefer-offline', '--no-audit', source, '@tensorflow/tfjs@4'], folder);
  writeFileSync(join(folder, 'example.mjs'), PROGRAM);
  writeFileSync(join(folder, 'example.cjs'), asCommonJs(PROGRAM));
  // Where Node can require an ES module, that would hide a CommonJS build that needs to.
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const outputs = ['example.mjs', 'example.cjs'].map((file) =>
    run(process.execPath, [...flags, file], folder),
  );
  assert.match(outputs[0], /true <svg 2\n$/);
  assert.equal(outputs[1], outputs[0]);
  console.log(`ok: the README's first example, as ESM and CommonJS, installed from ${label}`);
  return folder;
}

function checkTypes(folder) {
  const imports = Object.entries(ENTRIES).map(
    ([entry, name]) => `export { ${name} } from '${NAME}${entry}';`,
  );
  const use = `import * as tf from '@tensorflow/tfjs'; import { DistanceIndex } from '${NAME}/geometry';
    export const size: number = DistanceIndex.build(tf.tensor2d([[1]])).stats.bytes;`;
  for (const file of ['types.mts', 'types.cts'])
    writeFileSync(join(folder, file), `${imports.join('\n')}\n${use}`);
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'node16'];
  run(
    process.execPath,
    [resolve('node_modules/typescript/bin/tsc'), ...flags, 'types.mts', 'types.cts'],
    folder,
  );
  console.log('ok: types');
}

function checkBrowserBundles(folder) {
  for (const entry of Object.keys(ENTRIES)) {
    const { metafile } = buildSync({
      stdin: { contents: `export * from '${NAME}${entry}';`, resolveDir: folder },
      bundle: true,
      platform: 'browser', // fails on any import of Node's
      external: ['@tensorflow/tfjs'],
      metafile: true,
      write: false,
    });
    const usesTensorFlow = Object.values(metafile.outputs)[0].imports.length > 0;
    assert.equal(
      usesTensorFlow,
      entry === '',
      `only the root entry imports TensorFlow.js: ${entry}`,
    );
  }
  console.log('ok: browser bundles');
}

run('npm', ['pack', '--pack-destination', scratch]);
const tarball = join(scratch, readdirSync(scratch)[0]);
run('npx', ['publint', '--strict', tarball]);
run('npx', ['attw', tarball]);
console.log('ok: publint and attw');
const installed = checkInstall('tarball', tarball);
checkTypes(installed);
checkBrowserBundles(installed);
checkInstall('git', `git+${pathToFileURL('.').href}#${run('git', ['rev-parse', 'HEAD']).trim()}`);
