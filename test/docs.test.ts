import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { codeBlocks } from './support/code-blocks.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const folder = mkdtempSync(join(tmpdir(), 'docs-'));
symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
afterAll(() => rmSync(folder, { recursive: true }));

/** Bundles the source in and leaves the dependencies out. The example runs in a scratch folder. */
function run(code) {
  const outfile = join(folder, 'example.mjs');
  buildSync({
    stdin: { contents: code, resolveDir: resolve('examples') },
    tsconfig: 'tsconfig.json',
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    outfile,
  });
  return execFileSync(process.execPath, [outfile], {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

const squeezed = (text) => text.replace(/\s+/g, '');

describe.each(PAGES)('%s', (page) => {
  codeBlocks(page).forEach((code, number) => {
    test(`example ${number + 1} runs, and prints what its "// →" comments say`, () => {
      const output = squeezed(run(code));
      const promised = [...code.matchAll(/\/\/ → (.*)/g)].map((match) => squeezed(match[1]));
      expect(promised.filter((text) => !output.includes(text))).toEqual([]);
    });
  });

  test('links to files that exist', () => {
    const targets = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
      (match) => match[1],
    );
    expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
  });
});
