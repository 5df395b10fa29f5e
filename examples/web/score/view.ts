/** Two files, their scores and a heat map. */
import { formatShape } from 'tfjs-smooth-distance/io';
import { plotShape } from 'tfjs-smooth-distance/plot';
import { warpedBunny } from '../../shapes/bunny.ts';
import { percent } from '../../shapes/verdict.ts';
import { STANFORD_BUNNY, withFile, type Loaded } from '../files.ts';
import { byId, download, onChoose, onClick, setText, type View } from '../page.ts';
import { Viewer } from '../viewer.ts';
import type { Report, Side } from './report.ts';
import { Scorer } from './scorer.ts';

const ROLES = ['result', 'reference'] as const;
type Role = (typeof ROLES)[number];

const short = (value: number): string => String(Number(value.toPrecision(3)));

function rowsOfTable(scores: Report['scores']): string[][] {
  const figures = {
    Accuracy: scores.accuracy,
    Completeness: scores.completeness,
    'Chamfer-L1': scores.chamferL1,
    Hausdorff: scores.hausdorff,
    'Normal consistency': scores.normalConsistency,
    IoU: scores.iou,
  };
  return [
    ...Object.entries(figures).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, short(value)]],
    ),
    ...scores.fScores.map(({ threshold, fScore }) => [
      `F-score at ${short(threshold)}`,
      percent(fScore),
    ]),
  ];
}

export function scoreView(): View {
  const viewer = new Viewer(byId('score-stage'));
  const [signed, align] = ['signed', 'align'].map((id) => byId<HTMLInputElement>(id));
  const sideMenu = byId<HTMLSelectElement>('side-shown');
  const example = {
    result: { ...STANFORD_BUNNY, name: 'A warped bunny', shape: warpedBunny() },
    reference: STANFORD_BUNNY,
  };
  let files: Partial<Record<Role, Loaded>> = example;
  let report: Report | undefined;
  const scorer = new Scorer();

  const side = (): Side => report![sideMenu.value as Role];

  function show(status: string): void {
    for (const role of ROLES) {
      setText(`${role}-name`, files[role]?.name ?? 'Choose or drop a file');
      setText(`${role}-notes`, files[role]?.notes);
    }
    setText('score-status', status);
    signed.disabled = !files.reference || !('faces' in files.reference.shape);
    byId<HTMLFieldSetElement>('score-downloads').disabled = !report;
    viewer.show(report && side());
    const table = byId<HTMLTableElement>('scores');
    table.replaceChildren();
    for (const cells of report ? rowsOfTable(report.scores) : []) {
      const row = table.insertRow();
      for (const text of cells) row.insertCell().textContent = text;
    }
  }

  function clear(status: string): void {
    scorer.cancel();
    report = undefined;
    show(status);
  }

  function score(): void {
    const { result, reference } = files;
    if (!result || !reference) return clear(`Now add the ${result ? 'reference' : 'result'}.`);
    clear('Scoring…');
    const shapes = { result: result.shape, reference: reference.shape };
    scorer.ask({ ...shapes, signed: signed.checked, align: align.checked }, (answer) => {
      report = answer.report;
      show('');
      if (answer.problem) setText('score-problem', `Cannot compare these: ${answer.problem}`);
      if (report?.scores.alignment?.converged === false)
        setText(
          'score-problem',
          'The alignment did not converge. It needs a start within about 30°.',
        );
    });
  }

  function rescore(): void {
    setText('score-problem');
    score();
  }

  /** The visitor's first file puts both examples away. */
  async function open(roles: readonly Role[], chosen: File[]): Promise<void> {
    setText('score-problem');
    clear('Reading…');
    const read: typeof files = {};
    for (const [at, file] of chosen.entries())
      await withFile(file, 'score-problem', (loaded) => (read[roles[at]] = loaded));
    const keepsOther = chosen.length === 1 && files !== example;
    if (Object.keys(read).length > 0) files = keepsOther ? { ...files, ...read } : read;
    score();
  }

  for (const role of ROLES) {
    onChoose(role, (file) => open([role], [file]));
    byId(role).addEventListener('drop', (event) => {
      if (event.dataTransfer?.files.length !== 1) return;
      event.preventDefault();
      event.stopPropagation();
      void open([role], [...event.dataTransfer.files]);
    });
  }
  onClick('swap', () => {
    Object.assign(files, { result: files.reference, reference: files.result });
    rescore();
  });
  for (const box of [signed, align]) box.addEventListener('change', rescore);
  sideMenu.addEventListener('change', () => viewer.show(report && side()));

  onClick('save-ply', () => {
    const { shape, values, range } = side();
    download(`${sideMenu.value}.ply`, formatShape(shape, { format: 'ply', values, range }));
  });
  onClick('save-svg', () => {
    const { shape, values, range } = side();
    const [own, other] = sideMenu.value === 'result' ? ROLES : ROLES.toReversed();
    const [title, to] = [own, other].map((role) => files[role]!.name.slice(0, 80));
    download(
      `${own}.svg`,
      plotShape(shape, {
        values,
        range,
        title,
        caption: `Distance to ${to}`,
        view: { up: viewer.up },
      }),
    );
  });
  onClick('save-json', () => download('scores.json', JSON.stringify(report!.scores, null, 2)));
  score();

  return {
    frame: () => viewer.draw(),
    async open(dropped) {
      if (dropped.length > 2)
        return setText('score-problem', 'Drop two files: a result and its reference.');
      const lacksReference = dropped.length === 1 && files.result && !files.reference;
      await open(lacksReference ? ['reference'] : ROLES, dropped);
    },
  };
}
