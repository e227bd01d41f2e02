// From the means M(ℓ) over wavefronts to a trace, and the transpose. With f = ℓM, which is odd in ℓ, the trace is
// ∂t f(t) in 3-D, and ∂t ∫ f(ℓ)/√(t² − ℓ²) dℓ in 2-D. Time is counted in wavefronts, and f is band-limited.
import { forEachGaussPoint } from '../../../src/numerics/index.js';
import { sincTaps } from '../../../waves/index.js';
import { type Plan, REACH } from './plan.js';
import { PHASES } from './sweeper.js';

/** Before this wavefront, 1/√(t + ℓ) is not smooth enough to be taken out of the 2-D integral. */
const EARLY = 2 * REACH;
/** From this lag on, the band-limited 1/√lag is 1/√lag. */
const LONG_LAG = 4 * REACH;
/** The sinc and its slope are tabulated at this many places between two samples. */
const FINENESS = 64;

/** Calls `visit` with the weight of each sample near a place, for the value or the slope there. */
type Taps = (place: number, visit: (sample: number, weight: number) => void) => void;

/** The windowed sinc, tabulated once and read by cubics. */
function tabulatedSinc(): { value: Taps; slope: Taps } {
  const centre = FINENESS * (REACH + 1);
  const values = new Float64Array(2 * centre + 1);
  for (let part = 0; part < FINENESS; part++) {
    const { first, weights } = sincTaps(part / FINENESS, REACH);
    for (const [nth, weight] of weights.entries()) values[centre + part - FINENESS * (first + nth)] = weight;
  }
  const slopes = values.map((_, at) =>
    Math.abs(at - centre) > FINENESS * REACH
      ? 0
      : (FINENESS * (8 * (values[at + 1] - values[at - 1]) - values[at + 2] + values[at - 2])) / 12,
  );
  const tapsOf =
    (table: Float64Array): Taps =>
    (place, visit) => {
      const fine = Math.floor(place * FINENESS);
      const s = place * FINENESS - fine;
      const [outer, inner] = [(s * (s - 1)) / 6, ((s + 1) * (s - 2)) / 2];
      for (let sample = Math.floor(place) + 1 - REACH; sample <= place + REACH; sample++) {
        const at = centre + fine - FINENESS * sample;
        visit(
          sample,
          outer * ((2 - s) * table[at - 1] + (s + 1) * table[at + 2]) +
            inner * ((s - 1) * table[at] - s * table[at + 1]),
        );
      }
    };
  return { value: tapsOf(values), slope: tapsOf(slopes) };
}

/** Rows of a matrix, each with `width` entries from its own first column. */
interface Banded {
  readonly firsts: Int32Array;
  readonly width: number;
  readonly weights: Float64Array;
}

/** `fill` may name samples before 0, which are those after it with the other sign. */
function banded(
  firsts: Int32Array,
  width: number,
  fill: (row: number, add: (sample: number, weight: number) => void) => void,
): Banded {
  const weights = new Float64Array(firsts.length * width);
  for (const [row, first] of firsts.entries())
    fill(row, (sample, weight) => {
      weights[row * width + Math.abs(sample) - first] += Math.sign(sample) * weight;
    });
  return { firsts, width, weights };
}

function applyBanded(
  { firsts, width, weights }: Banded,
  columns: Float64Array,
  rows: Float64Array,
  isAdjoint: boolean,
): void {
  for (let row = 0; row < firsts.length; row++) {
    const first = firsts[row];
    const offset = row * width - first;
    const end = Math.min(first + width, columns.length);
    if (isAdjoint) for (let at = first; at < end; at++) columns[at] += weights[offset + at] * rows[row];
    else {
      let sum = 0;
      for (let at = first; at < end; at++) sum += weights[offset + at] * columns[at];
      rows[row] += sum;
    }
  }
}

/** Adds the Hilbert transform of the even continuation of `from` to `to`, or its transpose. Only odd lags have weight. */
function addHilbert(
  from: Float64Array,
  to: Float64Array,
  inverses: Float64Array,
  used: number,
  isAdjoint: boolean,
): void {
  const { length } = to;
  for (let own = 1; own < used; own++) {
    const value = from[own];
    if (!isAdjoint && value === 0) continue;
    let sum = 0;
    for (let other = 1 - (own & 1); other < length; other += 2) {
      const weight = inverses[length + other - own] + inverses[length + other + own];
      if (isAdjoint) sum += weight * from[other];
      else to[other] += weight * value;
    }
    if (isAdjoint) to[own] += sum;
  }
}

export class GreenKernel {
  private readonly plan: Plan;
  private readonly derivative: Banded;
  /** 2/(π lag), from a lag of −fronts. */
  private readonly inverses: Float64Array;
  /** In 2-D: the early rows of the integral, and for the others 1/√(t − ℓ) from a lag of −REACH and 1/√(t + ℓ). */
  private readonly abel?: { early: Banded; byLag: Float64Array; bySum: Float64Array };

  constructor(plan: Plan) {
    const { steps, timeStep, frontStep, fronts } = plan;
    const { value, slope } = tabulatedSinc();
    const placeOf = (step: number): number => (step * timeStep) / frontStep;
    this.plan = plan;
    this.derivative = banded(
      new Int32Array(steps).map((_, step) => Math.max(0, Math.floor(placeOf(step)) + 1 - REACH)),
      2 * REACH,
      (step, add) => slope(placeOf(step), add),
    );
    this.inverses = new Float64Array(3 * fronts).map((_, at) =>
      at === fronts ? 0 : 2 / (Math.PI * (at - fronts)),
    );
    if (plan.image.shape.length === 3) return;
    // Substituting ℓ = t sin a, or lag = r², removes the singularity.
    const early = banded(new Int32Array(EARLY), EARLY + REACH, (time, add) =>
      forEachGaussPoint(0, Math.PI / 2, 8 + 4 * time, (angle, share) =>
        value(time * Math.sin(angle), (sample, weight) => add(sample, share * weight)),
      ),
    );
    const byLag = new Float64Array(fronts + REACH).map((_, at) =>
      at < LONG_LAG + REACH ? 0 : (at - REACH) ** -0.5,
    );
    forEachGaussPoint(0, Math.sqrt(LONG_LAG + REACH), 8 * LONG_LAG, (root, share) =>
      value(root * root, (lag, weight) => {
        if (lag < LONG_LAG) byLag[lag + REACH] += 2 * share * weight;
      }),
    );
    this.abel = { early, byLag, bySum: new Float64Array(2 * fronts).map((_, sum) => sum ** -0.5) };
  }

  /** Each caustic turns the phase by −π/2, which is minus a Hilbert transform. */
  traceOf(means: Float64Array): Float64Array {
    const { fronts, steps } = this.plan;
    const [plain, turned, trace] = [fronts, fronts, steps].map((length) => new Float64Array(length));
    for (let front = 0, at = 0; front < fronts; front++, at += PHASES) {
      plain[front] = front * (means[at] - means[at + 2]);
      turned[front] = this.turnedWeight(front) * (means[at + 3] - means[at + 1]);
    }
    addHilbert(turned, plain, this.inverses, fronts, false);
    applyBanded(this.derivative, this.integrated(plain, false), trace, false);
    return trace;
  }

  /** The transpose, for the wavefronts before `used`. */
  meansOf(trace: Float64Array, used: number): Float64Array {
    const { fronts } = this.plan;
    const [slopes, turned, means] = [fronts, fronts, PHASES * fronts].map(
      (length) => new Float64Array(length),
    );
    applyBanded(this.derivative, slopes, trace, true);
    const plain = this.integrated(slopes, true);
    addHilbert(plain, turned, this.inverses, Math.min(used, fronts), true);
    for (let front = 0, at = 0; front < fronts; front++, at += PHASES) {
      means[at] = front * plain[front];
      means[at + 3] = this.turnedWeight(front) * turned[front];
      means[at + 2] = -means[at];
      means[at + 1] = -means[at + 3];
    }
    return means;
  }

  /** The Hilbert transform looks ahead, so the wavefronts after the trace's end fade out and make no step. */
  private turnedWeight(front: number): number {
    const share = Math.min(1, (this.plan.fronts - front) / (2 * REACH));
    return front * Math.sin((Math.PI * share) / 2) ** 2;
  }

  private integrated(given: Float64Array, isAdjoint: boolean): Float64Array {
    if (!this.abel) return given;
    const { early, byLag, bySum } = this.abel;
    const result = new Float64Array(given.length);
    const [values, integrals] = isAdjoint ? [result, given] : [given, result];
    const used = isAdjoint ? given.length : given.findLastIndex((value) => value !== 0) + 1;
    applyBanded(early, values, integrals, isAdjoint);
    for (let time = EARLY; time < given.length - REACH; time++) {
      const end = Math.min(time + REACH, used);
      // Euler and Maclaurin's term for the end at ℓ = 0.
      const ending = 1 / (12 * time);
      if (isAdjoint) {
        const value = integrals[time];
        for (let at = 1; at < end; at++) values[at] += byLag[time + REACH - at] * bySum[time + at] * value;
        values[1] += ending * value;
      } else {
        let sum = ending * values[1];
        for (let at = 1; at < end; at++) sum += byLag[time + REACH - at] * bySum[time + at] * values[at];
        integrals[time] = sum;
      }
    }
    return result;
  }
}
