/** Round numbers for axes, legends and notes. */

/** The multiples of a round step that cover a range in about `count` steps. */
export function roundSteps(low: number, high: number, count: number): number[] {
  const rough = (high - low) / count;
  const exponent = Math.floor(Math.log10(rough));
  const leading = [1, 2, 5].find((digit) => rough < 1.5 * digit * 10 ** exponent) ?? 10;
  const step = leading * 10 ** exponent;
  const first = Math.floor(low / step);
  // Parsing gives the float nearest to each decimal; a product would give 0.30000000000000004.
  return Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, at) =>
    Number(`${(first + at) * leading}e${exponent}`),
  );
}

export function formatNumber(value: number): string {
  const [plain, scientific] = [String(value), value.toExponential().replace('+', '')];
  const magnitude = Math.abs(value);
  const isExtreme = magnitude >= 1e8 || magnitude < 1e-4;
  return (isExtreme && scientific.length < plain.length ? scientific : plain).replaceAll('-', '−');
}

/** Keeps the digits of a value down to the leading digit of `unit`. */
export function formatTo(value: number, unit: number): string {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(unit)) + 1;
  return formatNumber(digits < 1 ? 0 : Number(value.toPrecision(Math.min(digits, 17))));
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}
