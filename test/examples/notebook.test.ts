import { readFileSync } from 'node:fs';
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

test('its cells still run, without Jupyter', () => {
  const source = codeCells.map((cell) => cell.source.join('')).join('\n');
  const { code } = transformSync(source, { loader: 'ts', format: 'cjs' });
  const [lines, pictures] = [[], []];
  const tslab = { display: { svg: (svg) => pictures.push(svg) } };
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const load = (name) => (name === 'tslab' ? tslab : require(name));
  new Function('require', 'console', code)(load, { log: (line) => lines.push(line) });

  expect(lines[0]).toBe('1839 sites in 3-D');
  const [least, most] = lines
    .at(-1)
    .match(/\d\.\d+/g)
    .map(Number);
  expect(least).toBeGreaterThanOrEqual(1);
  expect(most).toBeLessThanOrEqual(1.1);
  expect(pictures).toEqual([
    expect.stringContaining('class="gradients"'),
    expect.stringContaining('class="error"'),
  ]);
});
