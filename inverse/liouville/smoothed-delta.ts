// The smoothed delta (42) of Leung and Qian (2007), on a line of nodes.

/** Its half-width ε in cells. Even at an end of the line it covers the three nodes that a parabola needs. */
const HALF_WIDTH = 3;

/**
 * The nodes round a fractional index, with their weights. The raised cosine alone would blur a curved field and so bias
 * each pick. It is multiplied by the parabola that makes its mean of any parabola exact.
 */
export function smoothedDelta(at: number, count: number): { first: number; weights: number[] } {
  const first = Math.max(0, Math.floor(at - HALF_WIDTH) + 1);
  const last = Math.min(count - 1, Math.ceil(at + HALF_WIDTH) - 1);
  const offsets = Array.from({ length: last - first + 1 }, (_, nth) => first + nth - at);
  const bell = offsets.map((offset) => 1 + Math.cos((Math.PI * offset) / HALF_WIDTH));
  const [m0, m1, m2, m3, m4] = [0, 1, 2, 3, 4].map((power) =>
    offsets.reduce((sum, offset, nth) => sum + bell[nth] * offset ** power, 0),
  );
  // Cramer's rule, for the moments 1, 0 and 0.
  const [constant, linear, square] = [m2 * m4 - m3 * m3, m2 * m3 - m1 * m4, m1 * m3 - m2 * m2];
  const determinant = m0 * constant + m1 * linear + m2 * square;
  const weights = offsets.map(
    (offset, nth) => (bell[nth] * (constant + offset * (linear + offset * square))) / determinant,
  );
  return { first, weights };
}
