// An image by least squares on the Hamilton-Green operator.
import {
  checkOptions,
  checkPoolOptions,
  checkWhole,
  type IsotropicMedium,
  largestOf,
  norm,
} from '../../../src/index.js';
import { fluidOf, showRounded } from '../../../waves/index.js';
import { leastSquares } from '../../linear/least-squares.js';
import { checkData, DATA_OPTIONS, type Reconstruction, type SensorData } from '../survey.js';
import { applyTaper, operatorFor } from './operator.js';
import { type HamiltonGreenSettings, SETTINGS } from './plan.js';

export interface HamiltonGreenOptions extends SensorData, HamiltonGreenSettings {
  /** The most steps of LSQR. One gives the adjoint's image at its best scale. Default 8. */
  iterations?: number;
}

export interface HamiltonGreenReconstruction extends Reconstruction {
  readonly iterations: number;
  /** The norm of what the image leaves unexplained, over that of the data. */
  readonly residual: number;
}

const CALLER = 'hamiltonGreenReconstruction';
const USUAL_ITERATIONS = 8;
/** The rays' own error is above this share of the first gradient. */
const TOLERANCE = 1e-4;
/** A last step that took this share off the residual was not the last that is worth taking. */
const STILL_FALLING = 0.05;
const POOR_FIT = 0.5;

function notesOnFit(residuals: readonly number[], converged: boolean): string[] {
  const [before, last] = [residuals.at(-2) ?? 1, residuals.at(-1) ?? 1];
  const left = `${showRounded(100 * last)}% of the data`;
  if (!converged && last < (1 - STILL_FALLING) * before)
    return [
      `After iteration ${residuals.length} the residual is ${left}, and still falling. More iterations would fit them better.`,
    ];
  return last > POOR_FIT
    ? [
        `The residual is ${left}. Unless that is noise, check the speed, the sensors, timeStep and any region.`,
      ]
    : [];
}

export async function hamiltonGreenReconstruction(
  medium: IsotropicMedium,
  options: HamiltonGreenOptions,
): Promise<HamiltonGreenReconstruction> {
  checkOptions(CALLER, options, [...DATA_OPTIONS, ...SETTINGS, 'iterations']);
  checkPoolOptions(options);
  const { grid } = fluidOf(CALLER, medium);
  const { traces, ...layout } = checkData(grid, options);
  const { data, iterations: most = USUAL_ITERATIONS, onProgress, ...settings } = options;
  checkWhole('iterations', most, 1, 1e6);
  const operator = operatorFor(CALLER, medium, { ...settings, ...layout });
  try {
    applyTaper(traces, layout, options.taper);
    // Squares of data in any unit must neither overflow nor vanish.
    const scale = largestOf(traces);
    if (scale === 0)
      return {
        grid,
        pressure: new Float64Array(grid.size),
        notes: operator.notes,
        iterations: 0,
        residual: 0,
      };
    const scaled = traces.map((value) => value / scale);
    onProgress?.({ done: 0, total: most });
    const fit = await leastSquares(operator, scaled, {
      iterations: most,
      tolerance: TOLERANCE,
      signal: options.signal,
      onProgress,
    });
    const size = norm(scaled);
    const residuals = fit.residuals.map((residual) => residual / size);
    return {
      grid,
      pressure: fit.model.map((value) => value * scale),
      notes: [...operator.notes, ...notesOnFit(residuals, fit.converged)],
      iterations: fit.iterations,
      residual: residuals.at(-1) ?? 1,
    };
  } finally {
    await operator.close();
  }
}
