// Cubics on [0, 1], given by the values y0, y1 and the slopes m0, m1 at their ends.

export function hermite(y0: number, y1: number, m0: number, m1: number, s: number): number {
  const rise = y1 - y0;
  return y0 + s * (m0 + s * (3 * rise - 2 * m0 - m1 + s * (m0 + m1 - 2 * rise)));
}

export function hermiteSlope(y0: number, y1: number, m0: number, m1: number, s: number): number {
  const rise = y1 - y0;
  return m0 + s * (6 * rise - 4 * m0 - 2 * m1 + 3 * s * (m0 + m1 - 2 * rise));
}

/** The cubic lies between the least and the greatest of its Bézier points. */
export function hermiteFloor(y0: number, y1: number, m0: number, m1: number): number {
  return Math.min(y0, y1, y0 + m0 / 3, y1 - m1 / 3);
}

export function hermiteCeiling(y0: number, y1: number, m0: number, m1: number): number {
  return Math.max(y0, y1, y0 + m0 / 3, y1 - m1 / 3);
}

const bounds = new Float64Array(4);

/** Fills `bounds` with 0, the turning points and 1, and returns how many pieces they make. */
function splitAtTurns(y0: number, y1: number, m0: number, m1: number): number {
  const a = 3 * (m0 + m1 - 2 * (y1 - y0));
  const b = 3 * (y1 - y0) - 2 * m0 - m1;
  const discriminant = b * b - a * m0;
  let pieces = 1;
  if (discriminant > 0) {
    const q = -b - (b < 0 ? -1 : 1) * Math.sqrt(discriminant);
    const early = Math.min(q / a, m0 / q);
    const late = Math.max(q / a, m0 / q);
    if (early > 0 && early < 1) bounds[pieces++] = early;
    if (late > 0 && late < 1) bounds[pieces++] = late;
  }
  bounds[pieces] = 1;
  return pieces;
}

/**
 * Puts the cubic's changes of sign into `roots`, rising, and returns their number. Zero counts as negative,
 * so a root on the end that two cubics share belongs to just one of them.
 */
export function hermiteRoots(y0: number, y1: number, m0: number, m1: number, roots: Float64Array): number {
  if (hermiteFloor(y0, y1, m0, m1) > 0 || hermiteCeiling(y0, y1, m0, m1) <= 0) return 0;
  const pieces = splitAtTurns(y0, y1, m0, m1);
  let count = 0;
  for (let piece = 0, before = y0; piece < pieces; piece++) {
    let low = bounds[piece];
    let high = bounds[piece + 1];
    const after = high === 1 ? y1 : hermite(y0, y1, m0, m1, high);
    if (before > 0 !== after > 0) {
      let s = low + ((high - low) * before) / (before - after);
      for (let iteration = 0; iteration < 40; iteration++) {
        const value = hermite(y0, y1, m0, m1, s);
        if (value > 0 === before > 0) low = s;
        else high = s;
        const change = value / hermiteSlope(y0, y1, m0, m1, s);
        const isInside = s - change >= low && s - change <= high;
        s = isInside ? s - change : (low + high) / 2;
        if (isInside && Math.abs(change) < 1e-6) break;
      }
      roots[count++] = s;
    }
    before = after;
  }
  return count;
}
