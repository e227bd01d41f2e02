// Between Bellhop's terms and ours. Its angles are degrees below the horizontal, and its time factor is exp(+iωt).
import type { ArrivalRecord, Environment, RayRecord } from '../src/datasets/index.js';
import { type Medium, ocean, type Point, RADIANS_PER_DEGREE } from '../src/index.js';
import { type Complex, complex, pointBlend, polar } from '../src/numerics/index.js';
import type { Arrival, NamedArrival, Ray } from './tracing/ray.js';

/** A Bellhop run in our terms, in metres and seconds. */
export interface BellhopRun {
  readonly title: string;
  readonly frequency: number;
  readonly medium: Medium;
  readonly sources: Point[];
  /** With the range fastest. Some may lie in the sea floor. */
  readonly receivers: Point[];
  /** From +z, in radians, in the file's order. */
  readonly angles: number[];
  readonly notes: string[];
}

/** Bellhop ends a ray by its loss or its box, not by a count. */
export const BELLHOP_BOUNCES = 10_000;
/** Bellhop's line source is this much stronger than ours. */
const LINE_SOURCE_LEVEL = 4 * Math.sqrt(Math.PI);

export function bellhopRun({
  title,
  frequency,
  sea,
  sourceDepths,
  receiverDepths,
  receiverRanges,
  isPaired,
  angles,
  notes,
}: Environment): BellhopRun {
  return {
    title,
    frequency,
    medium: ocean(sea),
    sources: sourceDepths.map((depth) => [0, depth]),
    receivers: isPaired
      ? receiverRanges.map((range, index) => [range, receiverDepths[index]])
      : receiverDepths.flatMap((depth) => receiverRanges.map((range) => [range, depth])),
    angles: angles.map((degrees) => (90 - degrees) * RADIANS_PER_DEGREE),
    notes,
  };
}

function belowHorizontal(fromVertical: number): number {
  const degrees = 90 - fromVertical / RADIANS_PER_DEGREE;
  return Number((degrees > 180 ? degrees - 360 : degrees).toFixed(11));
}

/** The file's beam pattern, at an angle from +z. */
export function patternAt({ pattern }: Environment, takeoff: number): number {
  if (!pattern) return 1;
  const { first, weights } = pointBlend(pattern.angles, belowHorizontal(takeoff));
  return weights[0] * pattern.amplitudes[first] + weights[1] * pattern.amplitudes[first + 1];
}

/** The arrival from a source with that pattern. */
export function withPattern<Item extends Arrival>(arrival: Item, environment: Environment): Item {
  return { ...arrival, amplitude: arrival.amplitude * patternAt(environment, arrival.takeoff) };
}

/**
 * What turns the conjugate of a Green's function into the pressure of a .shd file. That has a ray's amplitude and
 * phase, and for a point source the opposite sign.
 */
export function shadeFactor({ sea }: Environment, wavenumber: number): Complex {
  return sea.sourceShape === 'line'
    ? polar(LINE_SOURCE_LEVEL * Math.sqrt(8 * Math.PI * wavenumber), Math.PI / 4)
    : complex(-4 * Math.PI);
}

export function rayRecord({ takeoff, topBounces, bottomBounces, path = [] }: Ray): RayRecord {
  return { angle: belowHorizontal(takeoff), topBounces, bottomBounces, path };
}

export function arrivalRecord(ray: NamedArrival, { sea }: Environment): ArrivalRecord {
  return [
    ray.amplitude * (sea.sourceShape === 'line' ? LINE_SOURCE_LEVEL : 1),
    (360 - ray.phase / RADIANS_PER_DEGREE) % 360,
    ray.time,
    0 - ray.tStar / 2,
    belowHorizontal(ray.takeoff),
    belowHorizontal(ray.incidence),
    ray.topBounces,
    ray.bottomBounces,
  ];
}
