// What a flat wall makes of a beam (Qian and Song, section 5).
import { dot, norm, type Vector, vectorAt } from '../../src/index.js';
import {
  type Complex,
  complex,
  minus,
  over,
  plus,
  scaled,
  times,
  upperRoot,
} from '../../src/numerics/index.js';
import type { Beam } from '../beam.js';
import { AMPLITUDE, AMPLITUDE_IM, CURVATURE, DEPTH, ENERGY, MODE, SHARPNESS, WAVENUMBER } from '../layout.js';

/** A wave's speed where the beam meets the wall, on a record's axes. */
export interface LocalSpeed {
  readonly value: number;
  readonly gradient: Vector;
}

export interface Reflection {
  readonly beams: Beam[];
  /** The energy of a converted beam that would graze the wall. */
  readonly lost: number;
}

/** The rule for M divides by the cosine of the angle from the normal. Under this, it is not used. */
const GRAZING = 0.02;

/** ẋ and k̇. */
function ratesOf(wavenumber: Vector, { value, gradient }: LocalSpeed): number[][] {
  const size = norm(wavenumber);
  return [wavenumber.map((part) => (value * part) / size), gradient.map((part) => -size * part)];
}

/**
 * The two phases agree on the wall to second order. So with w = k̇ − Mẋ, which is ∇τ_t, the outgoing beam keeps
 * τ_tt = −ẋ·w, and the tangential parts of w and of M. Those give the normal parts in turn.
 */
function matchHessian(
  beam: Beam,
  incoming: LocalSpeed,
  out: Beam,
  outgoing: LocalSpeed,
  normal: number,
): void {
  const [velocity, force] = ratesOf(vectorAt(beam, WAVENUMBER, 3), incoming);
  const [newVelocity, newForce] = ratesOf(vectorAt(out, WAVENUMBER, 3), outgoing);
  const tangential = newVelocity.with(normal, 0);
  for (const matrix of [CURVATURE, SHARPNESS]) {
    const isReal = Number(matrix === CURVATURE);
    const w = force.map((part, i) => isReal * part - dot(vectorAt(beam, matrix + 3 * i, 3), velocity));
    w[normal] = (dot(velocity, w) - dot(tangential, w)) / newVelocity[normal];
    for (const i of [(normal + 1) % 3, (normal + 2) % 3, normal])
      out[matrix + 3 * i + normal] = out[matrix + 3 * normal + i] =
        (isReal * newForce[i] - w[i] - dot(vectorAt(out, matrix + 3 * i, 3), tangential)) /
        newVelocity[normal];
  }
}

function cosineOf(beam: Beam, normal: number): number {
  return Math.abs(beam[WAVENUMBER + normal]) / norm(vectorAt(beam, WAVENUMBER, 3));
}

/** The same wave, turned back. */
function mirrored(beam: Beam, speed: LocalSpeed, normal: number): Beam {
  const out = beam.slice();
  out[WAVENUMBER + normal] *= -1;
  if (cosineOf(beam, normal) >= GRAZING) matchHessian(beam, speed, out, speed, normal);
  else
    for (const matrix of [CURVATURE, SHARPNESS])
      for (let i = 0; i < 3; i++) {
        out[matrix + 3 * i + normal] *= -1;
        out[matrix + 3 * normal + i] *= -1;
      }
  return out;
}

/** `sign` is −1 where the pressure is 0, and 1 at a rigid wall. */
export function reflectSound(beam: Beam, speed: LocalSpeed, normal: number, sign: number): Reflection {
  const out = mirrored(beam, speed, normal);
  for (let part = AMPLITUDE; part < AMPLITUDE_IM + 3; part++) out[part] *= sign;
  return { beams: [out], lost: 0 };
}

function product(a: readonly Complex[], b: readonly Complex[]): Complex {
  return a.map((part, axis) => times(part, b[axis])).reduce(plus);
}

/**
 * At a clamped wall the three displacements add up to 0. That of the P wave lies along its wavenumber and that of the
 * S wave across its own, which settles both. An evanescent P wave takes part, but goes nowhere.
 */
export function reflectAtClamp(beam: Beam, speeds: readonly LocalSpeed[], normal: number): Reflection {
  const incoming = speeds[beam[MODE]];
  const wavenumber = vectorAt(beam, WAVENUMBER, 3);
  const tangential = wavenumber.with(normal, 0);
  const omega = incoming.value * norm(wavenumber);
  const [ofP, ofS] = speeds.map(({ value }) => {
    const across = scaled(
      upperRoot(complex((omega / value) ** 2 - dot(tangential, tangential))),
      -Math.sign(wavenumber[normal]),
    );
    return tangential.map((part, axis) => (axis === normal ? across : complex(part)));
  });
  const missing = [0, 1, 2].map((axis) => complex(-beam[AMPLITUDE + axis], -beam[AMPLITUDE_IM + axis]));
  const factor = over(product(missing, ofS), product(ofP, ofS));
  const byP = ofP.map((part) => times(factor, part));
  const sizeOf = (record: Beam): number => norm(record.subarray(AMPLITUDE, AMPLITUDE_IM + 3));

  let lost = 0;
  const beams = [byP, missing.map((part, axis) => minus(part, byP[axis]))].flatMap((amplitude, mode) => {
    const across = [ofP, ofS][mode][normal];
    if (across.im !== 0) return [];
    const out = mode === beam[MODE] ? mirrored(beam, incoming, normal) : beam.slice();
    out[WAVENUMBER + normal] = across.re;
    for (const [axis, { re, im }] of amplitude.entries())
      [out[AMPLITUDE + axis], out[AMPLITUDE_IM + axis]] = [re, im];
    const flux =
      (sizeOf(out) / sizeOf(beam)) ** 2 *
      (speeds[mode].value / incoming.value) *
      (cosineOf(out, normal) / cosineOf(beam, normal));
    out[ENERGY] *= flux;
    out[DEPTH] += Math.log(flux) / 2;
    out[MODE] = mode;
    if (mode === beam[MODE]) return [out];
    if (Math.min(cosineOf(out, normal), cosineOf(beam, normal)) < GRAZING) {
      lost += out[ENERGY];
      return [];
    }
    matchHessian(beam, incoming, out, speeds[mode], normal);
    return [out];
  });
  return { beams, lost };
}
