import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noImportCycles } from './scripts/no-import-cycles.js';

/** A folder of src/ may import only those on earlier lines. */
const LAYERS = [
  ['arguments'],
  ['reaches', 'site-tree'],
  ['saving'],
  ['clouds'],
  ['quadtree-evd', 'mesh'],
  ['shapes'],
  ['plot'],
  ['io'],
  ['cli'],
  ['ops'],
  ['layers'],
];

const forbidImports = (files, patterns, message) => ({
  files,
  rules: {
    'no-restricted-imports': ['error', { patterns: patterns.map((regex) => ({ regex, message })) }],
  },
});

export default defineConfig(
  { ignores: ['dist', 'out', '**/generated'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['src/**', 'kernels/**'],
    plugins: { local: { rules: { 'no-import-cycles': noImportCycles } } },
    rules: {
      'local/no-import-cycles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['test/package/programs/*.cjs'],
    languageOptions: { globals: globals.jest },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  forbidImports(['kernels/**'], ['^@tensorflow/', '/src/'], 'Kernels stand alone.'),
  ...LAYERS.map((folders, level) => {
    const above = LAYERS.slice(level + 1).flat();
    const needsTensors = level >= LAYERS.findIndex((layer) => layer.includes('ops'));
    return folders.map((folder) =>
      forbidImports(
        [`src/${folder}/**`],
        [...above, ...folders.filter((other) => other !== folder)]
          .map((other) => `^(\\.\\./)+${other}/`)
          .concat(needsTensors ? [] : '^@tensorflow/'),
        'Imports point one way: see LAYERS in eslint.config.js.',
      ),
    );
  }),
);
