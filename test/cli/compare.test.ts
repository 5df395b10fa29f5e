import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import bunny from 'bunny';
import Papa from 'papaparse';
import { compareShapes } from 'tfjs-smooth-distance/geometry';
import { formatShape, readPoints } from 'tfjs-smooth-distance/io';
import { runCommand } from '../../src/cli/run-command.ts';
import { raw } from '../io/encoders.ts';
import { rowsIn } from '../io/expectations.ts';

const FLOOR = 'v 0 0 0\nv 4 0 0\nv 4 3 0\nv 0 3 0\nf 1 2 3 4\n';
const [ONE_POINT, TWO_POINTS] = ['0 1 0\n', '0 0 0\n0 4 0\n'];

let folder;
const at = (name) => join(folder, name);
beforeEach(() => (folder = fs.mkdtempSync(join(tmpdir(), 'compare-'))));
afterEach(() => fs.rmSync(folder, { recursive: true }));

function save(files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), content);
  }
}

/** A word that starts with ./ is a path in the test's folder. */
async function run(line, isTTY = false) {
  const args = line
    .split(' ')
    .filter(Boolean)
    .map((word) => (word.startsWith('./') ? at(word) : word));
  const text = { stdout: '', stderr: '' };
  const [stdout, stderr] = Object.keys(text).map((key) => ({
    isTTY,
    write: (part) => (text[key] += part.replaceAll(`${folder}/`, '')),
  }));
  const code = await runCommand(args, { stdout, stderr });
  return { code, ...text };
}

const rowsOf = (csv) =>
  Papa.parse(csv, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const valuesIn = async (name) => [
  ...(await readPoints(at(name), { columns: ['scalar_value'] })).data,
];

describe('two files', () => {
  beforeEach(() => save({ 'a.xyz': ONE_POINT, 'b.xyz': TWO_POINTS, 'floor.obj': FLOOR }));

  test('give a table of hand-worked figures', async () => {
    expect(await run('compare ./a.xyz ./b.xyz --threshold 1 --threshold=75%')).toEqual({
      code: 0,
      stderr: '',
      stdout: `accuracy        1
completeness    2
Chamfer-L1      1.5
Chamfer-L2      3
Hausdorff       3
Hausdorff, 95%  3

threshold  precision  recall  F-score
1          1.0000     0.5000  0.6667
3 (75%)    1.0000     1.0000  1.0000
`,
    });
  });

  test.each([
    ['', {}],
    ['--seed 3 --to-samples', { seed: 3, toSamples: true }],
  ])('give what compareShapes gives, as JSON, with %j', async (flags, options) => {
    const mesh = { vertices: bunny.positions, faces: bunny.cells };
    const points = bunny.positions.map(([x, y, z]) => [x + 0.1, y, z]);
    const scan = Object.assign(points, { normals: bunny.positions });
    save({
      'scan.csv': formatShape(scan, { format: 'csv' }),
      'mesh.ply': formatShape(mesh, { format: 'ply' }),
    });
    const { stdout } = await run(`compare ./scan.csv ./mesh.ply --json --samples 500 ${flags}`);
    const scores = compareShapes(scan, mesh, { samples: 500, ...options });
    expect(scores.normalConsistency).toBeGreaterThan(0);
    const paths = { result: 'scan.csv', reference: 'mesh.ply' };
    expect(JSON.parse(stdout)).toEqual({
      ...paths,
      ...scores,
      fromResult: undefined,
      fromReference: undefined,
    });
  });

  test('--align undoes a motion, and gives its matrix', async () => {
    const moved = bunny.positions.map(([x, y, z]) => [x + 0.5, y, z]);
    save({
      'a.npy': formatShape(moved, { format: 'npy' }),
      'b.npy': formatShape(bunny.positions, { format: 'npy' }),
    });
    const { chamferL1, matrix } = JSON.parse(
      (await run('compare ./a.npy ./b.npy --align --json')).stdout,
    );
    expect([chamferL1, matrix[0][3]]).toEqual([expect.closeTo(0, 4), expect.closeTo(-0.5, 4)]);
    expect((await run('compare ./a.npy ./b.npy --align')).stdout).toMatch(
      /by the matrix\n(.+\n){4}$/,
    );
  });

  test('--out writes the distances and a picture in which a name stays text', async () => {
    save({ '<b>&.xyz': '1 1 2\n1 1 -0.5\n' });
    const { code } = await run(
      'compare ./<b>&.xyz ./floor.obj --side --up z --samples 50 --out ./new/out',
    );
    expect([code, await valuesIn('new/out/result-distances.ply')]).toEqual([0, [2, -0.5]]);
    const samples = rowsIn(await readPoints(at('new/out/reference-distances.ply')));
    expect(await valuesIn('new/out/reference-distances.ply')).toEqual(
      samples.map(([x, y]) => expect.closeTo(Math.hypot(x - 1, y - 1, 0.5), 12)),
    );
    const svg = fs.readFileSync(at('new/out/distances.svg'), 'utf8');
    expect([svg.includes('&#60;b&#62;&#38;.xyz'), svg.includes('<b>')]).toEqual([true, false]);
  });

  test("show each file's warnings, and take the options that those name", async () => {
    save({ 'a.csv': 'u,v,w\n0,1,0\n0,NaN,0\n', 'b.bin': raw([[0, 0, 0]], 6) });
    expect((await run('compare ./a.csv ./a.csv')).stderr).toMatch(
      /^(warning: a.csv: .*columns.*\nwarning: a.csv: left out 1 point.*\n){2}$/,
    );
    const { stdout, stderr } = await run('compare ./a.xyz ./b.bin --columns 0,1 --stride 6 --json');
    expect([JSON.parse(stdout).accuracy, stderr]).toEqual([1, '']);
  });

  test.each([
    ['./none.ply ./a.xyz', 'none.ply: there is no such file'],
    ['./empty.ply ./a.xyz', 'empty.ply: the file holds no points'],
    ['./flat.csv ./a.xyz', 'flat.csv against a.xyz: the dimension'],
    ['./a.xyz ./b.xyz --signed', 'signed needs a mesh'],
    ['./a.xyz ./', 'must be one too'],
    ['./a.xyz ./b.xyz --out ./floor.obj', 'EEXIST'],
  ])('fail with %s', async (args, words) => {
    save({ 'empty.ply': formatShape([], { format: 'ply' }), 'flat.csv': 'x,y\n1,2\n' });
    expect(await run(`compare ${args}`)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(words),
    });
  });
});

describe('two folders', () => {
  beforeEach(() =>
    save({
      'results/10.xyz': ONE_POINT,
      'results/9.CSV': 'x,y,z\n0,0,0\n0,4,0\n',
      'references/10.txt': TWO_POINTS,
      'references/9.xyz': TWO_POINTS,
      'references/.hidden.xyz': '',
    }),
  );
  const both = 'compare ./results ./references';

  test('give a row for each pair and the mean', async () => {
    const { code, stdout, stderr } = await run(`${both} --threshold 1`);
    expect([code, stderr]).toEqual([0, '']);
    expect(rowsOf(stdout)).toMatchObject([
      { name: '9.CSV', chamferL1: 0, 'recall@1': 1, iou: null },
      { name: '10.xyz', chamferL1: 1.5, 'recall@1': 0.5 },
      { name: 'mean', chamferL1: 0.75, 'recall@1': 0.75, iou: null },
    ]);
    const { pairs, mean, errors } = JSON.parse((await run(`${both} --threshold 1 --json`)).stdout);
    expect([pairs.length, mean.chamferL1, mean.fScores[0].threshold, errors]).toEqual([
      2,
      0.75,
      1,
      [],
    ]);
  });

  test('report each bad or unpaired file, and go on', async () => {
    save({
      'results/1.ply': 'ply\n',
      'references/1.xyz': ONE_POINT,
      'results/alone\x1b.xyz': ONE_POINT,
      'references/lone.xyz': ONE_POINT,
      'results/two.xyz': ONE_POINT,
      'references/two.txt': ONE_POINT,
      'references/two.csv': ONE_POINT,
      'results/notes.md': '',
    });
    const { code, stdout, stderr } = await run(both);
    expect([code, rowsOf(stdout).map(({ name }) => name)]).toEqual([
      1,
      ['9.CSV', '10.xyz', 'mean'],
    ]);
    expect(stderr.split('\n')).toEqual([
      'warning: results: skipped 1 file of no known format, such as notes.md',
      'error: results/alone\ufffd.xyz: no reference of that name is in references',
      'error: results/two.xyz: several references have that name (two.csv, two.txt)',
      'error: references/lone.xyz: no result of that name is in results',
      expect.stringContaining('error: results/1.ply: the header is truncated'),
      '',
    ]);
  });

  test('keep names as text in the CSV, and may share one reference', async () => {
    const names = ['=1+1\n.xyz', '@a.xyz', 'a,"b".xyz'];
    save(Object.fromEntries(names.map((name) => [`odd/${name}`, ONE_POINT])));
    const rows = rowsOf((await run('compare ./odd ./references/9.xyz')).stdout);
    expect(rows.map(({ name }) => name).sort()).toEqual([
      "'=1+1\n.xyz",
      "'@a.xyz",
      'a,"b".xyz',
      'mean',
    ]);
  });

  test('--out mirrors subfolders, and is not read on the next run', async () => {
    save({ 'results/cars/a.xyz': ONE_POINT, 'references/cars/a.xyz': TWO_POINTS });
    for (const name of ['results/9.CSV', 'results/10.xyz', 'references/9.xyz', 'references/10.txt'])
      fs.rmSync(at(name));
    const first = await run(`${both} --out ./results/out`);
    expect(fs.readFileSync(at('results/out/scores.csv'), 'utf8')).toBe(first.stdout);
    expect(await valuesIn('results/out/cars/a.xyz.reference-distances.ply')).toEqual([1, 3]);
    expect(await run(`${both} --out ./results/out`)).toEqual({ ...first, code: 0 });
    expect((await run(`${both} --out ./results`)).stderr).toContain('--out must not be results');
  });

  test('show progress on a terminal, and clear it', async () => {
    expect((await run(both, true)).stderr.split('\r\x1b[K')).toEqual([
      '',
      '1/2 9.CSV',
      '2/2 10.xyz',
      '',
    ]);
  });

  test('fail if they hold nothing', async () => {
    fs.mkdirSync(at('empty'));
    expect(await run('compare ./empty ./empty')).toMatchObject({ code: 1, stdout: '' });
  });
});

test.each(['--help', 'compare -h', 'help'])('%s prints the help', async (line) => {
  expect(await run(line)).toEqual({
    code: 0,
    stdout: expect.stringContaining('--threshold T'),
    stderr: '',
  });
});

test.each([
  ['', 'the command must be compare, but found nothing'],
  ['compare a', 'takes 2 files or folders, but found 1'],
  ['compare a b --thresh 1', "Unknown option '--thresh'"],
  ['compare a b --threshold 1mm', '--threshold must be a distance'],
  ['compare a b --threshold=', '--threshold must be a distance'],
  ['compare a b --samples 0', '--samples must be an integer from 1'],
  ['compare a b --up x', '--up must be one of'],
  ['compare a b --out', 'argument missing'],
])('%j is wrong usage', async (line, words) => {
  expect(await run(line)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(words) });
});
