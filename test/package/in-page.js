import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  announceSkip,
  findChromium,
  launchChromium,
  NO_CHROMIUM,
  serveFiles,
} from '../support/chromium.ts';
import { codeBlocks } from '../support/code-blocks.js';
import { assertNoWorker } from './bundles.js';
import { NAME } from './installs.js';

/** Runs the page in the docs, then the rest of the script's entries on it. */
export async function checkScriptTag(folder) {
  const read = (path) => readFileSync(join(folder, 'node_modules', NAME, path), 'utf8');
  const { unpkg, jsdelivr } = JSON.parse(read('package.json'));
  const [html] = codeBlocks('docs/installing.md', 'html');
  assert.equal(jsdelivr, unpkg);
  assert(html.includes(unpkg.slice(1)), 'the docs name another file than unpkg does');
  await assertNoWorker(read(unpkg));
  if (!findChromium()) return announceSkip('the script tag', NO_CHROMIUM);

  writeFileSync(join(folder, 'index.html'), html);
  const [server, browser] = await Promise.all([serveFiles(folder), launchChromium({ gpu: true })]);
  try {
    const page = await browser.newPage();
    const lines = [];
    page.on('pageerror', (error) => lines.push(error.message));
    page.on('console', (entry) => entry.type() === 'log' && lines.push(entry.text()));
    await page.goto(server.url);
    const report = await page.evaluate(readFileSync(join(folder, 'script-tag.js'), 'utf8'));
    assert.deepEqual(lines, [html.match(/\/\/ → (.*)/)[1]]);
    const entries = await Promise.all(
      ['index', 'io', 'plot'].map((name) => import(`../../dist/${name}.js`)),
    );
    assert.deepEqual(report, {
      backend: 'webgl',
      predicted: '2',
      plots: ['<svg', '<svg'],
      accuracy: 2,
      edgeLoss: '21.3',
      names: entries.flatMap(Object.keys).sort(),
    });
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}
