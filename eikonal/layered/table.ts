// A 1-D medium's first arrivals on the nodes of a grid, flat or on a sphere.
import type { Profile } from '../../src/datasets/index.js';
import {
  distanceBetween,
  forEachIndex,
  type Grid,
  type Point,
  RADIANS_PER_DEGREE,
  stepRange,
} from '../../src/index.js';
import { LayeredArrivals } from './first-arrivals.js';
import { flattened, flattenedDepth, slabsBetween } from './slabs.js';

/** The share of the time across a cell to which times are found. */
const TOLERANCE = 1e-4;
/** Flattening sends the centre to infinite depth, so rays stay this share of the radius from it. */
const CORE = 0.02;
const DEPTHS_AT_ONCE = 16;

/** From the source to each column of nodes, along z = 0. */
function horizontalDistances(grid: Grid, source: readonly number[]): Float64Array {
  const { radius = 0, dimensions, origin, spacing } = grid;
  const seaLevel = -origin[dimensions - 1] / spacing[dimensions - 1];
  const distances = new Float64Array(grid.size / grid.shape[dimensions - 1]);
  forEachIndex(grid.shape.slice(0, -1), (column, index) => {
    const chord = distanceBetween(grid, source.with(-1, seaLevel), [...column, seaLevel]);
    const alongSection = radius * RADIANS_PER_DEGREE * Math.abs(column[0] - source[0]) * spacing[0];
    distances[index] = !grid.geographic
      ? chord
      : dimensions === 2
        ? alongSection
        : 2 * radius * Math.asin(Math.min(1, chord / (2 * radius)));
  });
  return distances;
}

/** Lengths are in km. Rays may pass beneath the grid, but not above it. */
export function layeredTable(profile: Profile, grid: Grid, source: Point): Float32Array {
  const { radius } = grid;
  const z = grid.dimensions - 1;
  const at = grid.locate(source);
  const distances = horizontalDistances(grid, at);
  const order = Uint32Array.from(distances.keys()).sort((a, b) => distances[a] - distances[b]);
  const rising = Float64Array.from(order, (column) => distances[column]);
  const farthest = rising[rising.length - 1];

  // Rounding must not move a depth off the interface that it was given on.
  const exact = (depth: number): number => Number(depth.toFixed(11));
  const flat = (depth: number): number => (radius ? flattenedDepth(exact(depth), radius) : exact(depth));
  const [top, deepest] = [
    grid.origin[z],
    radius ? Math.max(grid.end[z], (1 - CORE) * radius) : grid.end[z] + farthest,
  ];
  const layers = radius ? flattened(profile, radius, exact(top), exact(deepest)) : profile;
  const fastest = slabsBetween(profile, top, grid.end[z]).reduce(
    (most, { near, far }) => Math.max(most, near, far),
    0,
  );
  const range = {
    top: flat(top),
    bottom: flat(deepest),
    farthest,
    tolerance: (TOLERANCE * stepRange(grid).shortest) / fastest,
  };
  const arrivals = new LayeredArrivals(layers, flat(source[z]), range);

  const table = new Float32Array(grid.size);
  const nz = grid.shape[z];
  // Times come by depth and the table lies by column, so they are copied a cache line's worth at a time.
  for (let first = 0; first < nz; first += DEPTHS_AT_ONCE) {
    const rows = Array.from({ length: Math.min(DEPTHS_AT_ONCE, nz - first) }, (_, row) =>
      arrivals.timesAt(flat(top + (first + row) * grid.spacing[z]), rising),
    );
    for (let rank = 0; rank < order.length; rank++) {
      for (let row = 0; row < rows.length; row++) table[order[rank] * nz + first + row] = rows[row][rank];
    }
  }
  return table;
}
