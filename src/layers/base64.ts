/** A multiple of 3, so that only the last piece is padded; small enough to pass as arguments. */
const BYTES_PER_PIECE = 3 * 4096;

export function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_PIECE) {
    const piece = bytes.subarray(at, at + BYTES_PER_PIECE);
    pieces.push(btoa(Reflect.apply(String.fromCharCode, null, piece)));
  }
  return pieces.join('');
}

export function fromBase64(text: string): Uint8Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}
