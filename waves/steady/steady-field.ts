// Waves of one frequency.
import { checkChoice, checkOptions, type IsotropicMedium } from '../../src/index.js';
import { BACKEND_OPTIONS } from '../backends/open.js';
import { fluidOf } from '../fluid.js';
import { steadyByIntegral } from '../scattering/integral.js';
import { steadyByBorn } from './born.js';
import { steadyByPulse } from './by-pulse.js';
import { problemOf, type SteadyField, type SteadyOptions } from './problem.js';

const STEADY_METHODS = ['born', 'homotopy', 'gmres', 'pstd'] as const;

const SHARED_OPTIONS = ['frequency', 'method', 'sources', 'planeWave', 'referenceFrequency'];
const ITERATING = ['tolerance', 'maxIterations'];
const OF_INTEGRAL = [...ITERATING, 'backend', 'precision', 'signal', 'onProgress'];
const OWN_OPTIONS = {
  born: ['boundary', 'layerWavelengths', 'layerStrength', ...ITERATING, ...BACKEND_OPTIONS],
  homotopy: ['rank', ...OF_INTEGRAL],
  gmres: OF_INTEGRAL,
  pstd: ['boundary', 'time', 'timeStep', ...BACKEND_OPTIONS],
};
const SOLVERS = {
  born: steadyByBorn,
  homotopy: steadyByIntegral,
  gmres: steadyByIntegral,
  pstd: steadyByPulse,
};

/** Solves Helmholtz's equation. */
export async function steadyField(medium: IsotropicMedium, options: SteadyOptions): Promise<SteadyField> {
  const fluid = fluidOf('steadyField', medium);
  const method = checkChoice(
    'method',
    options?.method ?? (typeof fluid.density === 'number' ? 'born' : fluid.walls ? 'pstd' : 'homotopy'),
    STEADY_METHODS,
  );
  checkOptions(`steadyField with the method "${method}"`, options, [
    ...SHARED_OPTIONS,
    ...OWN_OPTIONS[method],
  ]);
  return SOLVERS[method](problemOf(fluid, options), options);
}
