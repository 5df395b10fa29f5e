import { mismatch } from '../arguments/checks.ts';
import { element, svgDocument } from './svg.ts';

/** Joins plots into one SVG document, from left to right. `title` is its tooltip, and is not drawn. */
export function sideBySide(title: string, plots: readonly string[]): string {
  if (typeof title !== 'string') throw new TypeError(mismatch('title', 'a string', title));
  if (!Array.isArray(plots)) throw new TypeError(mismatch('plots', 'an array', plots));
  let [width, height] = [0, 0];
  const placed = plots.map((plot, at) => {
    const size = /^<svg [^>]*viewBox="0 0 (\S+) (\S+)"/.exec(plot);
    if (!size) throw new TypeError(mismatch(`plots[${at}]`, 'the SVG of a plot', plot));
    const left = width;
    width += Number(size[1]);
    height = Math.max(height, Number(size[2]));
    return element('g', { transform: `translate(${left})` }, [plot]);
  });
  const paper = element('rect', { width, height, rx: 6, fill: '#fff' });
  return svgDocument([width, height], title, [], paper + placed.join(''));
}
