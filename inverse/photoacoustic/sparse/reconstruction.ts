// Photoacoustic images from few sensors, by sparsity in curvelets (Pan et al.): of the image itself, or of the data.
import {
  badArgument,
  checkChoice,
  checkFlatGrid,
  checkOptions,
  type IsotropicMedium,
} from '../../../src/index.js';
import { boundaryIn, fluidOf, LISTENING_OPTIONS, type ListeningOptions } from '../../../waves/index.js';
import { type CurveletOptions, curveletTransform } from '../../curvelets/index.js';
import { type LinearOperator, productsOf } from '../../linear/operator.js';
import { flatSensorOperator, isFlatArray } from '../flat/index.js';
import { pstdOperator, timeReversal } from '../pstd.js';
import {
  checkData,
  DATA_OPTIONS,
  type Reconstruction,
  type SensorData,
  type SensorLayout,
  type SensorOperator,
} from '../survey.js';
import { samplingOf, tracesOf, volumeOf } from './completion.js';
import { evenArrayOf } from './even-array.js';
import { noiseIn } from './noise.js';
import {
  checkSettings,
  SPARSE_SETTINGS,
  type SparseRecovery,
  type SparseRun,
  type SparseSettings,
  sparseRecovery,
} from './recovery.js';
import { upscaled, upscalingFactor } from './upscaling.js';

export interface CurveletReconstructionOptions
  extends SensorData,
    SparseSettings,
    ListeningOptions,
    Omit<CurveletOptions, 'bowTie'> {
  /** `'image'`, the default, solves for the image. `'data'` completes the traces of a flat, even array, and reverses them in time. */
  domain?: 'image' | 'data';
  /** The image's grid is so many times finer than the medium's. `'match'` gives it about as many values as a full array has data. Default 1. */
  upscaling?: number | 'match';
  /** In the image domain: from the initial pressure to these sensors' traces. It is left open. Default: `flatSensorOperator` where it applies, and else `pstdOperator`. */
  operator?: LinearOperator;
}

export interface CurveletReconstruction extends Reconstruction, SparseRun {}

interface Job {
  readonly medium: IsotropicMedium;
  readonly layout: SensorLayout;
  readonly traces: Float64Array;
  readonly tiling: CurveletOptions;
  readonly settings: SparseSettings;
  /** Without `onProgress`, which counts iterations. */
  readonly listening: ListeningOptions;
}

const OWN_OPTIONS = ['domain', 'upscaling', 'operator', 'scales', 'angles'];
/** The options that only the wave solver can follow. */
const PSTD_OPTIONS = LISTENING_OPTIONS.filter((name) => !['threads', 'signal', 'onProgress'].includes(name));
/** The bow-tie's edge is only as sharp as the wedges are narrow, and it cuts nothing from the coarsest scale. */
const DATA_TILING = { scales: 4, angles: { 2: 32, 3: 16 } as Record<number, number> };

const picked = <Part>(options: object, names: readonly string[]): Part =>
  Object.fromEntries(
    Object.entries(options).filter(([name, value]) => names.includes(name) && value !== undefined),
  ) as Part;

function resultOf(
  { grid }: IsotropicMedium,
  pressure: Float64Array,
  { model, coefficients, ...run }: SparseRecovery,
  notes: readonly string[],
): CurveletReconstruction {
  return { grid, pressure, ...run, notes: [...notes, ...run.notes] };
}

function checkOperator(operator: LinearOperator, { medium, layout, traces, listening }: Job): void {
  productsOf(operator);
  if (operator.rows !== traces.length || operator.columns !== medium.grid.size)
    throw badArgument(
      `The operator takes ${operator.columns} values to ${operator.rows}, but the image has ${medium.grid.shape.join(' × ')} ` +
        `nodes and the data are ${layout.sensors.length} traces of ${layout.steps} samples. Make it for this grid and these sensors.`,
    );
  const [unused] = Object.keys(picked<object>(listening, PSTD_OPTIONS));
  if (unused)
    throw badArgument(`${unused} is for the default operator. Leave it out, or give it to your own.`);
}

function usualOperator({ medium, layout, listening }: Job): SensorOperator {
  const isQuick = isFlatArray(medium, layout.sensors) && !PSTD_OPTIONS.some((name) => name in listening);
  return isQuick ? flatSensorOperator(medium, layout) : pstdOperator(medium, { ...layout, ...listening });
}

async function inImageDomain(job: Job, given: LinearOperator | undefined): Promise<CurveletReconstruction> {
  const { medium, traces, tiling, settings } = job;
  if (given !== undefined) checkOperator(given, job);
  const frame = curveletTransform(medium.grid.shape, tiling);
  const own = given ? undefined : usualOperator(job);
  const operator = (given ?? own) as LinearOperator & Partial<SensorOperator>;
  try {
    const found = await sparseRecovery(operator, traces, { ...settings, frame });
    return resultOf(medium, found.model, found, operator.notes ?? []);
  } finally {
    await own?.close();
  }
}

async function inDataDomain(job: Job): Promise<CurveletReconstruction> {
  const { medium, layout, traces, tiling, settings, listening } = job;
  const [{ grid }, { timeStep, steps }] = [medium, layout];
  const array = evenArrayOf(grid, layout.sensors);
  // The wave solver checks its options now, and not after the iterations.
  await pstdOperator(medium, { ...layout, ...listening }).close();
  const volume = volumeOf(array, steps);
  const frame = curveletTransform(volume, {
    scales: Math.max(2, Math.min(DATA_TILING.scales, Math.floor(Math.log2(Math.min(...volume))) - 1)),
    angles: DATA_TILING.angles[grid.dimensions],
    ...tiling,
    // Equation 10. The slowest waves have the widest bow-tie.
    bowTie: array.pitch.map((pitch) => (medium.minVelocity * timeStep) / pitch),
  });
  const found = await sparseRecovery(samplingOf(array, volume, steps), traces, {
    ...settings,
    nonNegative: false,
    frame,
  });
  const whole = tracesOf(array, found.model, volume, steps, grid);
  const { pressure, notes } = await timeReversal(medium, { ...whole, timeStep, ...listening });
  // A plane hears only the half of each wave that runs towards it.
  return resultOf(
    medium,
    pressure.map((value) => 2 * value),
    found,
    notes,
  );
}

/** The solver is FISTA in the image domain and SALSA in the data domain, unless it is given. */
export async function curveletReconstruction(
  given: IsotropicMedium,
  options: CurveletReconstructionOptions,
): Promise<CurveletReconstruction> {
  const known = new Set([...DATA_OPTIONS, ...OWN_OPTIONS, ...SPARSE_SETTINGS, ...LISTENING_OPTIONS]);
  checkOptions('curveletReconstruction', options, [...known]);
  const fluid = fluidOf('curveletReconstruction', given);
  checkFlatGrid('curveletReconstruction', fluid.grid);
  const { traces, ...layout } = checkData(fluid.grid, options);
  const domain = checkChoice('domain', options.domain ?? 'image', ['image', 'data']);
  if (domain === 'data' && (options.operator !== undefined || options.nonNegative === true))
    throw badArgument(
      `${options.nonNegative ? 'nonNegative' : 'operator'} is for the image domain. Leave it out, or the domain.`,
    );
  const settings: SparseSettings = {
    solver: domain === 'data' ? 'salsa' : options.nonNegative ? 'admm' : 'fista',
    ...picked<SparseSettings>(options, SPARSE_SETTINGS),
  };
  checkSettings({ ...options, ...settings });
  if (settings.tau === undefined) settings.noise ??= noiseIn(traces, layout.steps);
  const factor = upscalingFactor(options.upscaling ?? 1, fluid.grid, layout.steps);
  const listening = picked<ListeningOptions>(options, ['threads', 'signal', ...PSTD_OPTIONS]);
  if (factor > 1 && fluid.walls && !options.operator)
    listening.boundary = boundaryIn(fluid, options.boundary);
  const medium = factor > 1 ? upscaled(fluid, factor) : given;
  const job = {
    medium,
    layout,
    traces,
    settings,
    listening,
    tiling: picked<CurveletOptions>(options, ['scales', 'angles']),
  };
  return domain === 'data' ? inDataDomain(job) : inImageDomain(job, options.operator);
}
