import { element, svgDocument } from './svg.ts';

/** Joins plots into one SVG document, from left to right. */
export function sideBySide(title: string, plots: string[]): string {
  let [width, height] = [0, 0];
  const placed = plots.map((plot) => {
    const size = plot.match(/viewBox="0 0 (\S+) (\S+)"/)!;
    const left = width;
    width += Number(size[1]);
    height = Math.max(height, Number(size[2]));
    return element('g', { transform: `translate(${left})` }, [plot]);
  });
  const paper = element('rect', { width, height, rx: 6, fill: '#fff' });
  return svgDocument([width, height], title, [], paper + placed.join(''));
}
