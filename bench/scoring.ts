/** `compareShapes` beside the same job in Open3D, which must find the same figures. */
import { compareShapes, type Comparison } from 'tfjs-smooth-distance/geometry';
import { bestOf, figure, milliseconds, printTable, race, times } from './support/measure.ts';
import { dragonMesh, globe, type TriangleMesh } from './support/meshes.ts';
import { runOpen3d } from './support/open3d.ts';
import { atLeast } from './support/targets.ts';

const [TURNS, ROUNDS] = [3, 2];
/** Each side draws its own 100,000 samples. */
const SAMPLING_ERROR = 0.03;
const FIGURES = [
  'accuracy',
  'completeness',
  'chamferL2',
  'hausdorff95',
  'normalConsistency',
] as const;
type Figures = Record<(typeof FIGURES)[number] | 'iouSeconds', number> & { fScores: number[] };

const moved = (
  { vertices, faces }: TriangleMesh,
  move: (at: number, data: Float64Array) => number,
) => ({
  vertices: { ...vertices, data: vertices.data.map((x, at, data) => x + move(at, data)) },
  faces,
});
const rippled = (mesh: TriangleMesh, height: number, wave: number) =>
  moved(mesh, (at, data) => height * Math.sin(data[at - (at % 3) + ((at + 1) % 3)] / wave));

const [dragon, sphere] = [dragonMesh('_res2'), globe(316)];
const pairs = {
  'the dragon, rippled by 1 mm': [rippled(dragon, 0.001, 0.01), dragon],
  'the dragon at 47,794 faces': [dragonMesh('_res3'), dragon],
  'the dragon, a diagonal away': [moved(dragon, () => 0.15), dragon],
  'a sphere, rippled by 1%': [rippled(sphere, 0.01, 0.1), sphere],
};

const rows: string[][] = [];
for (const [name, [result, reference]] of Object.entries(pairs)) {
  let ours!: Comparison;
  let theirs!: ReturnType<typeof runOpen3d<Figures>>;
  const arrays = {
    result: result.vertices.data,
    resultFaces: result.faces,
    reference: reference.vertices.data,
    referenceFaces: reference.faces,
  };
  const seconds = await race(TURNS, {
    ours: bestOf(ROUNDS, () => (ours = compareShapes(result, reference))),
    theirs() {
      const thresholds = ours.fScores.map(({ threshold }) => threshold);
      return (theirs = runOpen3d('compare', arrays, { samples: 100_000, thresholds }, ROUNDS))
        .seconds;
    },
  });
  if (theirs.result) {
    const { fScores, ...figures } = theirs.result;
    const errors = [
      ...FIGURES.map((key) => ours[key]! / figures[key] - 1),
      ...fScores.map((score, at) => ours.fScores[at].fScore - score),
    ];
    if (!errors.every((error) => Math.abs(error) < SAMPLING_ERROR)) {
      throw new Error(`compareShapes and Open3D differ on ${name}: ${errors.join(', ')}`);
    }
  }
  const ratio = seconds.theirs / seconds.ours;
  rows.push([
    name,
    ...[ours.accuracy, theirs.result?.accuracy ?? NaN].map((x) => figure(x, 6)),
    figure(ours.iou!, 3),
    ...[seconds.ours, seconds.theirs].map(milliseconds),
    times(ratio),
    milliseconds(theirs.result?.iouSeconds ?? NaN),
  ]);
  atLeast(`compareShapes over Open3D: ${name}`, ratio, 1);
}
printTable(
  'Scoring against a mesh of 200,000 faces',
  ['result', 'accuracy', "Open3D's", 'IoU', 'ours', 'Open3D', 'speed-up', "Open3D's IoU takes"],
  rows,
);
