// Measures for the tests of waves. A browser can load it.
export { relativeError } from '../../dist/compare/cases/waves/measures.js';

/** Seeded, and even in ±1. */
export function noise(count, seed = 1) {
  let state = seed * 7919;
  return Float64Array.from({ length: count }, () => {
    state = (state * 48271) % 2147483647;
    return state / 2 ** 30 - 1;
  });
}
