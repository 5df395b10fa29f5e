/** Points train towards a shape while you change ε: npm run web */
import * as tf from '@tensorflow/tfjs';
import { DistanceIndex, type Method } from 'tfjs-smooth-distance';
import { drawField, drawHistory, drawPoints, HISTORY_LENGTH } from './draw.ts';
import { FLOWER } from './scene.ts';
import { Trainer } from './trainer.ts';

const SHARE_SCATTERED_BY_REBUILD = 0.3;

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const slider = byId<HTMLInputElement>('epsilon');
const methodMenu = byId<HTMLSelectElement>('method');
const ellipsoidsBox = byId<HTMLInputElement>('ellipsoids');
const cellsBox = byId<HTMLInputElement>('cells');
const status = byId('status');

// The distance is computed on the CPU, so a GPU backend would only add a read-back to each step.
await tf.setBackend('cpu');
const trainer = new Trainer();
let index: DistanceIndex | undefined;
let building: AbortController | undefined;
let losses: number[] = [];
let steps = 0;

/** Training goes on with the old index until the new one is ready. */
async function rebuild(): Promise<void> {
  building?.abort();
  building = new AbortController();
  const { signal } = building;
  const epsilon = slider.valueAsNumber;
  byId('epsilon-value').textContent = epsilon.toFixed(2);
  status.textContent = 'Building…';
  try {
    index = await DistanceIndex.buildAsync(FLOWER, { epsilon, signal });
  } catch (error) {
    if (!signal.aborted) status.textContent = String(error);
    return;
  }
  const { cells, patches } = index.stats;
  status.textContent = `At ε = ${index.epsilon} the index has ${cells} cells and ${patches} patches.`;
  trainer.scatter(SHARE_SCATTERED_BY_REBUILD);
  showField();
}

function showField(): void {
  if (!index) return;
  drawField(byId('field'), index, {
    method: methodMenu.value as Method,
    ellipsoids: ellipsoidsBox.checked,
    cells: cellsBox.checked,
  });
}

function restart(): void {
  trainer.scatter(1);
  losses = [];
  steps = 0;
}

function animate(): void {
  requestAnimationFrame(animate);
  if (!index) return;
  const loss = trainer.step(index, methodMenu.value as Method);
  losses = [...losses, loss].slice(-HISTORY_LENGTH);
  byId('step').textContent = String(++steps);
  byId('loss').textContent = loss.toExponential(2);
  drawPoints(byId('points'), trainer.points.dataSync());
  drawHistory(byId('history'), losses);
}

slider.addEventListener('input', rebuild);
for (const control of [methodMenu, ellipsoidsBox, cellsBox]) {
  control.addEventListener('change', showField);
}
byId('restart').addEventListener('click', restart);
animate();
await rebuild();
