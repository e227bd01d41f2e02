// A model to start from, made of the picks alone: the constant gradient that fits them best, under their surface.
import {
  adoptVelocity,
  badArgument,
  cellAround,
  checkOptions,
  distance,
  flatIndex,
  forEachCorner,
  type Grid,
  type IsotropicMedium,
  median,
  type Point,
  Surface,
  show,
  stridesOf,
} from '../../src/index.js';
import { gridScattered, pointBlend } from '../../src/numerics/index.js';
import { checkedVector } from '../linear/operator.js';
import { difference } from '../optimise/line-search.js';
import { sobolevSmoother } from '../optimise/sobolev.js';
import { depthOf, gridFor, layoutOf, levelDistance } from './layout.js';
import { type CheckedPicks, checkPicks, type Picks } from './picks.js';

export interface StartingModelOptions {
  /** Default: about half the distance between stations, within limits on the count of nodes. */
  spacing?: number | readonly number[];
  /** More points of the ground's surface, or `false` for none. Default: through the stations, if they lie like one. */
  surface?: readonly Point[] | false;
}

/** Trial values of the rise of the speed from the top to the bottom, over the speed at the top. */
const RISES = Array.from({ length: 28 }, (_, nth) => 0.1 * 1.25 ** nth);
/** Rays that cross the model say little of a gradient, so there it must beat a constant by this factor. */
const CLEAR_GAIN = 0.7;
const MOST_FITTED_PICKS = 20_000;

/** z over each column of nodes: straight between the points, and level beyond them. */
async function surfaceThrough(points: readonly Point[], grid: Grid): Promise<Float64Array> {
  if (grid.dimensions === 3) {
    const nearest = (place: Point): Point =>
      points.reduce((best, point) =>
        levelDistance(point, place) < levelDistance(best, place) ? point : best,
      );
    const corners = [grid.origin, grid.end].flatMap(([x]) =>
      [grid.origin, grid.end].map(([, y]) => [x, y, 0]),
    );
    const all = [...points, ...corners.map((corner) => corner.with(2, depthOf(nearest(corner))))];
    const [xs, ys, zs] = [0, 1, 2].map((axis) => all.map((point) => point[axis]));
    return (await gridScattered(xs, ys, zs, grid)).values;
  }
  const sorted = points
    .toSorted((a, b) => a[0] - b[0] || a[1] - b[1])
    .filter(([x], nth, list) => nth === 0 || x !== list[nth - 1][0]);
  const xs = sorted.map(([x]) => x);
  return new Float64Array(grid.shape[0]).map((_, column) => {
    const x = grid.origin[0] + column * grid.spacing[0];
    if (x <= xs[0] || x >= xs[xs.length - 1]) return sorted[x <= xs[0] ? 0 : xs.length - 1][1];
    const { first, weights } = pointBlend(xs, x);
    return weights[0] * sorted[first][1] + weights[1] * sorted[first + 1][1];
  });
}

/** Sampling cuts peaks off. This raises the surface, in place, wherever that left a station in the air. */
function raiseOver(stations: readonly Point[], grid: Grid, topography: Float64Array): void {
  const [surface, z] = [new Surface(grid, topography), grid.dimensions - 1];
  for (const station of stations) {
    const at = grid.locate(station);
    const height = (surface.levelAt(at) - at[z]) * grid.spacing[z];
    if (surface.levelAt(at) - at[z] < 0.05) continue;
    forEachCorner(cellAround(grid, at.slice(0, -1)), (column) => {
      topography[flatIndex(column, stridesOf(grid.shape.slice(0, -1)))] -= height;
    });
  }
}

/** The depth of a z in a column: under the surface at first, and then under a smoothed one, so that cliffs leave no stripes. */
function burialUnder(grid: Grid, topography?: Float64Array): (column: number, z: number) => number {
  if (!topography) return (_, z) => z - depthOf(grid.origin);
  const lattice = { shape: grid.shape.slice(0, -1), spacing: grid.spacing.slice(0, -1) };
  const relief = difference(
    topography,
    sobolevSmoother(lattice, (depthOf(grid.extent) / 2) ** 2, 'free')(topography),
  );
  const fade = relief.reduce((most, height) => Math.max(most, 2 * Math.abs(height)), depthOf(grid.spacing));
  return (column, z) => {
    const depth = Math.max(0, z - topography[column]);
    return depth - relief[column] * Math.expm1(-depth / fade);
  };
}

/** For c = top (1 + gradient × depth): the `top` that fits the picks, and the mean size of their log residuals. */
function fitAtGradient(
  picks: CheckedPicks,
  depths: readonly number[],
  gradient: number,
): { top: number; misfit: number } {
  const { stations, sources, receivers, times } = picks;
  const logs: number[] = [];
  for (let pick = 0; pick < times.length; pick += Math.ceil(times.length / MOST_FITTED_PICKS)) {
    const [from, to] = [sources[pick], receivers[pick]];
    const reduced =
      distance(stations[from], stations[to]) /
      Math.sqrt((1 + gradient * depths[from]) * (1 + gradient * depths[to]));
    const unitTime = gradient > 0 ? (2 * Math.asinh((gradient * reduced) / 2)) / gradient : reduced;
    if (unitTime > 0 && times[pick] > 0) logs.push(Math.log(unitTime / times[pick]));
  }
  if (logs.length === 0)
    throw badArgument('No pick has both a distance and a time, so they tell of no speed.');
  const middle = median(logs);
  return {
    top: Math.exp(middle),
    misfit: logs.reduce((sum, log) => sum + Math.abs(log - middle), 0) / logs.length,
  };
}

/** Chooses a grid, a surface and a speed that grows steadily with the depth beneath it. */
export async function startingModel(
  given: Picks,
  options: StartingModelOptions = {},
): Promise<IsotropicMedium> {
  checkOptions('startingModel', options, ['spacing', 'surface']);
  const picks = checkPicks(given);
  const layout = layoutOf(picks);
  const { surface: stated = [], spacing } = options;
  if (stated !== false && !Array.isArray(stated))
    throw badArgument(`surface must be a list of points or false, but is ${show(stated)}.`);
  const extra = (stated || []).map((point: Point, nth) =>
    Array.from(checkedVector(`The surface's point ${nth}`, point, layout.tops[0].length)),
  );
  const points = stated !== false && layout.isOnSurface ? [...layout.tops, ...extra] : extra;
  const grid = gridFor(layout, points, spacing);
  const z = grid.dimensions - 1;
  const isLevel = points.every((point) => point[z] === grid.origin[z]);
  const topography = isLevel ? undefined : await surfaceThrough(points, grid);
  if (topography) raiseOver(layout.stations, grid, topography);

  const surface = topography && new Surface(grid, topography);
  const depthAt = (at: readonly number[]): number =>
    Math.max(0, at[z] - (surface?.levelAt(at) ?? 0)) * grid.spacing[z];
  const depths = picks.stations.map((point) => (grid.contains(point) ? depthAt(grid.locate(point)) : 0));
  const [uniform, ...rising] = [0, ...RISES].map((rise) => {
    const gradient = rise / grid.extent[z];
    return { gradient, ...fitAtGradient(picks, depths, gradient) };
  });
  const best = rising.reduce((sofar, trial) => (trial.misfit < sofar.misfit ? trial : sofar));
  // Without a gradient, rays along a surface would never look beneath it.
  const { top, gradient } = layout.isOnSurface || best.misfit < CLEAR_GAIN * uniform.misfit ? best : uniform;
  const burialOf = burialUnder(grid, topography);
  const velocity = new Float64Array(grid.size).map((_, node) => {
    const [column, place] = [Math.floor(node / grid.shape[z]), grid.position(node)[z]];
    return top * (1 + gradient * burialOf(column, place));
  });
  return adoptVelocity(grid, 'node', velocity, { topography });
}
