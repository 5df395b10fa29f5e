import type { Mesh } from '../arguments/mesh.ts';
import type { MeshIndex } from '../mesh/mesh-index.ts';
import type { DistanceIndex } from '../quadtree-evd/distance-index.ts';
import { drawField } from './draw-field.ts';
import { drawGradients } from './draw-gradients.ts';
import { describeSlice, drawFrame } from './frame.ts';
import { plotSettings, type PlotOptions } from './options.ts';
import { indexToPlot, subjectOf } from './subject.ts';
import { element, svgDocument, type Drawing } from './svg.ts';
import { View } from './view.ts';

/**
 * Draws a 2-D field, or an axis-aligned slice of a higher one, as an SVG document.
 *
 * ```js
 * const index = DistanceIndex.build([[0, 0], [4, 0], [1, 3]]);
 * const svg = plotField(index, { title: 'Three sites', gradients: true });
 * ```
 */
export function plotField(
  target: DistanceIndex | MeshIndex | Mesh,
  options: PlotOptions = {},
): string {
  const index = indexToPlot(target);
  const settings = plotSettings(options, index.dimension);
  const { title, method } = settings;
  const subject = subjectOf(index, settings);
  const view = new View(subject.box, settings);

  const field = drawField(subject, view, settings);
  const drawings: Drawing[] = [field, ...subject.drawStructure(view)];
  if (settings.gradients) drawings.push(drawGradients(subject, view));
  if (settings.sites) drawings.push(subject.drawSites(view));

  const notes = [`${field.legend.label} · ε = ${index.epsilon} · ${method}`];
  if (index.dimension > 2) notes.push(describeSlice(view));
  notes.push(...drawings.flatMap(({ note }) => note ?? []));

  // An inner <svg> clips its contents without the id that a clip path would need.
  const clipped = element(
    'svg',
    { width: view.size[0], height: view.size[1], overflow: 'hidden' },
    drawings.map(({ markup }) => markup),
  );
  const { markup, size } = settings.frame
    ? drawFrame(clipped, view, { title, legend: field.legend, notes })
    : { markup: clipped, size: view.size };
  return svgDocument(size, title || 'Smooth distance field', notes, markup);
}
