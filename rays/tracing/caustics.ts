// The tube of rays round a point source's ray, and the count of the caustics at which it has collapsed.
import { along, dot, vectorAt } from '../../src/index.js';

/** det[p, δx], from the slowness of one state and each source column of another. */
function tubeDeterminant(
  d: number,
  slowness: Float64Array,
  first: Float64Array,
  second: Float64Array,
): number {
  if (d === 2) return slowness[2] * first[5] - slowness[3] * first[4];
  return (
    slowness[3] * (first[7] * second[14] - first[8] * second[13]) +
    slowness[4] * (first[8] * second[12] - first[6] * second[14]) +
    slowness[5] * (first[6] * second[13] - first[7] * second[12])
  );
}

/** det ∂x/∂(time, launch angles). The columns lie in the wavefront and ẋ·p = 1, so p/|p|² stands for ẋ. */
export function tubeJacobian(d: number, state: Float64Array): number {
  const p2 = state[d] ** 2 + state[d + 1] ** 2 + (d === 3 ? state[5] ** 2 : 0);
  return tubeDeterminant(d, state, state, state) / p2;
}

/** The Maslov (KMAH) index: 1 for each caustic and 2 for a point focus. Where the slowness surface is concave, it falls. */
export class CausticCounter {
  /** At the start of the step. */
  count = 0;
  private readonly d: number;
  private readonly isConvex: boolean;
  /** The sign of the Jacobian there. */
  private orientation = 1;

  constructor(dimensions: number, isConvex: boolean) {
    this.d = dimensions;
    this.isConvex = isConvex;
  }

  /** The tube has no size yet, but its rates show how it opens. */
  launch(state: Float64Array, rate: Float64Array): void {
    const { d } = this;
    const determinant = tubeDeterminant(d, state, rate, rate);
    // δp·δẋ is the slowness surface's curvature, and each negative principal one takes 1 off the index.
    const curvature = (a: number, b: number): number =>
      dot(vectorAt(state, 2 * d * a + d, d), vectorAt(rate, 2 * d * b, d));
    this.orientation = determinant < 0 ? -1 : 1;
    if (this.isConvex) this.count = 0;
    else if (d === 3 && curvature(1, 1) * curvature(2, 2) < curvature(1, 2) * curvature(2, 1))
      this.count = -1;
    else this.count = curvature(1, 1) < 0 ? 1 - d : 0;
  }

  /** For a ray that is taken up on its way. */
  resume(state: Float64Array, count: number): void {
    this.count = count;
    this.orientation = tubeDeterminant(this.d, state, state, state) < 0 ? -1 : 1;
  }

  /** A reflection turns the tube over, which is no caustic. */
  mirror(): void {
    this.orientation = -this.orientation;
  }

  /** The count at a state within the step that began at `before`. */
  countAt(before: Float64Array, state: Float64Array): number {
    const { d, orientation } = this;
    if (orientation * tubeDeterminant(d, state, state, state) < 0)
      return this.count + (this.isConvex ? 1 : this.senseOf(before, state));
    if (d === 2) return this.count;
    // Between the ends the determinant is about quadratic. This is its middle Bernstein coefficient.
    const middle = tubeDeterminant(d, state, before, state) + tubeDeterminant(d, state, state, before);
    if (orientation * middle >= 0) return this.count;
    return (
      this.count +
      (this.isConvex ? 2 : this.senseAlong(before, state, 1, 0) + this.senseAlong(before, state, 0, 1))
    );
  }

  /** Moves on to the end of the step. */
  accept(before: Float64Array, state: Float64Array): void {
    this.count = this.countAt(before, state);
    if (this.orientation * tubeDeterminant(this.d, state, state, state) < 0) this.mirror();
  }

  private senseOf(before: Float64Array, state: Float64Array): number {
    if (this.d === 2) return this.senseAlong(before, state, 1, 0);
    // The blend of the two columns that vanishes on the caustic.
    const [start, end] = [before, state].map((at) => tubeJacobian(3, at));
    const share = start / (start - end);
    const [a, b] = [6, 12].map((column) =>
      along(
        vectorAt(before, column, 3).map((part) => (1 - share) * part),
        share,
        vectorAt(state, column, 3),
      ),
    );
    return dot(a, a) > dot(b, b)
      ? this.senseAlong(before, state, -dot(a, b) / dot(a, a), 1)
      : this.senseAlong(before, state, 1, -dot(a, b) / dot(b, b));
  }

  /** The sign of δp·δẋ for a blend of the columns. */
  private senseAlong(before: Float64Array, state: Float64Array, first: number, second: number): number {
    const { d } = this;
    const blend = (at: Float64Array, index: number): number =>
      first * at[2 * d + index] + (d === 3 ? second * at[12 + index] : 0);
    let sum = 0;
    for (let i = 0; i < d; i++)
      sum += (blend(before, d + i) + blend(state, d + i)) * (blend(state, i) - blend(before, i));
    return sum < 0 ? -1 : 1;
  }
}
