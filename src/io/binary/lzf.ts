/**
 * LZF, the compression of PCD files. A control byte below 32 starts that many literal bytes plus
 * one. Any other is LLLDDDDD: copy L + 2 bytes from earlier output, where L = 7 is extended by the
 * next byte, and D is the top of a 13-bit distance whose low byte follows.
 */
import { PointFileError } from '../errors.ts';

const FIRST_REFERENCE = 32;
const EXTENDED_LENGTH = 7;

function damaged(cause: string): PointFileError {
  return new PointFileError(`the LZF data is damaged: ${cause}`);
}

/** Returns the expanded size. Without `output` it only checks and measures. */
function expand(input: Uint8Array, output?: Uint8Array): number {
  let read = 0;
  let written = 0;
  while (read < input.length) {
    const control = input[read++];
    let length: number;
    if (control < FIRST_REFERENCE) {
      length = control + 1;
      if (output) for (let i = 0; i < length; i++) output[written + i] = input[read + i];
      read += length;
    } else {
      const shortLength = control >> 5;
      length = 2 + shortLength + (shortLength === EXTENDED_LENGTH ? input[read++] : 0);
      const from = written - 1 - (((control & 0x1f) << 8) | input[read++]);
      if (from < 0) throw damaged('it refers to data before its start');
      // Byte by byte, because a run may overlap its own output.
      if (output) for (let i = 0; i < length; i++) output[written + i] = output[from + i];
    }
    written += length;
  }
  if (read > input.length) throw damaged('it ends in the middle of a run');
  return written;
}

export function decompressLzf(input: Uint8Array, statedSize: number): Uint8Array {
  const size = expand(input);
  if (size !== statedSize) throw damaged(`it states ${statedSize} bytes but holds ${size}`);
  const output = new Uint8Array(size);
  expand(input, output);
  return output;
}
