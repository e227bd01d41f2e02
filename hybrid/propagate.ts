// `propagate` with all its methods. It stands here because beams and the hybrid are built on the grid solvers.
import { BEAM_OPTIONS } from '../beams/index.js';
import { checkChoice, checkOptions, type IsotropicMedium, POOL_OPTIONS } from '../src/index.js';
import { fluidOf, propagate as propagateOnGrid, type WaveField, type WaveOptions } from '../waves/index.js';
import { type BeamWaveOptions, planOf } from './plan.js';
import { BeamRun, type BeamWaveField } from './run.js';

const OPTIONS = [
  'method',
  'time',
  'steps',
  'timeStep',
  'initial',
  'sources',
  'receivers',
  'boundary',
  'snapshots',
  'referenceFrequency',
  ...BEAM_OPTIONS,
  ...POOL_OPTIONS,
];

/** The pressure that sources and an initial field lead to: at the last time, and at receivers all the while. */
export function propagate(medium: IsotropicMedium, options: WaveOptions): Promise<WaveField>;
export function propagate(medium: IsotropicMedium, options: BeamWaveOptions): Promise<BeamWaveField>;
export function propagate(
  medium: IsotropicMedium,
  options: WaveOptions | BeamWaveOptions,
): Promise<WaveField | BeamWaveField>;
export async function propagate(
  medium: IsotropicMedium,
  options: WaveOptions | BeamWaveOptions,
): Promise<WaveField | BeamWaveField> {
  const method = checkChoice('method', options?.method ?? 'pstd', ['pstd', 'born', 'beams', 'hybrid']);
  if (method === 'pstd' || method === 'born') return propagateOnGrid(medium, options as WaveOptions);
  checkOptions(`propagate with the method "${method}"`, options, [
    ...OPTIONS,
    ...(method === 'hybrid' ? ['box', 'crossover'] : []),
  ]);
  const own = options as BeamWaveOptions;
  return new BeamRun(planOf(fluidOf('propagate', medium), own), own).run();
}
