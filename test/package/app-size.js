/** An app pays only for what it imports. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { NAME } from './installs.js';

/** What none of the apps below has a use for. */
const UNUSED = [
  /^src\/(shapes|cli|io\/write|io\/formats\/gltf|plot\/shape)\//,
  /^src\/(color-scale|plot\/plot-shape|io\/parse-shape|generated\/gltf)/,
  /^src\/ops\/(edge-length|laplacian|face-normal|sample-farthest|regularizers\/)/,
];
const UNUSED_BUT_IN_PLOTS = /node_modules\/(ml-|d3-)/;

const APPS = [
  ['', 'chamferDistance, smoothDistanceLayer'],
  ['/core', 'chamferDistance, smoothDistance, DistanceIndex'],
  ['/geometry', 'DistanceIndex'],
  ['/geometry', 'MeshIndex'],
  ['/io', 'parsePoints, parseMesh'],
  ['/plot', 'plotField'],
];

/** For each line of a built file, the source file that its `#region` comment names. */
function regionsOf(path) {
  let region;
  return readFileSync(path, 'utf8')
    .split('\n')
    .map(
      (line) =>
        (region =
          /^\/\/#region (.*)/.exec(line)?.[1] ?? (line === '//#endregion' ? undefined : region)),
    );
}

/** Bundles the app, and traces each line of the bundle back to a source file or a dependency. */
export async function sourcesInApp(folder, entry, names) {
  const options = {
    stdin: { contents: `export { ${names} } from '${NAME}${entry}';`, resolveDir: folder },
    outfile: resolve(folder, 'app.js'),
    bundle: true,
    format: 'esm',
    external: ['@tensorflow/*'],
    write: false,
  };
  const [map, code] = (await build({ ...options, sourcemap: 'external' })).outputFiles;
  const sourceMap = new SourceMap(JSON.parse(map.text));
  const regions = new Map();
  const sources = new Set();
  code.text.split('\n').forEach((text, line) => {
    const { generatedLine, originalSource, originalLine } = sourceMap.findEntry(line, text.length);
    if (generatedLine !== line || originalSource === '<stdin>') return;
    if (!originalSource.includes(`${NAME}/dist/`)) return void sources.add(originalSource);
    if (!regions.has(originalSource))
      regions.set(originalSource, regionsOf(resolve(folder, originalSource)));
    sources.add(regions.get(originalSource)[originalLine] ?? originalSource);
  });
  const [minified] = (await build({ ...options, minify: true })).outputFiles;
  return { sources: [...sources], bytes: minified.contents.length };
}

export async function checkUnusedCodeIsLeftOut(folder) {
  for (const [entry, names] of APPS) {
    const { sources, bytes } = await sourcesInApp(folder, entry, names);
    console.log(`an app of ${names} takes ${Math.round(bytes / 1000)} kB`);
    const unused = entry === '/plot' ? UNUSED : [...UNUSED, UNUSED_BUT_IN_PLOTS];
    assert.deepEqual(
      sources.filter((source) => unused.some((pattern) => pattern.test(source))),
      [],
      names,
    );
  }
  // The tracing does see these where they are used.
  const { sources } = await sourcesInApp(folder, '/geometry', 'alignShapes');
  for (const pattern of [UNUSED[0], UNUSED_BUT_IN_PLOTS])
    assert(sources.some((source) => pattern.test(source)));
}
