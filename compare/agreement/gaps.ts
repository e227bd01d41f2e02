// How far the methods are from each other at each node, and the shares of the model in which they agree.
import type { FloatArray, Grid } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { gaussianMap, mapAxes } from '../../src/numerics/index.js';

/** On the nodes. A map is missing if one of its methods was skipped, and NaN at a node that is not judged. */
export interface AgreementMaps {
  /** The distance of the rays' coherent sum from the full wave, over that wave's local mean size. */
  readonly rays?: Float32Array;
  /** The same for the beams. */
  readonly beams?: Float32Array;
  /** The table's time less the earliest ray's, in periods. NaN where no ray arrives. */
  readonly table?: Float32Array;
  /** How many rays arrive. */
  readonly arrivals?: Float32Array;
}

/** Of the judged nodes, from 0 to 1. */
export interface AgreementShares {
  /** Where rays, beams, and at least one of them, are within the tolerance. */
  readonly rays?: number;
  readonly beams?: number;
  readonly either?: number;
  /** Of the nodes that rays reach: where the table's phase is within the tolerance. */
  readonly table?: number;
  readonly severalArrivals?: number;
  readonly noArrival?: number;
}

/** The standard deviation of the local mean, in wavelengths: enough to fill the nulls between fringes. */
const MEAN_WIDTH = 0.5;
/** Under this share of its greatest local size, the full wave is its solver's noise. */
const FAINTEST = 1e-3;

/** NaN at the nodes that are not judged. */
export function localSizeOf(
  grid: Grid,
  { re, im }: ComplexArray,
  wavelength: number,
  judged: Uint8Array,
): FloatArray {
  const sizes = mapAxes(
    Float32Array.from(re, (part, node) => Math.hypot(part, im[node])),
    grid.shape,
    grid.shape.map((count, axis) => gaussianMap(count, (MEAN_WIDTH * wavelength) / grid.spacing[axis])),
  );
  let greatest = 0;
  for (let node = 0; node < grid.size; node++) if (judged[node]) greatest = Math.max(greatest, sizes[node]);
  return sizes.map((size, node) => (judged[node] ? Math.max(size, FAINTEST * greatest) : Number.NaN));
}

export function fieldGaps(field: ComplexArray, wave: ComplexArray, sizes: FloatArray): Float32Array {
  return Float32Array.from(sizes, (size, node) => {
    const gap = Math.hypot(field.re[node] - wave.re[node], field.im[node] - wave.im[node]);
    // A ray right on a caustic has no amplitude, which is a miss and not a node to leave out.
    return (Number.isNaN(gap) ? Number.POSITIVE_INFINITY : gap) / size;
  });
}

/** The gap in time, in periods, that puts a field out by the tolerance. */
export function periodsOf(tolerance: number): number {
  return tolerance / (2 * Math.PI);
}

/** Of the nodes at which the map has a value. */
function shareOf(
  map: Float32Array | undefined,
  holds: (value: number, node: number) => boolean,
): number | undefined {
  let [count, total] = [0, 0];
  map?.forEach((value, node) => {
    if (Number.isNaN(value)) return;
    total++;
    if (holds(value, node)) count++;
  });
  return total > 0 ? count / total : undefined;
}

export function sharesOf(
  { rays, beams, table, arrivals }: AgreementMaps,
  tolerance: number,
): AgreementShares {
  return {
    rays: shareOf(rays, (gap) => gap <= tolerance),
    beams: shareOf(beams, (gap) => gap <= tolerance),
    either: beams && shareOf(rays, (gap, node) => Math.min(gap, beams[node]) <= tolerance),
    table: shareOf(table, (gap) => Math.abs(gap) <= periodsOf(tolerance)),
    severalArrivals: shareOf(arrivals, (count) => count > 1),
    noArrival: shareOf(arrivals, (count) => count === 0),
  };
}
