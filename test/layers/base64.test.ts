import { fromBase64, toBase64 } from '../../src/layers/base64.ts';

test.each([0, 1, 2, 3, 12_287, 12_288, 12_289, 30_000_001])('%i bytes vs Buffer', (length) => {
  const bytes = Buffer.alloc(
    length,
    Uint8Array.from({ length: 257 }, (_, at) => 255 - at),
  );
  const text = toBase64(bytes);
  // Compared here, since a failure would otherwise print megabytes.
  expect(text === bytes.toString('base64')).toBe(true);
  expect(bytes.equals(fromBase64(text))).toBe(true);
});
