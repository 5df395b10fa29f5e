import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { NAME } from './installs.js';

const TENSORFLOW_OF_ENTRY = {
  '': ['@tensorflow/tfjs'],
  '/core': ['@tensorflow/tfjs-core'],
  '/geometry': [],
  '/io': [],
  '/plot': [],
};
/** The whole of TensorFlow.js would add over 800 kB. */
const MAX_ADDED_KB = 300;

async function bundle(folder, contents, options) {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    platform: 'browser', // fails on any import of Node's
    minify: true,
    metafile: true,
    write: false,
    ...options,
  });
  const { imports } = Object.values(metafile.outputs)[0];
  const externals = [...new Set(imports.map(({ path }) => path))];
  return { code: outputFiles[0].text, externals };
}

/** Finds the worker by its text, so that it is caught under any file name. */
export async function assertNoWorker(code) {
  const { WORKER_SOURCE } = await import('../../dist/worker-source.js');
  const plainRuns = WORKER_SOURCE.split(/[^\w(){}[\].,;=+*-]/);
  const longest = plainRuns.reduce((a, b) => (b.length > a.length ? b : a));
  assert(!code.includes(longest), "it holds Node's worker");
}

export async function checkBrowserBundles(folder) {
  const external = ['@tensorflow/*'];
  for (const [entry, tensorFlow] of Object.entries(TENSORFLOW_OF_ENTRY)) {
    const name = `'${NAME}${entry}'`;
    for (const source of [`export * from ${name};`, `module.exports = require(${name});`]) {
      const { code, externals } = await bundle(folder, source, { external });
      assert.deepEqual(externals, tensorFlow, source);
      await assertNoWorker(code);
    }
  }
  const bare = await bundle(folder, `import '${NAME}';`, { external });
  assert(bare.code.includes('registerClass'), 'a bare import no longer registers the layer');
  const forNode = await bundle(folder, `export * from '${NAME}/geometry';`, { platform: 'node' });
  await assert.rejects(assertNoWorker(forNode.code), "a bundle for Node lacks Node's worker");
}

export async function checkCoreApp(folder) {
  const before = await bundle(folder, `import './core-base.mjs';`);
  const { code } = await bundle(folder, `import './core-app.mjs';`);
  const [baseKb, appKb] = [before.code, code].map(({ length }) => Math.round(length / 1000));
  console.log(`an app on tfjs-core and cpu grows from ${baseKb} to ${appKb} kB`);
  assert(appKb - baseKb <= MAX_ADDED_KB);

  const page = { TextEncoder, TextDecoder, performance, atob, console, document: {} };
  runInNewContext(`window = self = globalThis; ${code}`, page);
  assert.deepEqual(JSON.parse(page.report), {
    backends: ['cpu'],
    backend: 'cpu',
    gradient: [6, 8],
    trained: [0, 0],
  });
}
