/** The shape that the points train towards, and the part of the plane that the page shows. */

export const HALF_WIDTH = 2;
export const HALF_HEIGHT = 1.5;

function outline(count: number, radiusAt: (angle: number) => number): number[][] {
  return Array.from({ length: count }, (_, at) => {
    const angle = (2 * Math.PI * at) / count;
    return [radiusAt(angle) * Math.sin(angle), radiusAt(angle) * Math.cos(angle)];
  });
}

export const FLOWER = [
  ...outline(1800, (angle) => 0.55 + 0.65 * Math.abs(Math.cos(2.5 * angle))),
  ...outline(200, () => 0.22),
];
