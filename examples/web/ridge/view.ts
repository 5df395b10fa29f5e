/** The same points descend the exact and the smooth distance, side by side. */
import * as tf from '@tensorflow/tfjs';
import { DistanceIndex, nearestNeighbors, smoothDistance, type Method } from 'tfjs-smooth-distance';
import { plotField } from 'tfjs-smooth-distance/plot';
import { STANFORD_BUNNY, withFile } from '../files.ts';
import { byId, onChoose, onClick, setText, type View } from '../page.ts';
import { chartOf } from './chart.ts';
import { flower, outlineIn, room, type Outline } from './scene.ts';
import { Side } from './side.ts';
import { drawGround, type Field } from './stage.ts';
import { TASKS } from './tasks.ts';

const CHARTS = { move: 'Median move in a step', distance: 'Median exact distance' };

function exactField(index: DistanceIndex, sites: number[][]): Field {
  return (queries) => {
    const { index: nearest, distance } = index.nearest(queries, { exact: true });
    const gradient = new Float64Array(queries.data).map(
      (x, at) => (x - sites[nearest[at >> 1]][at % 2]) / distance[at >> 1],
    );
    return { distance, gradient };
  };
}

export function ridgeView(): View {
  const [slider, ellipsoids, cells] = ['epsilon', 'ellipsoids', 'cells'].map((id) =>
    byId<HTMLInputElement>(id),
  );
  const [taskMenu, methodMenu] = ['task', 'method'].map((id) => byId<HTMLSelectElement>(id));

  /** The outline last asked for. `scene` keeps the one before until the new index is built. */
  let wanted = room();
  let scene: { outline: Outline; index: DistanceIndex } | undefined;
  let building: AbortController | undefined;
  let steps = 0;

  const method = (): Method => methodMenu.value as Method;
  const exact = new Side('exact', (points) => nearestNeighbors(points, scene!.index).distances);
  const smooth = new Side('blended', (points) =>
    smoothDistance(points, scene!.index, { method: method() }),
  );
  const sides = [exact, smooth];

  async function rebuild(): Promise<void> {
    building?.abort();
    building = new AbortController();
    const { signal } = building;
    const [outline, epsilon] = [wanted, slider.valueAsNumber];
    setText('epsilon-value', epsilon.toFixed(2));
    let index: DistanceIndex;
    try {
      index = await DistanceIndex.buildAsync(outline.rows, { epsilon, signal });
    } catch (error) {
      if (!signal.aborted) setText('ridge-problem', String(error));
      return;
    }
    const isNew = scene?.outline !== outline;
    scene = { outline, index };
    if (isNew) {
      setText('ridge-name', outline.name);
      setText('ridge-notes', outline.notes);
      drawGround(exact.part('ground'), exactField(index, outline.rows), outline.rows);
      restart();
    }
    const { cells, patches } = index.stats;
    setText(
      'ridge-status',
      `At ε = ${epsilon} the index has ${cells} cells and ${patches} patches.`,
    );
    showSmoothField();
  }

  function showSmoothField(): void {
    if (!scene) return;
    const { index, outline } = scene;
    drawGround(
      smooth.part('ground'),
      (queries) => index.evaluate(queries, { method: method() }),
      outline.rows,
    );
    const layers = { ellipsoids: ellipsoids.checked, cells: cells.checked };
    const size = { width: 440, height: 330, resolution: 100 };
    byId('field').innerHTML = plotField(index, { method: method(), ...layers, ...size });
  }

  function restart(): void {
    if (!scene) return;
    const task = TASKS[taskMenu.value];
    const starts = tf.tidy(() => task.starts(scene!.outline.rows).arraySync() as number[][]);
    for (const side of sides) side.restart(task, starts);
    setText('explanation', task.explanation);
    steps = 0;
  }

  async function choose(outline: Outline): Promise<void> {
    wanted = outline;
    setText('ridge-problem');
    await rebuild();
  }

  const open = (file: File): Promise<void> =>
    withFile(file, 'ridge-problem', (loaded) => choose(outlineIn(loaded)));

  slider.addEventListener('input', rebuild);
  taskMenu.addEventListener('change', restart);
  for (const control of [methodMenu, ellipsoids, cells])
    control.addEventListener('change', showSmoothField);
  onClick('ridge-restart', restart);
  onClick('bunny', () => choose(outlineIn(STANFORD_BUNNY)));
  onClick('room', () => choose(room()));
  onClick('flower', () => choose(flower()));
  onChoose('ridge-open', open);
  void rebuild();

  return {
    open: ([file]) => open(file),
    frame() {
      if (!scene) return;
      for (const side of sides) side.step(scene.index);
      setText('ridge-step', String(++steps));
      for (const measure of ['move', 'distance'] as const) {
        const series = sides.map(({ name, history }) => ({ name, values: history[measure] }));
        byId(`${measure}-chart`).innerHTML = chartOf(CHARTS[measure], series, steps);
      }
    },
  };
}
