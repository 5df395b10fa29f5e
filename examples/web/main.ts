/** Shows the view that the address names, and hands it frames and dropped files: npm run web */
import * as tf from '@tensorflow/tfjs';
import { fitView } from './fit/view.ts';
import { byId, type View } from './page.ts';
import { ridgeView } from './ridge/view.ts';
import { scoreView } from './score/view.ts';

const MAKERS = new Map([
  ['fit', fitView],
  ['score', scoreView],
  ['smooth', ridgeView],
]);

// The distance is computed on the CPU, so a GPU backend would only add a read-back to each step.
await tf.setBackend('cpu');

const views = new Map<string, View>();
let current: View;

function showView(): void {
  const wanted = location.hash.slice(1);
  const shown = MAKERS.has(wanted) ? wanted : 'fit';
  for (const name of MAKERS.keys()) {
    byId(`${name}-view`).hidden = name !== shown;
    document.querySelector(`nav [href="#${name}"]`)!.ariaCurrent = name === shown ? 'page' : null;
  }
  current = views.get(shown) ?? MAKERS.get(shown)!();
  views.set(shown, current);
}

function animate(): void {
  requestAnimationFrame(animate);
  current.frame();
}

addEventListener('hashchange', showView);
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => {
  event.preventDefault();
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length > 0) void current.open(files);
});

showView();
animate();
