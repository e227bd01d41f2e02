// Data for phase-space tomography from a solver that shares nothing with the inversion: odex on the formulas, in the
// ray's angle, with obstacles as level sets.
import { type Segment, Solver } from 'odex';
import type { ClosedCurve, RayRecord } from '../../../../inverse/index.js';
import type { Point } from '../../../../src/index.js';

const { PI, sin, cos, hypot } = Math;

type Field = (x: number, z: number) => number;

/** It has the `curve` that the library takes, and a `level` that is negative inside it. */
export interface Shape<Curve = ClosedCurve> {
  readonly curve: Curve;
  readonly level: Field;
}

type Circle = Shape<{ readonly centre: Point; readonly radius: number }>;

export interface Example {
  /** The square's least coordinate, and its side. */
  readonly low: number;
  readonly side: number;
  readonly speed: Field;
  /** The constant speed that an inversion starts from. */
  readonly start: number;
  /** Where rays enter and leave. Default: the square's edges, of which so many `sides` have sources. */
  readonly rim?: Circle;
  readonly sides?: number;
  readonly obstacles?: readonly Shape[];
  readonly accuracy?: number;
}

export interface BrokenRay extends RayRecord {
  readonly reflections: number;
}

export function circle(x0: number, z0: number, radius: number): Circle {
  return { curve: { centre: [x0, z0], radius }, level: (x, z) => hypot(x - x0, z - z0) - radius };
}

function gradientOf(field: Field, x: number, z: number): [number, number] {
  const step = 1e-5;
  return [
    (field(x + step, z) - field(x - step, z)) / (2 * step),
    (field(x, z + step) - field(x, z - step)) / (2 * step),
  ];
}

/** All are positive between the rim, whose level is the first, and the obstacles. */
export function roomOf({ low, side, rim, obstacles = [] }: Example): Field[] {
  const inside: Field = rim
    ? (x, z) => -rim.level(x, z)
    : (x, z) => Math.min(x - low, z - low, low + side - x, low + side - z);
  return [inside, ...obstacles.map(({ level }) => level)];
}

/** The time and the level of the first wall that a piece of ray goes through. */
function firstHit(
  { x0, x1, f }: Segment,
  levels: readonly Field[],
  spacing: number,
): { time: number; level: Field } | undefined {
  const crossed = (time: number): Field | undefined => {
    const [x, z] = [f(0, time), f(1, time)];
    return levels.find((level) => level(x, z) < 0);
  };
  const samples = Math.ceil((x1 - x0) / spacing);
  for (let sample = 1; sample <= samples; sample++) {
    let [early, late] = [sample - 1, sample].map((nth) => x0 + ((x1 - x0) * nth) / samples);
    let level = crossed(late);
    if (!level) continue;
    while (late - early > 1e-13) {
      const middle = (early + late) / 2;
      const there = crossed(middle);
      if (there) [late, level] = [middle, there];
      else early = middle;
    }
    return { time: early, level };
  }
  return undefined;
}

/** A ray from a point of the rim until it is back there. Its angle is from +z. */
export function exactRay(example: Example, from: Point, takeoff: number): BrokenRay {
  const { speed, side, accuracy = 1e-10 } = example;
  const levels = roomOf(example);
  const stateOf = ([x, z, angle]: number[]): number[] => [
    x,
    z,
    sin(angle) / speed(x, z),
    cos(angle) / speed(x, z),
  ];
  const rate = (_: number, [x, z, angle]: number[], out: number[]): void => {
    const [c, [byX, byZ]] = [speed(x, z), gradientOf(speed, x, z)];
    [out[0], out[1], out[2]] = [c * sin(angle), c * cos(angle), byZ * sin(angle) - byX * cos(angle)];
  };
  const settings = {
    rawFunction: true as const,
    absoluteTolerance: [accuracy, accuracy, accuracy],
    relativeTolerance: accuracy,
    initialStepSize: side / 10,
    maxStepSize: side / 4,
    maxSteps: 10_000,
  };
  let [time, now] = [0, [from[0], from[1], takeoff]];
  const entry = stateOf(now);
  for (let reflections = 0; ; reflections++) {
    for (const segment of new Solver(rate, 3, settings).solutionSegments(time, now)) {
      const hit = firstHit(segment, levels, side / (levels.length > 1 ? 400 : 50));
      if (!hit) continue;
      [time, now] = [hit.time, [0, 1, 2].map((index) => segment.f(index, hit.time))];
      if (hit.level === levels[0]) return { entry, exit: stateOf(now), time, reflections };
      now[2] = PI + 2 * Math.atan2(...gradientOf(hit.level, now[0], now[1])) - now[2];
      break;
    }
  }
}

/** Places on the rim, each with the angle that faces inwards. */
export function sourcesOf(
  { low, side, rim, sides = 4 }: Example,
  count: number,
): { at: Point; inward: number }[] {
  if (rim)
    return Array.from({ length: count }, (_, nth) => {
      const [{ centre, radius }, angle] = [rim.curve, (2 * PI * nth) / count];
      return { at: [centre[0] - radius * sin(angle), centre[1] - radius * cos(angle)], inward: angle };
    });
  return Array.from({ length: count }, (_, nth) => {
    const round = (sides * (nth + 0.5)) / count;
    const [edge, along, high] = [Math.floor(round), low + side * (round % 1), low + side];
    const places = [
      [along, low],
      [low, along],
      [along, high],
      [high, along],
    ];
    return { at: places[edge], inward: (edge * PI) / 2 };
  });
}

export function exactRays(example: Example, sources: number, directions: number): BrokenRay[] {
  return sourcesOf(example, sources).flatMap(({ at, inward }) =>
    Array.from({ length: directions }, (_, nth) =>
      exactRay(example, at, inward + PI * ((nth + 0.5) / directions - 0.5)),
    ),
  );
}
