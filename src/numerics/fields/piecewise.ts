// Curves through unevenly spaced points, as fields that vary along one axis.
import { Field, type Order } from './field.js';

type Numbers = ArrayLike<number>;

/** `'pchip'` is a cubic that does not overshoot the points. */
export type CurveKind = 'linear' | 'spline' | 'pchip';

function secant(knots: Numbers, values: Numbers, piece: number): number {
  return (values[piece + 1] - values[piece]) / (knots[piece + 1] - knots[piece]);
}

/**
 * Sets the second derivatives at the knots of the cubic spline through the points. Its ends are
 * not-a-knot unless `endSlopes` are given. `work` is as long as the knots.
 */
export function splineCurvatures(
  knots: Numbers,
  values: Numbers,
  curvatures: Float64Array,
  work: Float64Array,
  endSlopes?: readonly number[],
): void {
  const last = knots.length - 1;
  if (!endSlopes && last < 3) {
    const bend =
      last === 2 ? (2 * (secant(knots, values, 1) - secant(knots, values, 0))) / (knots[2] - knots[0]) : 0;
    curvatures.fill(bend);
    return;
  }
  // Row i says that the slope is continuous at knot i. The Thomas algorithm solves the rows.
  const [firstRow, lastRow] = endSlopes ? [0, last] : [1, last - 1];
  let slopeBefore = endSlopes ? endSlopes[0] : secant(knots, values, 0);
  for (let row = firstRow; row <= lastRow; row++) {
    const before = row > 0 ? knots[row] - knots[row - 1] : 0;
    const after = row < last ? knots[row + 1] - knots[row] : 0;
    const slopeAfter = endSlopes && row === last ? endSlopes[1] : secant(knots, values, row);
    let lower = before;
    let upper = after;
    let diagonal = 2 * (before + after);
    // Not-a-knot: the end's curvature lies on the line through the next two, and is eliminated.
    if (!endSlopes && row === firstRow) {
      diagonal += before * (1 + before / after);
      upper -= (before * before) / after;
    } else if (!endSlopes && row === lastRow) {
      diagonal += after * (1 + after / before);
      lower -= (after * after) / before;
    }
    const pivot = row > firstRow ? diagonal - lower * work[row - 1] : diagonal;
    work[row] = upper / pivot;
    curvatures[row] =
      (6 * (slopeAfter - slopeBefore) - (row > firstRow ? lower * curvatures[row - 1] : 0)) / pivot;
    slopeBefore = slopeAfter;
  }
  for (let row = lastRow - 1; row >= firstRow; row--) curvatures[row] -= work[row] * curvatures[row + 1];
  if (endSlopes) return;
  curvatures[0] = curvatures[1] - (knots[1] - knots[0]) * secant(knots, curvatures, 1);
  curvatures[last] =
    curvatures[last - 1] + (knots[last] - knots[last - 1]) * secant(knots, curvatures, last - 2);
}

function splineSlopes(knots: Numbers, values: Numbers, endSlopes?: readonly number[]): Float64Array {
  const [curvatures, work] = [0, 1].map(() => new Float64Array(knots.length));
  splineCurvatures(knots, values, curvatures, work, endSlopes);
  return curvatures.map((curvature, knot) => {
    const [piece, other] = knot === 0 ? [0, 1] : [knot - 1, knot - 1];
    return (
      secant(knots, values, piece) + ((knots[knot] - knots[other]) * (2 * curvature + curvatures[other])) / 6
    );
  });
}

/** The slope nearest to `slope` that keeps a cubic monotone between these secants (Fritsch and Carlson, 1980). */
function monotone(slope: number, before: number, after: number): number {
  if (before * after <= 0 || slope * before <= 0) return 0;
  return Math.sign(slope) * Math.min(Math.abs(slope), 3 * Math.abs(before), 3 * Math.abs(after));
}

/** A clamped spline's slopes, limited. That is the variant which Bellhop's profiles assume. */
function pchipSlopes(knots: Numbers, values: Numbers): Float64Array {
  const last = knots.length - 1;
  if (last < 2) return splineSlopes(knots, values);
  const ends = [
    [0, 1],
    [last - 1, last - 2],
  ].map(([outer, inner]) => {
    const [width, nextWidth] = [outer, inner].map((piece) => knots[piece + 1] - knots[piece]);
    const [slope, nextSlope] = [outer, inner].map((piece) => secant(knots, values, piece));
    return monotone(slope + (width * (slope - nextSlope)) / (width + nextWidth), slope, slope);
  });
  return splineSlopes(knots, values, ends).map((slope, knot) =>
    knot % last === 0 ? slope : monotone(slope, secant(knots, values, knot - 1), secant(knots, values, knot)),
  );
}

/** A cubic is held as where it starts, then its four coefficients from the constant up. */
export const PIECE_SIZE = 5;

/** Knots along one axis, and the piece between two of them that is in use. The outer pieces have no end. */
class Pieces {
  current = 0;
  readonly knots: Float64Array;
  private readonly axis: number;

  constructor(knots: Numbers, axis: number) {
    this.knots = Float64Array.from(knots);
    this.axis = axis;
  }

  /** The search starts from the piece in use, since a ray moves to the next one. */
  confine(at: Float64Array, low: Float64Array, high: Float64Array): void {
    const { knots, axis } = this;
    const last = knots.length - 2;
    let piece = this.current;
    while (piece < last && at[axis] >= knots[piece + 1]) piece++;
    while (piece > 0 && at[axis] < knots[piece]) piece--;
    if (piece > 0 && knots[piece] > low[axis]) low[axis] = knots[piece];
    if (piece < last && knots[piece + 1] < high[axis]) high[axis] = knots[piece + 1];
    this.current = piece;
  }
}

export class Curve extends Field {
  readonly pieces: Pieces;
  readonly cubics: Float64Array;
  private readonly axis: number;

  constructor(variables: number, axis: number, knots: Numbers, values: Numbers, kind: CurveKind) {
    super(variables);
    this.axis = axis;
    this.pieces = new Pieces(knots, axis);
    this.cubics = new Float64Array(PIECE_SIZE * (knots.length - 1));
    const slopes =
      kind === 'linear' ? undefined : (kind === 'pchip' ? pchipSlopes : splineSlopes)(knots, values);
    for (let piece = 0; piece < knots.length - 1; piece++) {
      const width = knots[piece + 1] - knots[piece];
      const mean = secant(knots, values, piece);
      const [start, end] = slopes ? [slopes[piece], slopes[piece + 1]] : [mean, mean];
      const [early, late] = [start - mean, end - mean];
      const cubic = [values[piece], start, -(2 * early + late) / width, (early + late) / width ** 2];
      this.cubics.set([knots[piece], ...cubic], PIECE_SIZE * piece);
    }
  }

  override confine(at: Float64Array, low: Float64Array, high: Float64Array): void {
    this.pieces.confine(at, low, high);
  }

  evaluate(at: Float64Array, _order: Order): void {
    const { cubics, axis } = this;
    const first = PIECE_SIZE * this.pieces.current;
    const t = at[axis] - cubics[first];
    const linear = cubics[first + 2];
    const quadratic = cubics[first + 3];
    const cubic = cubics[first + 4];
    this.value = cubics[first + 1] + t * (linear + t * (quadratic + t * cubic));
    this.gradient[axis] = linear + t * (2 * quadratic + 3 * t * cubic);
    this.hessian[axis * (this.variables + 1)] = 2 * quadratic + 6 * t * cubic;
  }
}

/** f^(−1/2), for a speed whose squared slowness f is interpolated. */
export class InverseRoot extends Field {
  private readonly inner: Field;

  constructor(inner: Field) {
    super(inner.variables);
    this.inner = inner;
  }

  override confine(at: Float64Array, low: Float64Array, high: Float64Array): void {
    this.inner.confine(at, low, high);
  }

  evaluate(at: Float64Array, order: Order): void {
    const { inner, variables } = this;
    inner.evaluate(at, order);
    this.value = 1 / Math.sqrt(inner.value);
    const slope = -this.value / (2 * inner.value);
    const bend = (-1.5 * slope) / inner.value;
    for (let row = 0; row < variables; row++) {
      this.gradient[row] = slope * inner.gradient[row];
      for (let column = 0, entry = row * variables; column < variables; column++, entry++)
        this.hessian[entry] =
          slope * inner.hessian[entry] + bend * inner.gradient[row] * inner.gradient[column];
    }
  }
}

/** Bilinear in x and z between unevenly spaced samples, which have z fastest. */
export class Patches extends Field {
  private readonly across: Pieces;
  private readonly down: Pieces;
  private readonly values: Numbers;

  constructor(xs: Numbers, zs: Numbers, values: Numbers) {
    super(2);
    this.across = new Pieces(xs, 0);
    this.down = new Pieces(zs, 1);
    this.values = values;
  }

  override confine(at: Float64Array, low: Float64Array, high: Float64Array): void {
    this.across.confine(at, low, high);
    this.down.confine(at, low, high);
  }

  evaluate(at: Float64Array, _order: Order): void {
    const { across, down, values } = this;
    const left = across.current * down.knots.length + down.current;
    const right = left + down.knots.length;
    const width = across.knots[across.current + 1] - across.knots[across.current];
    const height = down.knots[down.current + 1] - down.knots[down.current];
    const x = at[0] - across.knots[across.current];
    const z = at[1] - down.knots[down.current];
    const byX = (values[right] - values[left]) / width;
    const byZ = (values[left + 1] - values[left]) / height;
    const twist = ((values[right + 1] - values[right]) / height - byZ) / width;
    this.value = values[left] + byX * x + (byZ + twist * x) * z;
    this.gradient[0] = byX + twist * z;
    this.gradient[1] = byZ + twist * x;
    this.hessian[1] = this.hessian[2] = twist;
  }
}

/** A function that reads a field at any point, whatever piece holds it. It moves the field's piece. */
export function readerOf(field: Field): (at: Float64Array) => number {
  const [low, high] = [0, 1].map(() => new Float64Array(field.variables));
  return (at) => {
    field.confine(at, low, high);
    field.evaluate(at, 0);
    return field.value;
  };
}
