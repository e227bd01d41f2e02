// A steady beam along one ray. Its profile is chosen where it is used, and not at the source: flat in
// phase, and exp(−ωμn²/2) at a distance n from the ray. Then the field is the integral over launch angles of
//   (ω/2π)^((d−1)/2) × strength/√c × √det(μQ + iP) × exp(iωτ) × that profile,
// where Q and P are the point source's paraxial columns. The root is never 0, so caustics need no care.
import { dot } from '../../src/index.js';
import { type Complex, complex, polar, times } from '../../src/numerics/index.js';
import { type Beam, blankBeam } from '../beam.js';
import {
  AMPLITUDE,
  AMPLITUDE_IM,
  CURVATURE,
  GAIN,
  PHASE,
  POSITION,
  SHARPNESS,
  TANGENT,
  WAVENUMBER,
} from '../layout.js';
import type { PointSums } from './points.js';

/** A place on a ray. */
export interface Station {
  /** As the tracer lays it out. */
  readonly state: Float64Array;
  readonly speed: number;
  readonly gradient: readonly number[];
  readonly time: number;
  readonly length: number;
  readonly tStar: number;
  /** The ray's amplitude times the root of its Jacobian, over the speed, and its phase from walls. */
  readonly strength: number;
  readonly phase: number;
  /** −1 after an odd number of reflections, which turn the tube over. */
  readonly orientation: number;
  readonly mu: number;
}

/** What a source with a size makes of a beam's weight. Undefined where the beam is not wanted. */
export type SourceFactor = (station: Station) => Complex | undefined;

/** A beam is summed out to where it has fallen by this many nepers. */
const DEPTH = 7;
/** Rays are so close that the first alias of their sum is this many nepers down. */
const ALIAS = 5;

/** The speed's part of a wavefront's Hessian: with no curvature across the ray, it has only terms along it. */
export function bendingOf(
  { state, speed, gradient }: Pick<Station, 'state' | 'speed' | 'gradient'>,
  i: number,
  j: number,
): number {
  const d = gradient.length;
  let along = 0;
  for (let axis = 0; axis < d; axis++) along += gradient[axis] * state[d + axis];
  return (
    (speed * speed * along * state[d + i] * state[d + j] -
      state[d + i] * gradient[j] -
      state[d + j] * gradient[i]) /
    speed
  );
}

/** det(μQ + iP) across the ray, as det[tangent, columns], in which any part along the ray drops out. */
function determinantOf({ state, speed, mu, orientation, gradient }: Station): Complex {
  const scale = orientation * speed;
  if (gradient.length === 2)
    return complex(
      scale * mu * (state[3] * state[4] - state[2] * state[5]),
      scale * (state[3] * state[6] - state[2] * state[7]),
    );
  const volume = (a: number, b: number): number =>
    state[3] * (state[a + 1] * state[b + 2] - state[a + 2] * state[b + 1]) +
    state[4] * (state[a + 2] * state[b] - state[a] * state[b + 2]) +
    state[5] * (state[a] * state[b + 1] - state[a + 1] * state[b]);
  return complex(
    scale * (mu * mu * volume(6, 12) - volume(9, 15)),
    scale * mu * (volume(6, 15) + volume(9, 12)),
  );
}

/** Σ|δx|² and Σ|δp|² over the source's columns. */
export function columnSquares(state: Float64Array, d: number): number[] {
  return [0, d].map((part) => {
    let total = 0;
    for (let column = 1; column < d; column++)
      for (let i = 0; i < d; i++) total += state[2 * d * column + part + i] ** 2;
    return total;
  });
}

export class Tube {
  /** The continuous argument of the determinant, at the last knot. */
  turn = 0;
  /** The ray's share of the source. */
  weight = 1;
  /** Rays in a radian that the knots so far need, for the sum to stand for the integral. */
  need = 0;
  sourceFactor?: SourceFactor;
  private readonly omega: number;
  private readonly isCoherent: boolean;
  private knots: Beam[] = [blankBeam(), blankBeam()];
  private lastReach = Number.NaN;

  constructor(omega: number, isCoherent: boolean) {
    this.omega = omega;
    this.isCoherent = isCoherent;
  }

  reachAt({ mu }: Station): number {
    return Math.sqrt((2 * DEPTH) / (this.omega * mu));
  }

  /** How far on the next knot should be, for the beam to change little between the two. */
  strideAt(station: Station): number {
    const { mu, speed, gradient } = station;
    return Math.min(
      0.15 / (mu * speed),
      0.6 * this.reachAt(station),
      (0.05 * speed) / Math.sqrt(dot(gradient, gradient)),
    );
  }

  /** The next knot starts a new run of pieces. */
  lift(): void {
    this.lastReach = Number.NaN;
  }

  /** Adds the piece between this knot and the last. */
  extend(station: Station, sums: PointSums | undefined, isBackwards = false): void {
    const { omega } = this;
    const { mu, gradient, state } = station;
    const determinant = determinantOf(station);
    const argument = Math.atan2(determinant.im, determinant.re);
    this.turn = argument + 2 * Math.PI * Math.round((this.turn - argument) / (2 * Math.PI));
    const [widths, slopes] = columnSquares(state, gradient.length);
    this.need = Math.max(
      this.need,
      Math.sqrt((ALIAS * omega * (mu * widths + slopes / mu)) / (2 * (gradient.length - 1))) / Math.PI,
    );
    const factor = sums && (this.sourceFactor ? this.sourceFactor(station) : complex(1));
    if (!sums || !factor) {
      this.lift();
      return;
    }
    const [last, knot] = this.knots;
    this.fill(knot, station, determinant, factor);
    const reach = this.reachAt(station);
    if (this.lastReach > 0)
      sums.add(isBackwards ? knot : last, isBackwards ? last : knot, 1.1 * Math.max(reach, this.lastReach));
    this.knots = [knot, last];
    this.lastReach = reach;
  }

  /** An incoherent beam is a ray's intensity, spread over the square of the profile. */
  private fill(knot: Beam, station: Station, determinant: Complex, factor: Complex): void {
    const { omega, isCoherent } = this;
    const { state, speed, mu, strength, gradient } = station;
    const d = gradient.length;
    const [first, coherence, power] = [3 - d, Number(isCoherent), isCoherent ? 1 : 2];
    for (let i = 0; i < d; i++) {
      knot[POSITION + first + i] = state[i];
      knot[TANGENT + first + i] = speed * state[d + i];
      knot[WAVENUMBER + first + i] = coherence * omega * state[d + i];
      for (let j = 0; j < d; j++) {
        const entry = 3 * (first + i) + first + j;
        knot[CURVATURE + entry] = coherence * omega * bendingOf(station, i, j);
        knot[SHARPNESS + entry] =
          power * omega * mu * (Number(i === j) - speed * speed * state[d + i] * state[d + j]);
      }
    }
    knot[PHASE] = coherence * omega * station.time;
    knot[GAIN] = (-power * omega * station.tStar) / 2;
    const { re, im } = isCoherent
      ? times(
          factor,
          polar(
            strength *
              Math.sqrt(
                speed * Math.hypot(determinant.re, determinant.im) * (omega / (2 * Math.PI)) ** (d - 1),
              ),
            station.phase + this.turn / 2,
          ),
        )
      : complex(strength ** 2 * speed * ((omega * mu) / Math.PI) ** ((d - 1) / 2));
    knot[AMPLITUDE] = this.weight * re;
    knot[AMPLITUDE_IM] = this.weight * im;
  }
}
