// The Neumann series of Chung, Lam and Qian, equation 12: f ← f + A(h − Λf), from f = 0.
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkPoolOptions,
  checkRange,
  checkWhole,
  type IsotropicMedium,
  largestOf,
  norm,
  type Point,
  RaybeamError,
} from '../../../src/index.js';
import {
  type Fluid,
  fieldAt,
  fluidOf,
  LISTENING_OPTIONS,
  type ListeningOptions,
  pacer,
} from '../../../waves/index.js';
import { pstdOperator } from '../pstd.js';
import { checkData, DATA_OPTIONS, type Reconstruction, type SensorData } from '../survey.js';
import { aliasingNotes } from './aliasing.js';
import { BackProjection } from './back-projection.js';
import { MOST_DEGREE } from './element.js';
import { cellOf } from './enclosure.js';
import { GridInterior } from './grid-interior.js';
import type { Interior } from './interior.js';
import { meshOf } from './mesh.js';
import { MeshInterior } from './mesh-interior.js';
import { Outline } from './outline.js';
import { checkDuration } from './recording-times.js';
import { type Region, regionOf } from './region.js';

export interface NeumannSeriesOptions extends SensorData, ListeningOptions {
  /** The most terms. Default 6. */
  iterations?: number;
  /** It stops once the residual is this small. Default 1e-3. */
  tolerance?: number;
  /** In 2-D, the corners of the polygon on which the sensors lie, in order. Default: the curve through the sensors. */
  outline?: readonly Point[];
  /** How waves are sent back: by differences on the medium's grid (the default), or in 2-D by staggered DG on triangles. */
  form?: 'grid' | 'mesh';
  /** Of the mesh form's polynomials, 1 to 3. Default 2. */
  degree?: number;
  /** The side of the mesh form's triangles. Default: as many cells as the degree. */
  meshSize?: number;
}

export interface NeumannReconstruction extends Reconstruction {
  /** After each term of the image, the norm of the data that it does not explain, over that of the data. */
  readonly residuals: readonly number[];
}

const OWN_OPTIONS = ['iterations', 'tolerance', 'outline', 'form', 'degree', 'meshSize'];
/** A term that leaves more of the residual than this is the last. */
const STALLED = 0.9;
/** A residual above this is more than noise usually leaves. */
const POOR_FIT = 0.2;
/** Of the grid's Nyquist wavenumber. Shorter waves would come back out of phase. */
const BAND = 0.9;
/** In cells, the least side of a triangle. */
const FINEST_MESH = 0.25;
/** Progress is counted in these parts of a solve. */
const TICKS = 100;

function interiorOf(fluid: Fluid, { enclosure, nodes }: Region, options: NeumannSeriesOptions): Interior {
  if (checkChoice('form', options.form ?? 'grid', ['grid', 'mesh']) === 'grid') {
    const idle = (['degree', 'meshSize'] as const).find((name) => options[name] !== undefined);
    if (idle) throw badArgument(`${idle} does nothing on the grid. Leave it out, or give the form 'mesh'.`);
    return new GridInterior(fluid, enclosure, nodes);
  }
  if (!(enclosure instanceof Outline))
    throw new RaybeamError('unsupported', "The form 'mesh' is for 2-D. In 3-D, use the form 'grid'.");
  const degree = checkWhole('degree', options.degree ?? 2, 1, MOST_DEGREE);
  const [cell, coarsest] = [cellOf(fluid.grid), enclosure.polygon.perimeter / 8];
  const size = checkRange(
    'meshSize',
    options.meshSize ?? Math.min(degree * cell, coarsest),
    FINEST_MESH * cell,
    coarsest,
  );
  return new MeshInterior(fluid, meshOf(enclosure.polygon, size), degree, nodes);
}

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

function verdictOn(residuals: readonly number[], hasStalled: boolean, tolerance: number): string[] {
  const [terms, last] = [residuals.length, residuals[residuals.length - 1]];
  if (last <= tolerance) return [];
  const state = `${percent(last)} of the data after ${terms === 1 ? '1 term' : `${terms} terms`}`;
  if (!hasStalled)
    return [`The residual is ${state}, and has not yet stalled. More iterations may lower it.`];
  const doubt =
    last > POOR_FIT
      ? ' Unless that is noise, check the speed, the time step and the places of the sensors, and that they are close enough and surround every source.'
      : '';
  return [`The residual stalled at ${state}.${doubt}`];
}

/** The initial pressure inside a closed outline of sensors, and 0 outside it. */
export async function neumannSeries(
  medium: IsotropicMedium,
  options: NeumannSeriesOptions,
): Promise<NeumannReconstruction> {
  checkOptions('neumannSeries', options, [...DATA_OPTIONS, ...OWN_OPTIONS, ...LISTENING_OPTIONS]);
  const fluid = fluidOf('neumannSeries', medium);
  const { grid } = fluid;
  const { traces, ...layout } = checkData(grid, options);
  const iterations = checkWhole('iterations', options.iterations ?? 6, 1, 10_000);
  const tolerance = checkRange('tolerance', options.tolerance ?? 1e-3, 0, 1);
  checkPoolOptions(options);
  const region = regionOf(grid, layout.sensors, options.outline);
  const notes = [...region.enclosure.notes, ...checkDuration(fluid, region, layout.timeStep, layout.steps)];
  const interior = interiorOf(fluid, region, options);
  const speed =
    region.nodes.reduce((total, node) => total + fieldAt(fluid.speed, node), 0) / region.nodes.length;
  const back = new BackProjection(
    interior,
    region.enclosure,
    layout,
    (BAND * Math.PI * speed) / Math.max(...grid.spacing),
  );

  const total = 2 * TICKS * iterations;
  let [solves, reported] = [0, -1];
  const report = (done: number): void => {
    if (done > reported) options.onProgress?.({ done, total });
    reported = Math.max(reported, done);
  };
  const pacing = {
    signal: options.signal,
    onProgress: (part: { done: number; total: number }) =>
      report(Math.floor(TICKS * (solves + part.done / part.total))),
  };
  const listening = Object.fromEntries(
    Object.entries(options).filter(([name]) => LISTENING_OPTIONS.includes(name)),
  );
  const operator = pstdOperator(medium, { ...listening, ...layout, ...pacing });
  // Squares of data in a very small or large unit would leave the range of floats.
  const scale = largestOf(traces) || 1;
  const data = traces.map((value) => value / scale);
  notes.push(...aliasingNotes(grid, region.enclosure, interior.points, layout, data));
  const residuals: number[] = [];
  let [image, misfit, hasStalled] = [new Float64Array(grid.size), data, false];
  try {
    while (residuals.length < iterations && !hasStalled && (residuals.at(-1) ?? 2) > tolerance) {
      const term = await back.apply(misfit, pacer(pacing));
      const sum = image.map((value, node) => value + term[node]);
      solves++;
      const heard = await operator.forward(sum);
      solves++;
      misfit = data.map((value, at) => value - heard[at]);
      const [residual, before] = [norm(misfit) / (norm(data) || 1), residuals.at(-1)];
      hasStalled = residual > STALLED * (before ?? 1);
      if (before !== undefined && residual >= before) break;
      image = sum;
      residuals.push(residual);
    }
  } finally {
    await operator.close();
  }
  report(total);
  return {
    grid,
    pressure: image.map((value) => scale * value),
    residuals,
    notes: [...notes, ...operator.notes, ...verdictOn(residuals, hasStalled, tolerance)],
  };
}
