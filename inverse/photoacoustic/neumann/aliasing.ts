// Interpolation between sensors is sound only if neighbours hear nearly the same. The residual need not show when they do not.
import { distance, dot, type Grid, type Point } from '../../../src/index.js';
import { showRounded } from '../../../waves/index.js';
import type { SensorLayout } from '../survey.js';
import { type Enclosure, medianOf } from './enclosure.js';

const PAIRS = 200;
/** Neighbours' traces that correlate less than this are aliased, or mostly noise. */
const LEAST_CORRELATION = 0.5;
/** Sensors up to this many cells apart miss little that the grid could show. */
const CLOSE = 1.5;

/** `points` are on the boundary. */
export function aliasingNotes(
  grid: Grid,
  enclosure: Enclosure,
  points: readonly Point[],
  { sensors, steps }: SensorLayout,
  traces: Float64Array,
): string[] {
  const spacings: number[] = [];
  let [common, whole] = [0, 0];
  for (let at = 0; at < points.length; at += Math.ceil(points.length / PAIRS)) {
    const pair = enclosure
      .sharesAt(points[at])
      .toSorted((a, b) => b[1] - a[1])
      .slice(0, 2)
      .map(([sensor]) => sensor);
    if (pair.length < 2) continue;
    const [one, other] = pair.map((sensor) => traces.subarray(sensor * steps, (sensor + 1) * steps));
    common += 2 * dot(one, other);
    whole += dot(one, one) + dot(other, other);
    spacings.push(distance(sensors[pair[0]], sensors[pair[1]]));
  }
  if (common >= LEAST_CORRELATION * whole || medianOf(spacings) <= CLOSE * Math.max(...grid.spacing))
    return [];
  return [
    `Neighbouring sensors are ${showRounded(medianOf(spacings))} apart, and their traces correlate by only ${(common / whole).toFixed(2)}. ` +
      'Unless that is noise, they are too far apart for the detail in the data, and the image will have streaks. Use more sensors, or filter the traces.',
  ];
}
