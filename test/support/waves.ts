// Measures for the tests of waves. It imports nothing, so that a browser can load it.

/** Seeded, and even in ±1. */
export function noise(count, seed = 1) {
  let state = seed * 7919;
  return Float64Array.from({ length: count }, () => {
    state = (state * 48271) % 2147483647;
    return state / 2 ** 30 - 1;
  });
}

/** In the L2 norm, of real arrays or of { re, im }. */
export function relativeError(values, truth) {
  let [gap, size] = [0, 0];
  for (const [own, other] of truth.re
    ? [
        [values.re, truth.re],
        [values.im, truth.im],
      ]
    : [[values, truth]]) {
    if (own.length !== other.length) throw new Error(`${own.length} values against ${other.length}`);
    for (let at = 0; at < own.length; at++) {
      gap += (own[at] - other[at]) ** 2;
      size += other[at] ** 2;
    }
  }
  return Math.sqrt(gap / size);
}
