// Data for all-arrival tomography, from rays in the formulas of the media. It shares no code with the library.
import type { ArrivalPick, RayOrigin } from '../../../../inverse/index.js';
import { GAUSSIANS, type Speed } from './box.js';

export interface RayEnd {
  readonly x: number;
  readonly angle: number;
  readonly time: number;
  /** The greatest |x| and |θ| on the way. */
  readonly widest: number;
  readonly steepest: number;
}

const STEPS = 40;
/** Far outside any aperture, rays are kept from turning, so that every point of phase space has an origin. */
const HELD_ANGLE = 1.3;

/** From one depth to another, up or down. */
export function follow(speed: Speed, x: number, angle: number, from: number, to: number): RayEnd {
  const dz = (to - from) / STEPS;
  const rate = (z: number, across: number, theta: number): number[] => {
    const [c, cx, cz] = speed(across, z);
    const held = Math.max(-HELD_ANGLE, Math.min(theta, HELD_ANGLE));
    return [Math.tan(held), (cz * Math.tan(held) - cx) / c, 1 / (c * Math.cos(held))];
  };
  const end = { x, angle, time: 0, widest: Math.abs(x), steepest: Math.abs(angle) };
  for (let step = 0; step < STEPS; step++) {
    const z = from + step * dz;
    const a = rate(z, end.x, end.angle);
    const b = rate(z + dz / 2, end.x + (dz / 2) * a[0], end.angle + (dz / 2) * a[1]);
    const c = rate(z + dz / 2, end.x + (dz / 2) * b[0], end.angle + (dz / 2) * b[1]);
    const d = rate(z + dz, end.x + dz * c[0], end.angle + dz * c[1]);
    const mean = (part: number): number => (a[part] + 2 * (b[part] + c[part]) + d[part]) / 6;
    end.x += dz * mean(0);
    end.angle += dz * mean(1);
    end.time += Math.abs(dz) * mean(2);
    end.widest = Math.max(end.widest, Math.abs(end.x));
    end.steepest = Math.max(end.steepest, Math.abs(end.angle));
  }
  return end;
}

/** Every ray, traced back to z = 0. */
export function surveyOf(
  speed: Speed,
): (x: number, z: number, angle: number) => { source: number; time: number } {
  return (x, z, angle) => {
    const origin = follow(speed, x, angle, z, 0);
    return { source: origin.x, time: origin.time };
  };
}

/** The survey of the Gaussians, weighted round the vertical ray at x = 0. */
export function weightedSurvey(x: number, z: number, angle: number): RayOrigin | undefined {
  if (Math.max(Math.abs(x), Math.abs(angle)) >= 0.3) return undefined;
  const weight = (Math.cos((Math.PI * x) / 0.6) * Math.cos((Math.PI * angle) / 0.6)) ** 2;
  return { ...surveyOf(GAUSSIANS)(x, z, angle), weight };
}

/** Fans from nine sources, less the rays that come near a side or the default aperture. */
export function fanPicks(speed: Speed): ArrivalPick[] {
  return Array.from({ length: 9 * 37 }, (_, nth) => {
    const source = 0.2 * (Math.floor(nth / 37) - 4);
    return { source, end: follow(speed, source, 0.05 * ((nth % 37) - 18), 0, 2) };
  })
    .filter(({ end }) => end.widest < 0.9 && end.steepest < 0.9)
    .map(({ source, end }) => ({ source, receiver: end.x, time: end.time, angle: end.angle }));
}
