/**
 * A bundler can only be sure to drop a whole file, so the ESM build keeps each source file apart, and
 * `sideEffects` in package.json lets the unused ones go. Node pays for every file that it loads, so
 * folders that are used together stay one file.
 */
import { relative } from 'node:path';

/** The first match wins. */
const WHOLE_FOLDERS = [
  'kernels',
  'src/quadtree-evd',
  'src/mesh',
  'src/io/write',
  'src/io',
  'src/plot/shape',
  'src/reaches',
  'src/shapes/alignment',
  'src/shapes/comparison',
  'src/shapes/sampling',
];
/** Left to the entries and the lazy glTF chunk. The root entry must register the layer for any import. */
const IN_ENTRIES =
  /^src\/(cli\/|io\/formats\/gltf\/|generated\/|layers\/smooth-distance-layer|(\w+\/)?index\.|core\.|geometry\.)/;

function chunkOf(id) {
  const path = relative('.', id).replaceAll('\\', '/');
  if (path.endsWith('.d.ts')) return null;
  if (path.includes('node_modules/')) return path.includes('/fflate/') ? 'fflate' : 'ml-matrix';
  if (!/^(src|kernels)\//.test(path) || IN_ENTRIES.test(path)) return null;
  const name = WHOLE_FOLDERS.find((folder) => path.startsWith(`${folder}/`)) ?? path;
  return name.replace(/^src\/|\.ts$/g, '').replaceAll('/', '-');
}

export const splitChunks = {
  name: 'split-chunks',
  options: (options) => ({
    ...options,
    preserveEntrySignatures: 'allow-extension',
    makeAbsoluteExternalsRelative: false,
  }),
  outputOptions: (options) => ({
    ...options,
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: chunkOf }] },
  }),
  // `browser` in package.json swaps this file by its name, so its text must not move to a shared chunk.
  resolveId: (id, importer) =>
    importer && id.endsWith('/worker-source.ts')
      ? { id: './worker-source.js', external: true }
      : null,
  generateBundle(_, bundle) {
    const done = new Set();
    const visit = (name, way) => {
      if (way.includes(name))
        this.error(
          `these files import each other, so mend WHOLE_FOLDERS: ${[...way, name].join(' > ')}`,
        );
      if (done.has(name) || !name.endsWith('.js')) return;
      for (const next of bundle[name]?.imports ?? []) visit(next, [...way, name]);
      done.add(name);
    };
    for (const name in bundle) visit(name, []);
  },
};
