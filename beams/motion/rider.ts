// A beam rides on a ray of the tracer. Its Hessian M = ω P Q⁻¹ comes from complex paraxial columns (Q, P), which
// start as (I, M/ω). That is the Riccati equation of Qian and Song's (2.18) in linear form, and their amplitude
// equation becomes A ∝ w/√det Q, with w = c√ρ for a pressure and 1/√ρ for a displacement.
import { freeRay } from '../../rays/index.js';
import { cross, dot, unit, vectorAt } from '../../src/index.js';
import {
  ConstantField,
  complex,
  type Field,
  type PointFunction,
  Spline,
  type Stepper,
} from '../../src/numerics/index.js';
import { Dispersion, type Field as Samples } from '../../waves/index.js';
import { type Beam, blankBeam } from '../beam.js';
import {
  AMPLITUDE,
  AMPLITUDE_IM,
  CURVATURE,
  GAIN,
  PHASE,
  POSITION,
  SHARPNESS,
  TIME,
  WAVENUMBER,
} from '../layout.js';
import { Quotient } from './quotient.js';
import { readerOn, type Terrain } from './terrain.js';

/** How far det Q may seem to turn back in a step, in 3-D, 2-D and 1-D. */
const TURN_NOISE = [0.03, 1.5, 1.5];

/** The tracer needs two axes, so a line gets another along which nothing changes. */
function speedOf({ lattice }: Terrain, samples: Samples): Field {
  const { shape, origin, spacing } = lattice;
  if (typeof samples === 'number') return new ConstantField(Math.max(2, shape.length), samples);
  return new Spline(
    shape.length > 1 ? lattice : { shape: [1, ...shape], origin: [0, ...origin], spacing: [1, ...spacing] },
    samples,
  );
}

/** A unit vector across another, from the longest column of I − nnᵀ. */
function anyAcross(normal: readonly number[]): number[] {
  const axis = normal.map(Math.abs).indexOf(Math.min(...normal.map(Math.abs)));
  return unit(normal.map((part, index) => Number(index === axis) - part * normal[axis]));
}

export class Rider {
  readonly stepper: Stepper;
  readonly speed: Field;
  /** A record's axis is this much further on than the ray's. */
  readonly shift: number;
  /** At the start of the step. */
  time = Number.NaN;
  private readonly terrain: Terrain;
  private readonly isSolid: boolean;
  private readonly isShear: boolean;
  /** A record's first used axis. */
  private readonly first: number;
  private readonly origin = blankBeam();
  private readonly quotient: Quotient;
  private readonly state: Float64Array;
  private readonly point: Float64Array;
  private readonly density: PointFunction;
  private readonly absorption?: { readonly at: PointFunction; readonly law: Dispersion };
  /** The amplitude along the ray, or along the frame vector and the third axis: real parts, then imaginary ones. */
  private readonly parts = new Float64Array(4);
  private omega = Number.NaN;
  private firstWeight = Number.NaN;
  /** The continuous argument of det Q, at the start of the step and at the last reading. */
  private turn = Number.NaN;
  private lastTurn = Number.NaN;
  /** ∫ α₀ ds up to the step and in it, and what a unit of that adds to the wave's complex phase. */
  private thickness = Number.NaN;
  private stepThickness = Number.NaN;
  private excess = complex(0);

  constructor(terrain: Terrain, mode: number, size: number, tolerance: number) {
    const { lattice, speeds, absorption, frequencies } = terrain;
    const dimensions = lattice.shape.length;
    this.terrain = terrain;
    this.isSolid = speeds.length > 1;
    this.isShear = mode === 1;
    this.speed = speedOf(terrain, speeds[mode]);
    this.stepper = freeRay({
      speed: this.speed,
      isShear: this.isShear,
      columns: 2 * dimensions,
      size,
      tolerance,
    });
    this.first = 3 - dimensions;
    this.shift = 3 - this.speed.variables;
    this.quotient = new Quotient(this.first);
    this.state = new Float64Array(this.stepper.after.length);
    this.point = new Float64Array(dimensions);
    this.density = readerOn(terrain, terrain.density);
    this.absorption = absorption &&
      frequencies && {
        at: readerOn(terrain, absorption.coefficient),
        law: new Dispersion(absorption, frequencies.reference, frequencies.own),
      };
  }

  /** The speed with its gradient, on the ray's axes. */
  speedAt(beam: Beam): Field {
    for (let axis = this.shift; axis < 3; axis++) this.state[axis - this.shift] = beam[POSITION + axis];
    this.speed.evaluate(this.state, 1);
    return this.speed;
  }

  launch(beam: Beam): void {
    const { stepper, first, shift } = this;
    const { after } = stepper;
    const d = 3 - shift;
    const c = this.speedAt(beam).value;
    const omega =
      c * Math.sqrt(beam[WAVENUMBER] ** 2 + beam[WAVENUMBER + 1] ** 2 + beam[WAVENUMBER + 2] ** 2);
    after.fill(0);
    for (let i = first; i < 3; i++) {
      after[i - shift] = beam[POSITION + i];
      after[d + i - shift] = beam[WAVENUMBER + i] / omega;
      const column = this.columnOf(i);
      after[column + i - shift] = 1;
      for (let j = first; j < 3; j++) {
        after[column + d + j - shift] = beam[CURVATURE + 3 * j + i] / omega;
        after[column + 3 * d + j - shift] = beam[SHARPNESS + 3 * j + i] / omega;
      }
    }
    if (this.isSolid) this.takePolarisation(beam);
    this.origin.set(beam);
    this.omega = omega;
    this.time = beam[TIME];
    this.firstWeight = this.weightAt(after, c);
    this.turn = this.thickness = this.stepThickness = 0;
    if (this.absorption) this.excess = this.absorption.law.excess(complex(omega));
    stepper.reset();
    stepper.restart();
  }

  /** Takes a step of at most this time. False if the ray has failed. */
  step(longest: number): boolean {
    const { stepper, state, absorption } = this;
    const { rateAfter } = stepper;
    const d = 3 - this.shift;
    const c = Math.sqrt(rateAfter[0] ** 2 + rateAfter[1] ** 2 + (d === 3 ? rateAfter[2] ** 2 : 0));
    stepper.limit = Math.min(longest, this.terrain.stride / c);
    if (!stepper.advance()) return false;
    if (absorption) {
      for (let axis = 0; axis < d; axis++) state[axis] = stepper.componentAt(axis, 0.5);
      const length = this.columnOf(3);
      const simpson =
        absorption.at(this.pointOf(stepper.before)) +
        4 * absorption.at(this.pointOf(state)) +
        absorption.at(this.pointOf(stepper.after));
      this.stepThickness = (simpson / 6) * (stepper.after[length] - stepper.before[length]);
    }
    return true;
  }

  /** Reads the beam at the end of the step, from which the next one goes on. */
  finishStep(out: Beam): void {
    this.read(1, out);
    this.time = out[TIME];
    this.turn = this.lastTurn;
    this.thickness += this.stepThickness;
  }

  /** Moves the ray by whole periods, between steps. */
  move(axis: number, distance: number): void {
    this.stepper.after[axis - this.shift] += distance;
    this.stepper.restart();
  }

  /** The beam at a fraction of the step. */
  read(fraction: number, out: Beam): void {
    const { stepper, state, origin, quotient, first, shift, omega, speed } = this;
    const d = 3 - shift;
    if (fraction === 1) state.set(stepper.after);
    else
      for (let index = 0; index < state.length; index++) state[index] = stepper.componentAt(index, fraction);
    speed.evaluate(state, 1);
    out.set(origin);
    out[TIME] = this.time + fraction * stepper.step;
    for (let i = first; i < 3; i++) {
      out[POSITION + i] = state[i - shift];
      out[WAVENUMBER + i] = omega * state[d + i - shift];
    }
    this.setColumns(out[TIME] - origin[TIME]);
    quotient.divide(omega, out);
    // In a step, each of up to two directions turns det Q by less than π, and always the same way.
    const gained = quotient.argument - this.turn + TURN_NOISE[first];
    this.lastTurn = quotient.argument - 2 * Math.PI * Math.floor(gained / (2 * Math.PI));
    const thickness = this.thickness + fraction * this.stepThickness;
    const weight = this.weightAt(state, speed.value) / this.firstWeight;
    out[GAIN] += 0.5 * Math.log((weight * weight) / quotient.modulus) - thickness * this.excess.im;
    out[PHASE] += thickness * this.excess.re - this.lastTurn / 2;
    if (this.isSolid) this.putPolarisation(out);
  }

  /** Where the real column of a record's axis starts in the state. The imaginary one follows it. */
  private columnOf(axis: number): number {
    return 2 * (3 - this.shift) * (1 + 2 * (axis - this.first));
  }

  /**
   * The tracer's Hamiltonian is H²/2, where a beam's is H = c|p|. A neighbour with another H runs along its ray at
   * another pace, by which it gains age × δH; that is taken back here.
   */
  private setColumns(age: number): void {
    const { state, quotient, first, shift } = this;
    const { value: c, gradient } = this.speed;
    const d = 3 - shift;
    for (let j = first; j < 3; j++)
      for (let part = 0; part < 2; part++) {
        const column = this.columnOf(j) + 2 * d * part;
        let lead = 0;
        for (let i = 0; i < d; i++)
          lead += (gradient[i] * state[column + i]) / c + c * c * state[d + i] * state[column + d + i];
        lead *= age;
        for (let i = first; i < 3; i++) {
          quotient.below[9 * part + 3 * i + j] =
            state[column + i - shift] - lead * c * c * state[d + i - shift];
          quotient.above[9 * part + 3 * i + j] =
            state[column + d + i - shift] + (lead * gradient[i - shift]) / c;
        }
      }
  }

  private pointOf(state: Float64Array): Float64Array {
    const { point, first, shift } = this;
    for (let axis = first; axis < 3; axis++) point[axis - first] = state[axis - shift];
    return point;
  }

  private weightAt(state: Float64Array, c: number): number {
    const root = Math.sqrt(this.density(this.pointOf(state)));
    return this.isSolid ? 1 / root : c * root;
  }

  /** The directions of the wave's displacement. */
  private axesOf(state: Float64Array): number[][] {
    const normal = unit(vectorAt(state, 3, 3));
    const frame = this.isShear && vectorAt(state, this.columnOf(3) + 1, 3);
    return frame ? [frame, cross(normal, frame)] : [normal];
  }

  private takePolarisation(beam: Beam): void {
    const { after } = this.stepper;
    if (this.isShear) after.set(anyAcross(unit(vectorAt(after, 3, 3))), this.columnOf(3) + 1);
    for (const [nth, axis] of this.axesOf(after).entries()) {
      this.parts[nth] = dot(axis, vectorAt(beam, AMPLITUDE, 3));
      this.parts[2 + nth] = dot(axis, vectorAt(beam, AMPLITUDE_IM, 3));
    }
  }

  private putPolarisation(out: Beam): void {
    out.fill(0, AMPLITUDE, AMPLITUDE_IM + 3);
    for (const [nth, axis] of this.axesOf(this.state).entries())
      for (let i = 0; i < 3; i++) {
        out[AMPLITUDE + i] += this.parts[nth] * axis[i];
        out[AMPLITUDE_IM + i] += this.parts[2 + nth] * axis[i];
      }
  }
}
