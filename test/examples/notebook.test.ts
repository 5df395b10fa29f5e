import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';

const notebook = JSON.parse(readFileSync(join(__dirname, '../../examples/notebook.ipynb'), 'utf8'));
const codeCells = notebook.cells.filter((cell) => cell.cell_type === 'code');

test('the notebook was saved after one clean run from the top', () => {
  codeCells.forEach(({ execution_count, outputs }, at) => {
    expect(execution_count).toBe(at + 1);
    expect(outputs).not.toEqual([]);
    expect(outputs.filter((o) => o.output_type === 'error' || o.name === 'stderr')).toEqual([]);
  });
});

test('its cells still run without Jupyter, and print what was saved', async () => {
  const source = codeCells.map((cell) => cell.source.join('')).join('\n');
  // A cell may await at its top level, which CommonJS may not.
  const imports = /^import .*$/gm;
  const program = `${source.match(imports).join('\n')}
    export async function run() { ${source.replace(imports, '')}; return folder; }`;
  const { code } = transformSync(program, { loader: 'ts', format: 'cjs' });
  const [texts, pictures] = [[], []];
  const print = (text) => texts.push(text);
  const tslab = { display: { svg: (svg) => pictures.push(svg), markdown: print } };
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const load = (name) => (name === 'tslab' ? tslab : require(name));
  const module = {};
  new Function('module', 'require', 'console', code)(module, load, { log: print });
  rmSync(await module.exports.run(), { recursive: true });

  const outputs = codeCells.flatMap((cell) => cell.outputs);
  const saved = (read) => outputs.flatMap((output) => read(output)?.join('').trim() ?? []);
  const savedText = saved(({ text, data }) => text ?? data['text/markdown']).join();
  const decimals = /\d+\.\d+/g;
  expect(texts.join().replace(decimals, '')).toBe(savedText.replace(decimals, ''));
  // Other samples of the same meshes would do as well.
  expect(texts.join().match(decimals).map(Number)).toEqual(
    savedText.match(decimals).map((figure) => expect.closeTo(Number(figure), 1)),
  );
  const titleOf = (svg) => svg.match(/<title>(.*?)</)[1];
  expect(pictures.map(titleOf)).toEqual(saved(({ data }) => data?.['image/svg+xml']).map(titleOf));
  expect(pictures.map(titleOf)).toContain('What earless.ply misses');
});
