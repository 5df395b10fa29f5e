/** Writes the `generated` folders: the programs that the package carries inside its own code. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { deflateSync } from 'fflate';

const KERNELS = 'kernels/generated/wasm-binary.ts';

function writeConstants(file, constants, stamp = '') {
  const lines = Object.entries(constants).map(([name, value]) => {
    const type = Array.isArray(value) ? 'number[]' : typeof value;
    return `export const ${name}: ${type} = ${JSON.stringify(value)};\n`;
  });
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, `// Written by scripts/generate.js.\n${stamp}${lines.join('')}`);
}

async function bundleWorker() {
  const entryPoints = ['src/quadtree-evd/worker.ts'];
  const options = { bundle: true, minify: true, platform: 'node', target: 'node20', write: false };
  return (await build({ entryPoints, ...options })).outputFiles[0].text;
}

/** A hash of all that the compiled kernels can depend on. */
function hashKernelInputs(names) {
  const sources = readdirSync('kernels', { recursive: true })
    .filter((name) => name.endsWith('.ts') && !/^(generated|runtime)/.test(name))
    .map((name) => join('kernels', name));
  const tools = ['generate', 'compile-kernels', 'expand-kernel'].map(
    (name) => `scripts/${name}.js`,
  );
  const compiler = fileURLToPath(import.meta.resolve('assemblyscript/package.json'));
  const hash = createHash('sha256').update(String(names));
  for (const file of [...sources.sort(), ...tools, compiler]) hash.update(readFileSync(file));
  return hash.digest('hex');
}

async function writeKernels(names) {
  const stamp = `// Inputs: ${hashKernelInputs(names)}\n`;
  if (existsSync(KERNELS) && readFileSync(KERNELS, 'utf8').includes(stamp)) return;
  const { compileKernels } = await import('./compile-kernels.js');
  const kernels = await compileKernels({ names });
  const constants = {
    DEFLATED_WASM: Buffer.from(deflateSync(kernels.binary, { level: 9 })).toString('base64'),
    DIMENSION_OFFSETS: kernels.dimensionOffsets,
    SHARED_OFFSET: kernels.sharedOffset,
  };
  writeConstants(KERNELS, constants, stamp);
}

// With `--names`, a profile shows the names of the kernels.
await writeKernels(process.argv.includes('--names'));
writeConstants('src/generated/worker-source.ts', { WORKER_SOURCE: await bundleWorker() });
