import { colorScale, heatOf, type Heat, type Rgb } from '../color-scale.ts';
import { MeshIndex, meshOf } from '../mesh/mesh-index.ts';
import {
  flattenShape,
  isSurface,
  type FlatShape,
  type FlatSurface,
  type Shape,
} from '../shapes/shape.ts';
import { formatCount } from './numbers.ts';
import { describeValues, drawLegend, LEGEND_HEIGHT, LEGEND_WIDTH } from './shape/legend.ts';
import { checkShapeOptions, type PlotShapeOptions } from './shape/options.ts';
import { paintSegments, paintTriangles } from './shape/paint-mesh.ts';
import { paintPoints } from './shape/paint-points.ts';
import { pngAddress } from './shape/png.ts';
import { project } from './shape/project.ts';
import { HEIGHT, Raster, WIDTH } from './shape/raster.ts';
import { rowsWithoutStrays } from './shape/strays.ts';
import { element, svgDocument } from './svg.ts';
import { fitted, FONT_SIZE, LINE_HEIGHT, onPaper, text, TITLE_SIZE } from './text.ts';
import type { Pixel } from './view.ts';

const IMAGE = { width: WIDTH / 3, height: HEIGHT / 3 };
const CAPTION_SIZE = 13;
const PLAIN: Rgb = [184, 204, 230];

/**
 * Draws points or a mesh as a shaded view in an SVG document, which stays under 2 MB. With `values`
 * it is a heat map, with a legend and a histogram.
 *
 * ```js
 * const { points, distances } = compareShapes(result, reference).fromResult;
 * const svg = plotShape(points, { values: distances, title: 'Distance to the reference' });
 * ```
 */
export function plotShape(shape: Shape, options: PlotShapeOptions = {}): string {
  checkShapeOptions(options);
  // A union is drawn as it was given, so that values match its vertices.
  const flat: FlatShape = shape instanceof MeshIndex ? meshOf(shape) : flattenShape(shape, 'shape');
  const faces = isSurface(flat) ? flat : undefined;
  const points = isSurface(flat) ? { data: flat.vertices, dimension: flat.dimension } : flat;
  const count = points.data.length / points.dimension;
  const heat = heatOf(options, count);

  const framed = faces?.corners ?? rowsWithoutStrays(points);
  const strays = faces ? 0 : count - framed.length;
  const image = render(project(points, framed, options.view), faces, heat);

  const { title = '', caption = describeShape(count, faces), label = '' } = options;
  const notes = [
    heat && label,
    heat && describeValues(heat.values),
    strays > 0 && `The view is not widened for ${countOf(strays, 'far point')}.`,
    points.dimension > 3 && `Only the first 3 of ${points.dimension} coordinates are drawn.`,
  ].filter((note): note is string => Boolean(note));

  const imageTop = 12 + (title ? 22 : 0) + (caption ? 16 : 0);
  const legendTop = imageTop + IMAGE.height;
  const notesTop = legendTop + (heat ? LEGEND_HEIGHT : 0);
  const size: Pixel = [IMAGE.width, notesTop + LINE_HEIGHT * notes.length + 10];
  const line = (words: string, y: number, fontSize: number, style = {}): string =>
    words && text(words, IMAGE.width / 2, y, { ...fitted(words, fontSize, size), ...style });
  const transform = `translate(${(IMAGE.width - LEGEND_WIDTH) / 2} ${legendTop})`;
  const parts = [
    element('image', { y: imageTop, ...IMAGE, href: image }),
    line(title, 26, TITLE_SIZE, { 'font-weight': 'bold' }),
    line(caption, imageTop - 4, CAPTION_SIZE),
    heat ? element('g', { transform }, [drawLegend(heat)]) : '',
    ...notes.map((note, at) => line(note, notesTop + LINE_HEIGHT * (at + 1) - 3, FONT_SIZE)),
  ];
  return svgDocument(size, title || 'A shape', [caption, ...notes], onPaper(size, [0, 0], parts));
}

function render(seen: Float64Array, faces?: FlatSurface, heat?: Heat): string {
  const raster = new Raster();
  if (!faces) paintPoints(raster, seen, heat?.values);
  else if (faces.cornersPerFace === 2) paintSegments(raster, seen, faces.corners, heat?.values);
  else paintTriangles(raster, seen, faces.corners, heat?.values);
  return pngAddress(raster.pixels(heat ? colorScale(heat.range) : () => PLAIN), WIDTH / 2);
}

function describeShape(count: number, faces?: FlatSurface): string {
  if (!faces) return countOf(count, 'point');
  const { corners, cornersPerFace } = faces;
  return countOf(corners.length / cornersPerFace, cornersPerFace === 2 ? 'segment' : 'face');
}

function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}
