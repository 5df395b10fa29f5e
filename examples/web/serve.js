/** Bundles the page and serves it on localhost, again on each reload: npm run web [-- port] */
import { fileURLToPath } from 'node:url';
import { context } from 'esbuild';

const HOST = '127.0.0.1';
const folder = fileURLToPath(new URL('.', import.meta.url));
const [wantedPort] = process.argv.slice(2).map(Number);

const bundler = await context({
  absWorkingDir: folder,
  entryPoints: [
    'main.ts',
    'score/worker.ts',
    { in: 'laz-perf/lib/web/laz-perf.wasm', out: 'laz-perf' },
  ],
  loader: { '.wasm': 'copy' },
  bundle: true,
  format: 'esm',
  splitting: true,
  outdir: '.',
  write: false,
  logLevel: 'warning',
});
await bundler.rebuild();
// With no port given, esbuild takes a free one from 8000 on.
const { port } = await bundler.serve({ servedir: folder, host: HOST, port: wantedPort });
console.log(`Open http://${HOST}:${port}/ in a browser. Ctrl+C stops the server.`);
