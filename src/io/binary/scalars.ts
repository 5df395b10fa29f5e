/** Binary number types, named as NumPy does: float, integer or unsigned, then the size in bytes. */

export interface Scalar {
  size: number;
  read: (view: DataView, offset: number) => number;
}

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

function halfToNumber(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = (bits & 0x3ff) / 0x400;
  if (exponent === 0x1f) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

const GETTERS = {
  i1: (view, offset) => view.getInt8(offset),
  u1: (view, offset) => view.getUint8(offset),
  i2: (view, offset, little) => view.getInt16(offset, little),
  u2: (view, offset, little) => view.getUint16(offset, little),
  i4: (view, offset, little) => view.getInt32(offset, little),
  u4: (view, offset, little) => view.getUint32(offset, little),
  i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  f2: (view, offset, little) => halfToNumber(view.getUint16(offset, little)),
  f4: (view, offset, little) => view.getFloat32(offset, little),
  f8: (view, offset, little) => view.getFloat64(offset, little),
} satisfies Record<string, Getter>;

export type ScalarCode = keyof typeof GETTERS;

export function isScalarCode(code: string): code is ScalarCode {
  return Object.hasOwn(GETTERS, code);
}

export function scalar(code: ScalarCode, littleEndian = true): Scalar {
  const get: Getter = GETTERS[code];
  return { size: Number(code[1]), read: (view, offset) => get(view, offset, littleEndian) };
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
