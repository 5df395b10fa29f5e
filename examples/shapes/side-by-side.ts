/** Joins plots into one SVG document, from left to right. */
export function sideBySide(plots: string[]): string {
  let [width, height] = [0, 0];
  const placed = plots.map((plot) => {
    const size = plot.match(/viewBox="0 0 (\S+) (\S+)"/)!;
    const left = width;
    width += Number(size[1]);
    height = Math.max(height, Number(size[2]));
    return `<g transform="translate(${left})">${plot}</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}">
<rect width="100%" height="100%" rx="6" fill="#fff"/>
${placed.join('\n')}
</svg>
`;
}
