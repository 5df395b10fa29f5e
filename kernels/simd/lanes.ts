/** Short names for the SIMD operations that formulas are made of. Unless generic, they are float64. */

// @inline
export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

// @inline
export function both(value: f64): v128 {
  return f64x2.splat(value);
}

// @inline
export function positivePart(value: v128): v128 {
  return f64x2.pmax(value, both(0));
}

/** Unlike `min`, it spends nothing on NaN. */
// @inline
export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(both(a), both(b)), 0);
}

// @inline
export function laneOf(pair: v128, lane: i32): f64 {
  return lane == 0 ? f64x2.extract_lane(pair, 0) : f64x2.extract_lane(pair, 1);
}

// @inline
export function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

// @inline
export function leastLane<T>(lanes: v128): T {
  lanes = v128.pmin<T>(lanes, f64x2.shuffle(lanes, lanes, 1, 0));
  if (sizeof<T>() == 4) lanes = f32x4.pmin(lanes, f32x4.shuffle(lanes, lanes, 1, 0, 3, 2));
  return v128.extract_lane<T>(lanes, 0);
}

/** Two neighbouring numbers of type T, as float64. */
// @inline
export function loadPair<T>(at: usize): v128 {
  return sizeof<T>() == 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
}

/** Four comparisons as 16 bits: one bit for a float32 lane, and two for a float64 lane. */
// @inline
export function maskOf(a: v128, b: v128, c: v128, d: v128): i32 {
  const low = i16x8.narrow_i32x4_s(a, b);
  const high = i16x8.narrow_i32x4_s(c, d);
  return i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
}

/** The byte offset, within 64 bytes, of the first lane of a mask from `maskOf`. */
// @inline
export function firstLane(mask: i32): usize {
  return (<usize>ctz(mask)) << 2;
}

/** The mask of the lanes of the 64 bytes at `at` that equal `value`. */
// @inline
export function lanesEqual<T>(at: usize, value: T): i32 {
  const wanted = v128.splat<T>(value);
  return maskOf(
    v128.eq<T>(v128.load(at), wanted),
    v128.eq<T>(v128.load(at, 16), wanted),
    v128.eq<T>(v128.load(at, 32), wanted),
    v128.eq<T>(v128.load(at, 48), wanted),
  );
}

/** The mask of the lanes of the 64 bytes at `a` that are below those at `b`. */
// @inline
export function lanesBelow<T>(a: usize, b: usize): i32 {
  return maskOf(
    v128.lt<T>(v128.load(a), v128.load(b)),
    v128.lt<T>(v128.load(a, 16), v128.load(b, 16)),
    v128.lt<T>(v128.load(a, 32), v128.load(b, 32)),
    v128.lt<T>(v128.load(a, 48), v128.load(b, 48)),
  );
}

/** One bit of a mask from `maskOf` for each of the eight float64 at `at` that is at most the bound. */
// @inline
export function lanesAtMost(at: usize, bound: f64): i32 {
  const mask = maskOf(
    f64x2.le(v128.load(at), both(bound)),
    f64x2.le(v128.load(at, 16), both(bound)),
    f64x2.le(v128.load(at, 32), both(bound)),
    f64x2.le(v128.load(at, 48), both(bound)),
  );
  return mask & 0x5555;
}

/** The next float64 after one that is at least 0. */
// @inline
export function justAbove(value: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(value) + <u64>(value < Infinity));
}

// Arrays are bare addresses.

// @inline
export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

// @inline
export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

// @inline
export function floatAt(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

// @inline
export function setFloat(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

// @inline
export function addTo(array: usize, index: i32, value: f64): void {
  setFloat(array, index, floatAt(array, index) + value);
}

/** One float64 of an array, in both lanes. */
// @inline
export function bothAt(array: usize, index: i32): v128 {
  return v128.load64_splat(array + ((<usize>index) << 3));
}
