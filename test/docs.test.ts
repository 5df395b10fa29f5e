import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { docsExamples, PAGES } from './support/code-blocks.js';
import { bundlePrograms, runNode, scratchFolder } from './support/programs.ts';

const squeezed = (text) => text.replace(/\s+/g, '');

describe('the example', () => {
  const examples = docsExamples();
  const folder = scratchFolder();
  let outcomes;

  beforeAll(() => {
    const sources = examples.map(({ name }) => join(folder, `${name}.js`));
    sources.forEach((source, at) => writeFileSync(source, examples[at].code));
    bundlePrograms(sources, folder);
    const programs = examples.map(({ name }) => `${name}.mjs`);
    const { status, stderr } = runNode(folder, resolve('test/support/run-in-turn.js'), ...programs);
    if (status !== 0) throw new Error(stderr);
    outcomes = JSON.parse(readFileSync(join(folder, 'outcomes.json'), 'utf8'));
  });

  test.each(examples)('$name runs, and prints what its "// →" comments say', ({ name, code }) => {
    const { output, error } = outcomes[`${name}.mjs`];
    expect(error).toBeUndefined();
    const promised = [...code.matchAll(/\/\/ → (.*)/g)].map((match) => squeezed(match[1]));
    expect(promised.filter((text) => !squeezed(output).includes(text))).toEqual([]);
  });
});

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```$/gms, '');

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  const slugs = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\(.*?\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{Nd}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier > 0 ? `${slug}-${earlier}` : slug;
  });
}

/** The links and images of a page that stay within the project. */
function linksOf(page) {
  return [...proseOf(page).matchAll(/(?:\]\(|(?:src|href)=")(?!https?:)([^)"]+)/g)].map(
    ([, link]) => {
      const [path, anchor] = decodeURI(link).split('#');
      return { link, file: path ? join(dirname(page), path) : page, anchor };
    },
  );
}

test.each(PAGES)('%s links to files and headings that exist', (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  expect(broken.map(({ link }) => link)).toEqual([]);
});
