/** Packs the package, installs it outside the checkout in each way that users do, and uses it there. */
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { checkUnusedCodeIsLeftOut } from '../test/package/app-size.js';
import { checkBrowserBundles, checkCoreApp } from '../test/package/bundles.js';
import { checkCommand } from '../test/package/command.js';
import {
  checkJest,
  checkMixedBuilds,
  checkPrograms,
  checkWithoutTensorFlow,
} from '../test/package/in-node.js';
import { checkScriptTag } from '../test/package/in-page.js';
import {
  installAsReadmeSays,
  installStrictly,
  installWithNpm,
  isVisible,
  pack,
  run,
} from '../test/package/installs.js';
import { checkDocsTypes, checkEntryTypes } from '../test/package/types.js';

async function step(what, check) {
  try {
    await check();
    console.log(`ok: ${what}`);
  } catch (error) {
    console.error(`FAILED: ${what}\n${error.stdout ?? ''}${error.stack}`);
    process.exitCode = 1;
  }
}

async function checkNpm(tarball) {
  await step('publint', () => run('npx', ['publint', '--strict', tarball]));
  await step('attw', () => run('npx', ['attw', tarball]));
  const bare = await installWithNpm('bare', [tarball]);
  await step('geometry, io and plot come without TensorFlow.js', () =>
    checkWithoutTensorFlow(bare),
  );
  await step('the command, through npx', () => checkCommand(tarball));
  const folder = await installAsReadmeSays(tarball);
  await step("the README's install line, as ESM and CommonJS", () => checkPrograms(folder));
  await step('an index from one build in the ops of the other', () => checkMixedBuilds(folder));
  await step("jest's jsdom environment", () => checkJest(folder, 'jsdom', ['jsdom', 'decoders']));
  await step("the docs' examples, in strict TypeScript", () => checkDocsTypes(folder));
  await step('browser bundles', () => checkBrowserBundles(folder));
  await step('an app holds only what it imports', () => checkUnusedCodeIsLeftOut(folder));
  await step('the script tag', () => checkScriptTag(folder));
}

async function checkPnpm(tarball) {
  const whole = await installStrictly('tfjs', [tarball, '@tensorflow/tfjs@4']);
  assert(!isVisible(whole, '@tensorflow/tfjs-core'));
  await step('the root entry under pnpm', () => checkPrograms(whole));
  await step("the root entry's types", () => checkEntryTypes(whole, '', '@tensorflow/tfjs'));
  await step('LAZ and glTF under pnpm and jest', () => checkJest(whole, 'node', ['decoders']));
  const parts = ['@tensorflow/tfjs-core@4', '@tensorflow/tfjs-backend-cpu@4'];
  const core = await installStrictly('core', [tarball, ...parts]);
  assert(!isVisible(core, '@tensorflow/tfjs'));
  await step('an app on tfjs-core', () => checkCoreApp(core));
  await step("the core entry's types", () =>
    checkEntryTypes(core, '/core', '@tensorflow/tfjs-core'),
  );
}

async function checkGit() {
  const commit = (await run('git', ['rev-parse', 'HEAD'])).trim();
  const source = `git+${pathToFileURL('.').href}#${commit}`;
  await checkPrograms(await installWithNpm('git', [source, '@tensorflow/tfjs@4']));
}

// npm builds a git dependency from scratch, which takes as long as all the rest.
const fromGit = process.argv.includes('--no-git') || step('an install from git', checkGit);
const tarball = await pack();
await Promise.all([
  fromGit,
  step('everything with npm has run', () => checkNpm(tarball)),
  step('everything with pnpm has run', () => checkPnpm(tarball)),
]);
