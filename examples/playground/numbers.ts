// Round numbers for axes and readouts.

/** 1, 2 or 5 times a power of ten, near to `rough`. */
export function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  const lead = rough / power;
  return power * (lead < 1.5 ? 1 : lead < 3.5 ? 2 : lead < 7.5 ? 5 : 10);
}

/** About `count` round numbers in the range. */
export function ticksIn(low: number, high: number, count: number): number[] {
  if (!(high > low)) return [low];
  const step = roundStep((high - low) / count);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, nth) => (first + nth) * step);
}

/** Without the noise of binary fractions, and without trailing zeros. */
export function brief(value: number, digits = 10): string {
  return String(Number(value.toPrecision(digits)));
}

/** With as many decimals as a change of `least` needs. */
export function fixed(value: number, least: number): string {
  return value.toFixed(Math.max(0, Math.min(Math.ceil(-Math.log10(least) - 1e-9), 20)));
}
