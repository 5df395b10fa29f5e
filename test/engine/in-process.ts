import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';

const PRELUDE = `
  import { DistanceIndex, findAllNeighbors, Engine, MeshIndex, setThreads } from './engine.mjs';
  import threads from 'node:worker_threads';
  const cloud = (size, seed = 1) => ({
    data: Float64Array.from({ length: 2 * size }, (_, at) => Math.sin(seed + at * at)),
    dimension: 2,
  });
  const heapBytes = () => Engine.running.heap.buffer.byteLength;
  const same = (a, b) => Buffer.compare(Buffer.from(a.buffer), Buffer.from(b.buffer)) === 0;
  const report = (value) => console.log(JSON.stringify(value));
`;

/** Returns a function that runs a program in a process of its own, and gives what it reports. */
export function processRunner() {
  const folder = mkdtempSync(join(tmpdir(), 'engine-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const contents = `export * from './src/geometry.ts';
    export { findAllNeighbors } from './kernels/runtime/calls/cloud-neighbors.ts';
    export { Engine } from './kernels/runtime/engine.ts';`;
  const outfile = join(folder, 'engine.mjs');
  buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'esm',
    platform: 'node',
    outfile,
  });
  return (program, flags = [], wrapper = []) => {
    const file = join(folder, 'program.mjs');
    writeFileSync(file, PRELUDE + program);
    const [command, ...args] = [...wrapper, process.execPath, ...flags, file];
    const { status, stdout, stderr } = spawnSync(command, args, {
      encoding: 'utf8',
      timeout: 100_000,
    });
    if (status !== 0) throw new Error(`The program ended with ${status}: ${stderr}`);
    return { ...JSON.parse(stdout), stderr };
  };
}
