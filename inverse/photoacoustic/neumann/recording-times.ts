// How long to record: T0 and T1 of Chung, Lam and Qian, section 2.
import { firstArrivals } from '../../../eikonal/index.js';
import {
  badArgument,
  checkOptions,
  distance,
  type IsotropicMedium,
  isotropic,
  type Point,
} from '../../../src/index.js';
import { type Fluid, fluidOf, showRounded, spreadOf } from '../../../waves/index.js';
import { checkLayout } from '../survey.js';
import { boundsOf } from './enclosure.js';
import { longestRay } from './longest-ray.js';
import { type Region, regionOf } from './region.js';

export interface RecordingTimesOptions {
  /** In 2-D, the corners of a polygon, in order. */
  outline?: readonly Point[];
  /** In place of an outline. They give it as they do to `neumannSeries`. */
  sensors?: readonly Point[];
}

export interface RecordingTimes {
  /** T0, the traveltime from the deepest point to the outline. A shorter recording does not determine the image. */
  readonly depth: number;
  /** T1, the longest time that a ray stays inside, or Infinity if one is trapped. Past half of it, the series converges geometrically. */
  readonly longestRay: number;
}

/** A recording of more crossings than this has a wrong unit. */
const MOST_CROSSINGS = 200;

function depthOf({ grid, speed }: Fluid, { enclosure, nodes }: Region): number {
  const source = enclosure.rim().map((position) => ({ position }));
  const { values } = firstArrivals(isotropic({ grid, velocity: speed }), { source });
  return nodes.reduce((most, node) => Math.max(most, values[node]), 0);
}

/** The two times that tell how long the sensors on an outline must record. */
export function recordingTimes(medium: IsotropicMedium, options: RecordingTimesOptions): RecordingTimes {
  checkOptions('recordingTimes', options, ['outline', 'sensors']);
  const fluid = fluidOf('recordingTimes', medium);
  const { outline, sensors } = options;
  if (outline === undefined && sensors === undefined)
    throw badArgument('recordingTimes needs an outline or sensors.');
  const points =
    sensors === undefined ? [] : checkLayout(fluid.grid, { sensors, timeStep: 1, steps: 2 }).sensors;
  const region = regionOf(fluid.grid, points, outline);
  const depth = depthOf(fluid, region);
  // The ray through the deepest point takes T0 or more each way.
  return { depth, longestRay: Math.max(2 * depth, longestRay(fluid, region.enclosure, region.nodes)) };
}

/** Refuses a recording that cannot determine the image. Returns notes on one that may do so unstably. */
export function checkDuration(fluid: Fluid, region: Region, timeStep: number, steps: number): string[] {
  const duration = (steps - 1) * timeStep;
  const crossing = distance(...boundsOf(region.enclosure.rim())) / spreadOf(fluid.speed).min;
  if (duration > MOST_CROSSINGS * crossing)
    throw badArgument(
      `The recording lasts ${showRounded(duration)}, but sound crosses the outline in ${showRounded(crossing)}, and the limit is ` +
        `${MOST_CROSSINGS} crossings. Check the units of the time step and the speed, or cut the traces short.`,
    );
  // Only a ray that is all but trapped takes twice as long as this.
  if (duration >= crossing) return [];
  const depth = depthOf(fluid, region);
  const longest = Math.max(2 * depth, longestRay(fluid, region.enclosure, region.nodes));
  const asSamples = (time: number): string =>
    `${showRounded(time)} (${Math.floor(time / timeStep) + 2} samples)`;
  const advice = Number.isFinite(longest)
    ? `Record for more than T1/2 = ${asSamples(longest / 2)}, or better T1 = ${asSamples(longest)}.`
    : `The medium traps rays, so no time makes the series converge quickly. Record for ${asSamples(Math.max(crossing, 2 * depth))} or more.`;
  if (duration <= depth)
    throw badArgument(
      `The recording is too short: it lasts ${showRounded(duration)}, and sound from the deepest point needs ` +
        `T0 = ${showRounded(depth)} to reach the sensors. ${advice}`,
    );
  if (duration > longest / 2) return [];
  return [
    `The recording lasts ${showRounded(duration)}, in which some edges send nothing to the sensors, so they will be blurred. ${advice}`,
  ];
}
