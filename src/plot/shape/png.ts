import CRC32 from 'crc-32';
import { zlibSync } from 'fflate';

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
/** Eight bits each of red, green and blue, with the usual compression and filters, not interlaced. */
const RGB = [8, 2, 0, 0, 0];
/** Each byte is stored as its difference from the one above. */
const FILTER_UP = 2;
const ARGUMENTS_PER_CALL = 8192;

/** A `data:` address for an image with three bytes a pixel. */
export function pngAddress(pixels: Uint8Array, width: number): string {
  const stride = 3 * width;
  const height = pixels.length / stride;
  const rows = new Uint8Array((stride + 1) * height).fill(FILTER_UP);
  for (let at = 0; at < pixels.length; at++)
    rows[at + 1 + Math.floor(at / stride)] = pixels[at] - (at < stride ? 0 : pixels[at - stride]);
  const file =
    asText(SIGNATURE) +
    chunk('IHDR', word(width) + word(height) + asText(RGB)) +
    chunk('IDAT', asText(zlibSync(rows))) +
    chunk('IEND', '');
  return `data:image/png;base64,${btoa(file)}`;
}

/** A character for each byte, as `btoa` takes them. */
function asText(bytes: Uint8Array | number[]): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += ARGUMENTS_PER_CALL)
    text += Reflect.apply(String.fromCharCode, null, bytes.slice(at, at + ARGUMENTS_PER_CALL));
  return text;
}

function word(value: number): string {
  return asText([24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff));
}

function chunk(type: string, content: string): string {
  return word(content.length) + type + content + word(CRC32.bstr(type + content));
}
