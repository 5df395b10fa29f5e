/** Reads a plot back as a person would: by its shapes, and by the labels on its axes. */

/** The attributes of each element with this tag. */
export function elements(markup, tag) {
  return [...markup.matchAll(new RegExp(`<${tag}( [^>]*)>`, 'g'))].map(([, attributes]) =>
    Object.fromEntries([...attributes.matchAll(/ ([\w-]+)="([^"]*)"/g)].map(([, ...pair]) => pair)),
  );
}

export function group(svg, name) {
  return svg.match(new RegExp(`<g class="${name}"[^>]*?(/>|>.*?</g>)`))[0];
}

export function numbersIn(text) {
  return (text.match(/-?[\d.]+/g) ?? []).map(Number);
}

/** The pixels of each part of some path data. */
export function polylines(d) {
  return (d.match(/M[^M]*/g) ?? []).map((part) => {
    const numbers = numbersIn(part);
    const pixels = [numbers.slice(0, 2)];
    for (let at = 2; at < numbers.length; at += 2) {
      pixels.push(pixels.at(-1).map((x, side) => x + numbers[at + side]));
    }
    return pixels;
  });
}

export function linesOf(svg, name) {
  return polylines(elements(svg, 'path').find((path) => path.class === name).d);
}

export function labelsOf(svg, name) {
  return [...group(svg, name).matchAll(/<text x="([^"]*)"[^>]*>([^<]*)</g)]
    .map(([, x, label]) => ({ at: Number(x), value: Number(label.replaceAll('−', '-')) }))
    .filter(({ value }) => !Number.isNaN(value));
}

/** The map from pixels to points. `through` gives the coordinates that the axes do not. */
export function readView(svg, { axes = [0, 1], through = [0, 0] } = {}) {
  const [width, height] = ['width', 'height'].map((side) => +elements(svg, 'svg')[1][side]);
  const [across, up] = ['across', 'up'].map((name) => {
    const labels = labelsOf(svg, name);
    const [first, last] = [labels[0], labels.at(-1)];
    const step = (last.value - first.value) / (last.at - first.at);
    return { step, at: (pixel) => first.value + (pixel - first.at) * step };
  });
  return {
    width,
    height,
    pixelLength: across.step,
    aspect: up.step / across.step,
    holds: ([x, y]) => x > 0.1 && x < width - 0.1 && y > 0.1 && y < height - 0.1,
    toPoint: ([x, y]) => through.with(axes[0], across.at(x)).with(axes[1], up.at(height - y)),
  };
}

/** Each contour vertex inside the view, with the level that it claims. */
export function contourVertices(svg, name, view) {
  return elements(group(svg, name), 'path').flatMap((path) =>
    polylines(path.d)
      .flat()
      .filter(view.holds)
      .map((pixel) => ({ level: Number(path['data-level']), point: view.toPoint(pixel) })),
  );
}

/** The colour that shows at a pixel, by counting crossings to its right. */
export function fillAt(svg, name) {
  const paths = elements(group(svg, name), 'path').map(({ fill, d }) => ({
    fill,
    edges: polylines(d).flatMap((ring) => ring.map((pixel, at) => [pixel, ring.at(at - 1)])),
  }));
  const ground = elements(svg.slice(svg.lastIndexOf('<svg')), 'rect')[0].fill;
  return ([x, y]) => {
    const crosses = ([[x0, y0], [x1, y1]]) =>
      y0 > y !== y1 > y && x < x0 + ((y - y0) / (y1 - y0)) * (x1 - x0);
    return paths.findLast(({ edges }) => edges.filter(crosses).length % 2)?.fill ?? ground;
  };
}

/** Each ellipse of a group, as its smaller radius and eight pixels of its outline. */
export function outlines(svg, name) {
  return elements(group(svg, name), 'ellipse').map(({ rx, ry, transform }) => {
    const [x, y, degrees] = numbersIn(transform);
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180));
    const pixels = Array.from({ length: 8 }, (_, step) => {
      const [u, v] = [rx * Math.cos((step * Math.PI) / 4), ry * Math.sin((step * Math.PI) / 4)];
      return [x + u * cos - v * sin, y + u * sin + v * cos];
    });
    return { minor: Number(ry), pixels };
  });
}

export function worst(items, measure) {
  expect(items.length).toBeGreaterThan(0);
  return items.reduce((most, item) => Math.max(most, measure(item)), -Infinity);
}
