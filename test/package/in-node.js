import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { laz } from '../io/laz-encoder.ts';
import { codeBlocks } from '../support/code-blocks.js';
import { run, runTool } from './installs.js';

function asCommonJs(code) {
  return code
    .replace(/^import \* as (\w+) from (.*);/gm, 'const $1 = require($2);')
    .replace(
      /^import (\{.*\}) from (.*);/gm,
      (_, names, from) => `const ${names.replace(' as ', ': ')} = require(${from});`,
    );
}

/** Returns the program's output, which must be the same as ESM and as CommonJS. */
async function runBothWays(folder, code) {
  writeFileSync(join(folder, 'example.mjs'), code);
  writeFileSync(join(folder, 'example.cjs'), asCommonJs(code));
  // Where Node can require an ES module, that would hide a CommonJS build that needs to.
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const output = await run(process.execPath, [...flags, 'example.mjs'], folder);
  assert.equal(await run(process.execPath, [...flags, 'example.cjs'], folder), output);
  return output;
}

const programIn = (folder, name) => readFileSync(join(folder, name), 'utf8');

export async function checkPrograms(folder) {
  assert.equal(await runBothWays(folder, codeBlocks('README.md')[0]), '1.00\n');
  assert.equal(
    await runBothWays(folder, programIn(folder, 'every-entry.mjs')),
    'true <svg 2 true\n',
  );
}

export async function checkWithoutTensorFlow(folder) {
  assert(!existsSync(join(folder, 'node_modules/@tensorflow')), 'TensorFlow.js was installed');
  assert.equal(await runBothWays(folder, programIn(folder, 'no-tensorflow.mjs')), '5 <svg\n');
  assert.equal(
    await runBothWays(folder, programIn(folder, 'files-to-scores.mjs')),
    '2 1,1,3 true <svg\n',
  );
}

export async function checkMixedBuilds(folder) {
  await run(process.execPath, ['mixed-builds.mjs'], folder);
}

export async function checkJest(folder, environment, programs) {
  writeFileSync(join(folder, 'point.laz'), laz([[1, 2, 3]]));
  const config = {
    testEnvironment: resolve(`node_modules/jest-environment-${environment}`),
    testMatch: programs.map((name) => `**/${name}.cjs`),
    testTimeout: 120_000,
    transform: {},
  };
  await runTool('jest/bin/jest.js', ['--config', JSON.stringify(config)], folder);
}
