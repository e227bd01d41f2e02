// Tables, rays and beams on the nodes of the maps. Each runs on the model as it was given.
import { coordinatesOf, Radiation, scaleNotes } from '../../beams/index.js';
import { firstArrivals } from '../../eikonal/index.js';
import { placeIn, sceneOf, speedAt, visitArrivals } from '../../rays/index.js';
import type { Grid, IsotropicMedium, Medium, Point, PoolOptions } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';

export interface Setting {
  /** That of the maps. */
  readonly grid: Grid;
  readonly source: Point;
  readonly frequency: number;
  readonly bounces?: number;
}

export interface FieldRun {
  readonly pressure: ComplexArray;
  readonly notes: readonly string[];
}

export interface RayRun extends FieldRun {
  readonly earliest: Float64Array;
  readonly counts: Float32Array;
}

export function runTable(
  medium: Medium,
  { grid, source }: Setting,
): { times: ArrayLike<number>; notes: readonly string[] } {
  const table = firstArrivals(medium, { source });
  const times =
    grid === medium.grid
      ? table.values
      : new Float64Array(grid.size).map((_, node) => table.at(grid.position(node)));
  return { times, notes: table.notes };
}

/** The pressure is the coherent sum of all arrivals, as Green's function. */
export function runRays(medium: Medium, { grid, source, frequency, bounces }: Setting): RayRun {
  const omega = 2 * Math.PI * frequency;
  const scene = sceneOf('compareMethods', medium);
  const wavenumber = omega / speedAt(scene, placeIn(medium, scene, source, 'The source'));
  // Rays have the amplitude 1/r or 1/√r, and Green's functions 1/4πr or exp(iπ/4)/√(8πkr).
  const [level, lead] =
    grid.dimensions === 3 ? [1 / (4 * Math.PI), 0] : [(8 * Math.PI * wavenumber) ** -0.5, Math.PI / 4];
  const [re, im, counts] = [0, 1, 2].map(() => new Float32Array(grid.size));
  const earliest = new Float64Array(grid.size).fill(Number.POSITIVE_INFINITY);
  const notes = visitArrivals(
    medium,
    grid,
    { source, bounces },
    (node, { time, amplitude, phase, tStar }) => {
      const [size, angle] = [level * amplitude * Math.exp((-omega * tStar) / 2), omega * time + phase + lead];
      re[node] += size * Math.cos(angle);
      im[node] += size * Math.sin(angle);
      earliest[node] = Math.min(earliest[node], time);
      counts[node]++;
    },
  );
  return { pressure: { re, im }, earliest, counts, notes };
}

export async function runBeams(
  medium: IsotropicMedium,
  { grid, source, frequency, bounces }: Setting,
  pool: PoolOptions,
): Promise<FieldRun> {
  const { pressure, notes } = await new Radiation(medium, {
    source: placeIn(medium, sceneOf('compareMethods', medium), source, 'The source'),
    frequency,
    bounces,
    isCoherent: true,
    points: coordinatesOf(grid),
  }).sumOnThreads(pool);
  return { pressure, notes: [...notes, ...scaleNotes(medium, frequency)] };
}
