import { resolve } from 'node:path';
import { defineConfig } from 'tsdown';
import { appendLicences } from './scripts/build/licences.js';
import { rootOnTfjs } from './scripts/build/root-on-tfjs.js';
import { splitChunks } from './scripts/build/split-chunks.js';

/** These ship as ES modules only, so the CommonJS build carries its own copy. */
const ESM_ONLY = [
  'd3-contour',
  'd3-array',
  'internmap',
  'd3-scale-chromatic',
  'd3-interpolate',
  'd3-color',
];
const NO_WORKER_SOURCE = 'scripts/build/no-worker-source.ts';

const shared = { target: 'es2022', logLevel: 'warn', checks: { pluginTimings: false } };

const modules = {
  ...shared,
  entry: {
    index: 'src/index.ts',
    core: 'src/core.ts',
    geometry: 'src/geometry.ts',
    io: 'src/io/index.ts',
    plot: 'src/plot/index.ts',
    // Files of their own, so that `browser` in package.json can swap one for the other.
    'worker-source': 'src/generated/worker-source.ts',
    'no-worker-source': NO_WORKER_SOURCE,
  },
  platform: 'neutral',
  dts: true,
  // tsdown leaves its own `plugins` out of the pass that writes the CommonJS types.
  inputOptions: (options) => ({
    ...options,
    optimization: { inlineConst: false },
    plugins: [options.plugins, rootOnTfjs, appendLicences],
  }),
};

const withoutWorkerSource = {
  name: 'without-worker-source',
  resolveId: (id) => (id.endsWith('/worker-source.ts') ? resolve(NO_WORKER_SOURCE) : null),
};

/** UMD, as tf.min.js is, so that it also loads in notebooks that use AMD. */
const script = {
  ...shared,
  entry: 'scripts/build/script-entry.ts',
  format: 'umd',
  platform: 'browser',
  globalName: 'tfSmoothDistance',
  minify: true,
  dts: false,
  deps: { alwaysBundle: (id) => !id.startsWith('@tensorflow/'), onlyBundle: false },
  outputOptions: {
    entryFileNames: 'tfjs-smooth-distance.min.js',
    paths: () => '@tensorflow/tfjs',
    globals: () => 'tf',
  },
  plugins: [withoutWorkerSource, appendLicences],
};

const esm = {
  ...modules,
  format: 'esm',
  entry: { ...modules.entry, cli: 'src/cli/main.ts' },
  // Node takes longer to load these two whole than to load all the rest, so only the used parts ship.
  deps: { neverBundle: [/^node:/], alwaysBundle: ['fflate', 'ml-matrix'], onlyBundle: false },
  alias: { 'ml-matrix': resolve('node_modules/ml-matrix/src/index.js') },
  plugins: [splitChunks],
};

export default defineConfig([
  esm,
  { ...modules, format: 'cjs', deps: { alwaysBundle: ESM_ONLY, onlyBundle: ESM_ONLY } },
  script,
]);
