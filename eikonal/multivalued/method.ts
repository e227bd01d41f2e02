// What the two methods have in common: work that all sources share, and then a short job for each source.
import type { Frame, Place } from './frame.js';
import type { Targets } from './targets.js';

/** Plain data, so that it can cross to a worker. */
export interface Problem {
  readonly frame: Frame;
  readonly sources: readonly Place[];
  readonly targets: Targets;
  /** The greatest angle of a ray from the marching direction. */
  readonly aperture: number;
  readonly faintest: number;
}

/** An arrival in the frame. */
export interface Found {
  time: number;
  /** The wavefront's length for a radian at the source. */
  spreading: number;
  takeoff: number;
  incidence: number;
  caustics: number;
  tStar: number;
}

/** Takes the arrival at a row's nth target. It must not keep the object. */
export type Emit = (row: number, nth: number, found: Found) => void;

/** A piece of the shared work. Its arrays are in shared memory, so workers read them without a copy. */
export type Part = readonly Float32Array[];

export interface SharingMethod {
  /** The parts that are worth building before any source, and on several threads. */
  readonly sharedParts: readonly number[];
  buildPart(part: number): Part;
  /** Returns notes. */
  solve(source: number, partAt: (part: number) => Part, emit: Emit): string[];
}

export function blankFound(): Found {
  return { time: 0, spreading: 0, takeoff: 0, incidence: 0, caustics: 0, tStar: 0 };
}

/** Rays are followed to a wider angle than is reported, so that each one inside has neighbours to interpolate between. */
export function workingAperture(aperture: number): number {
  return aperture + (Math.PI / 2 - aperture) / 4;
}

/** How many times weaker spreading has made a wave than it would be in a uniform medium, squared. */
export function fadingOf(spreading: number, source: Place, x: number, z: number): number {
  return spreading / Math.sqrt((x - source.x) ** 2 + (z - source.z) ** 2);
}
