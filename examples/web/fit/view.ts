/** A sphere is fitted to the bunny, or to the visitor's file, a step for each frame. */
import {
  compareShapes,
  DistanceIndex,
  MeshIndex,
  normalizePoints,
  samplePoints,
  type FlatPoints,
  type Normalized,
} from 'tfjs-smooth-distance';
import { formatShape } from 'tfjs-smooth-distance/io';
import { flatOf, rowsOf } from '../../shapes/rows.ts';
import { verdictOn } from '../../shapes/verdict.ts';
import { STANFORD_BUNNY, withFile, type Loaded } from '../files.ts';
import { byId, download, formatCount, onChoose, onClick, setText, type View } from '../page.ts';
import { Viewer } from '../viewer.ts';
import { Growth, STEPS } from './growth.ts';

const TARGET_POINTS = 12_000;
const DRAWN_POINTS = 4000;
const STEPS_PER_SCORE = 20;
/** The dots of the target are gone by this step. */
const FADED_STEP = 200;
/** In percent of the target's diagonal. */
const RANGE = [0, 3] as const;

/** All in the units of `frame`, since tensors are float32. */
interface Target {
  frame: Normalized;
  /** The whole of it, to score against. */
  whole: MeshIndex | FlatPoints;
  /** Points spread over it, to train against. */
  index: DistanceIndex;
  onePercent: number;
}

function targetOf({ shape }: Loaded): Target {
  const hasFaces = 'faces' in shape;
  const frame = normalizePoints(hasFaces ? samplePoints(shape, TARGET_POINTS, { seed: 0 }) : shape);
  if (frame.dimension !== 3) throw new Error('it is 2-D, and a sphere needs 3-D');
  const whole = hasFaces
    ? MeshIndex.build({ vertices: frame.apply(shape.vertices), faces: shape.faces }, { epsilon: 0 })
    : frame;
  const index = DistanceIndex.build(rowsOf(frame, TARGET_POINTS));
  const { threshold } = compareShapes([[0, 0, 0]], whole, { samples: 1 }).fScores[1];
  return { frame, whole, index, onePercent: threshold || 1 };
}

export function fitView(): View {
  const viewer = new Viewer(byId('fit-stage'));
  let target = targetOf(STANFORD_BUNNY);
  let growth: Growth;
  let milliseconds = 0;

  const distances = (): Float64Array =>
    (target.whole instanceof MeshIndex ? target.whole : target.index).nearest(growth.mesh.vertices)
      .distance;

  function show(): void {
    const { steps, mesh } = growth;
    const points = { data: mesh.vertices.dataSync<'float32'>(), dimension: 3 };
    const values = distances().map((distance) => distance / target.onePercent);
    viewer.show({ points, faces: mesh.faces, values, range: RANGE });
    viewer.fadeTarget(Math.max(0, 1 - steps / FADED_STEP));
    setText('fit-step', `${steps}/${STEPS}`);
    setText('fit-vertices', formatCount(values.length));
    if (steps % STEPS_PER_SCORE > 0) return;

    // On the way, a rough score is enough.
    const isDone = steps === STEPS;
    const reference = isDone || target.whole instanceof MeshIndex ? target.whole : target.index;
    const scores = compareShapes(mesh, reference, { samples: isDone ? 30_000 : 2000 });
    const { fScore, warning } = verdictOn(scores, reference instanceof MeshIndex);
    setText('fit-score', fScore);
    setText('fit-time', steps > 0 ? `${Math.round(milliseconds / steps)} ms` : '…');
    if (isDone) setText('fit-warning', warning);
  }

  function restart(): void {
    growth?.dispose();
    growth = new Growth(target.index);
    milliseconds = 0;
    setText('fit-warning');
    viewer.showTarget(flatOf(rowsOf(target.index.sites(), DRAWN_POINTS)));
    show();
  }

  function name({ name, notes }: Loaded): void {
    setText('fit-name', name);
    setText('fit-notes', notes);
    setText('fit-problem');
  }

  const open = (file: File): Promise<void> =>
    withFile(file, 'fit-problem', (loaded) => {
      target = targetOf(loaded);
      name(loaded);
      restart();
    });

  onChoose('fit-open', open);
  onClick('fit-restart', restart);
  onClick('fit-save', () => {
    const { frame, whole } = target;
    const { vertices, faces } = growth.mesh;
    const { distances } = compareShapes(vertices, whole, { samples: 1 }).fromResult;
    const values = distances.map((distance) => distance * frame.scale);
    download(
      'fitted.ply',
      formatShape({ vertices: frame.restore(vertices), faces }, { format: 'ply', values }),
    );
  });
  name(STANFORD_BUNNY);
  restart();

  return {
    open: ([file]) => open(file),
    frame() {
      if (growth.steps < STEPS) {
        const start = performance.now();
        growth.step();
        milliseconds += performance.now() - start;
        show();
      }
      viewer.draw();
    },
  };
}
