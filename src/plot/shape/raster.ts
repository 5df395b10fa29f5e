/** A depth buffer. Unlike a list of SVG shapes, it hides what is behind and has a fixed size. */
import type { Rgb } from '../../color-scale.ts';

/** In samples, of which 2 × 2 make a pixel. Noise of this size is 1.73 MB as a PNG in base 64. */
export const [WIDTH, HEIGHT] = [1440, 1200];

const LAMP = [-0.38, -0.5, 0.78];
const AMBIENT = 0.45;
/** A sample is on an outline if one this far to its side lies well behind it. */
const OUTLINE_WIDTH = 2;
const OUTLINE_DEPTH = 40;
const OUTLINE_LIGHT = 0.62;

/** How bright a surface is, given a normal on the side that is seen. */
export function lightOf(x: number, y: number, z: number): number {
  const facing =
    (x * LAMP[0] + y * LAMP[1] + z * LAMP[2]) / (Math.sqrt(x * x + y * y + z * z) || 1);
  return AMBIENT + (1 - AMBIENT) * Math.max(0, facing) ** 0.8;
}

export class Raster {
  private readonly depths = new Float32Array(WIDTH * HEIGHT).fill(-Infinity);
  private readonly lights = new Float32Array(WIDTH * HEIGHT);
  private readonly values = new Float64Array(WIDTH * HEIGHT);

  /** A greater depth is nearer to the eye. */
  paint(x: number, y: number, depth: number, light: number, value: number): void {
    const at = WIDTH * y + x;
    if (!(depth > this.depths[at])) return;
    this.depths[at] = depth;
    this.lights[at] = light;
    this.values[at] = value;
  }

  /** Red, green and blue for each pixel, on white. */
  pixels(colorOf: (value: number) => Rgb): Uint8Array {
    const sums = new Float32Array((3 * WIDTH * HEIGHT) / 4);
    for (let y = 0, at = 0; y < HEIGHT; y++) {
      for (let x = 0; x < WIDTH; x++, at++) {
        if (this.depths[at] === -Infinity) continue;
        const color = colorOf(this.values[at]);
        const light = this.lights[at] * (this.isOnOutline(at) ? OUTLINE_LIGHT : 1);
        const pixel = 3 * ((y >> 1) * (WIDTH / 2) + (x >> 1));
        for (let channel = 0; channel < 3; channel++)
          sums[pixel + channel] += 255 - light * color[channel];
      }
    }
    return new Uint8Array(sums.map((darkness) => Math.round(255 - darkness / 4)));
  }

  /** Outlines part a pale shape from the paper, and a face from a parallel one behind it. */
  private isOnOutline(at: number): boolean {
    const { depths } = this;
    // Against the mean of both sides, so that a steep plane is no outline.
    const stepOver = (offset: number): number =>
      2 * depths[at] - depths[at - offset] - depths[at + offset];
    return Math.max(stepOver(OUTLINE_WIDTH), stepOver(OUTLINE_WIDTH * WIDTH)) > OUTLINE_DEPTH;
  }
}
