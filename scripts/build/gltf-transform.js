/**
 * Cuts glTF-Transform down to what the reader uses. The rest imports Node's modules, which would stop
 * a browser bundler, and its one dependency cannot be required from CommonJS.
 */
import { mkdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const OUTPUT = 'src/generated/gltf-transform';
const contents = "export { Accessor, Primitive, WebIO } from '@gltf-transform/core';\n";

mkdirSync('src/generated', { recursive: true });
writeFileSync(`${OUTPUT}.d.ts`, contents);
buildSync({
  stdin: { contents, resolveDir: '.' },
  outfile: `${OUTPUT}.js`,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  external: ['node:*'],
  minifySyntax: true,
  minifyWhitespace: true,
});
