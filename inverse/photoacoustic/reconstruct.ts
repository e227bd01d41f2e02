// One door to the photoacoustic methods, with the check of the recording's length that they all need.
import { firstArrivals } from '../../eikonal/index.js';
import { badArgument, checkChoice, type IsotropicMedium, isotropic } from '../../src/index.js';
import { fluidOf, showRounded, spreadOf } from '../../waves/index.js';
import { flatSensorReconstruction } from './flat/index.js';
import { type HamiltonGreenOptions, hamiltonGreenReconstruction } from './hamilton-green/index.js';
import { type NeumannReconstruction, type NeumannSeriesOptions, neumannSeries } from './neumann/index.js';
import { type TimeReversalOptions, timeReversal } from './pstd.js';
import { type CurveletReconstructionOptions, curveletReconstruction } from './sparse/index.js';
import { checkData, type Reconstruction, type SensorData } from './survey.js';

export type ReconstructOptions =
  | ({ method?: 'time-reversal' } & TimeReversalOptions)
  | ({ method: 'hamilton-green' } & HamiltonGreenOptions)
  | ({ method: 'neumann' } & NeumannSeriesOptions)
  | ({ method: 'curvelet' } & CurveletReconstructionOptions)
  | ({ method: 'fft' } & SensorData);

export type ReconstructionMethod = NonNullable<ReconstructOptions['method']>;

export interface ReconstructResult extends Reconstruction {
  readonly method: ReconstructionMethod;
  /** Of a method that iterates: how often it did, and the norm of the data that the image leaves unexplained, over that of the data. */
  readonly iterations?: number;
  readonly residual?: number;
}

const METHODS = {
  'time-reversal': timeReversal,
  'hamilton-green': hamiltonGreenReconstruction,
  neumann: neumannSeries,
  curvelet: curveletReconstruction,
  fft: flatSensorReconstruction,
};

/** A wave that crosses more cells than this in a sample has its time in another unit. */
const MOST_CELLS_A_SAMPLE = 30;
/** So has one that crosses fewer than this in the whole recording. */
const LEAST_CELLS_HEARD = 2;

function recordingNotes(medium: IsotropicMedium, options: SensorData): string[] {
  const { grid, speed } = fluidOf('reconstruct', medium);
  const { sensors, timeStep, steps } = checkData(grid, options);
  const [duration, cellTime] = [timeStep * (steps - 1), Math.max(...grid.spacing) / spreadOf(speed).mean];
  const units = `A wave crosses a cell in ${showRounded(cellTime)}. Check the units of the time step, the spacing and the speed.`;
  if (timeStep > MOST_CELLS_A_SAMPLE * cellTime)
    throw badArgument(`The samples are ${showRounded(timeStep)} apart, which is too long. ${units}`);
  if (duration < LEAST_CELLS_HEARD * cellTime)
    throw badArgument(`The recording is too short: it ends at ${showRounded(duration)}. ${units}`);
  if (grid.dimensions === 1) return [];
  const { values } = firstArrivals(isotropic({ grid, velocity: speed }), {
    source: sensors.map((position) => ({ position })),
  });
  const unheard = values.filter((time) => time > duration).length / values.length;
  if (unheard === 0) return [];
  return [
    `The recording is too short for ${showRounded(100 * unheard)}% of the grid, where the image means nothing. It ends at ` +
      `${showRounded(duration)}, and the last of their waves reaches a sensor at ${showRounded(spreadOf(values).max)}.`,
  ];
}

/** The initial pressure that gave the sensors' data. The other options are those of the method's own function. */
export async function reconstruct(
  medium: IsotropicMedium,
  options: ReconstructOptions,
): Promise<ReconstructResult> {
  const { method: given = 'time-reversal', ...own } = { ...options };
  const method = checkChoice('method', given, Object.keys(METHODS) as ReconstructionMethod[]);
  const notes = recordingNotes(medium, own);
  const result: Reconstruction & Partial<NeumannReconstruction> = await METHODS[method](medium, own as never);
  const ofSeries = result.residuals && {
    iterations: result.residuals.length,
    residual: result.residuals.at(-1),
  };
  return { ...result, ...ofSeries, method, notes: [...notes, ...result.notes] };
}
