import { readFileSync } from 'node:fs';
import { defineConfig } from 'tsdown';

/** These ship as ES modules only, so the CommonJS build carries its own copy, with their licences. */
const ESM_ONLY = [
  'd3-contour',
  'd3-array',
  'internmap',
  'd3-scale-chromatic',
  'd3-interpolate',
  'd3-color',
];
const licences = ESM_ONLY.map(
  (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`,
);

const shared = {
  entry: {
    index: 'src/index.ts',
    geometry: 'src/geometry.ts',
    io: 'src/io/index.ts',
    plot: 'src/plot/index.ts',
  },
  platform: 'neutral',
  target: 'es2022',
  dts: true,
  logLevel: 'warn',
  checks: { pluginTimings: false },
};

export default defineConfig([
  { ...shared, format: 'esm' },
  {
    ...shared,
    format: 'cjs',
    deps: { alwaysBundle: ESM_ONLY, onlyBundle: ESM_ONLY },
    footer: ({ fileName }) =>
      fileName === 'plot.cjs' ? `/*!\n${licences.join('\n')}*/` : undefined,
  },
]);
