// Lee, Hugonnet and Park, "Inverse problem solver for multiple light scattering using modified Born series", for sound.
import {
  badArgument,
  checkChoice,
  checkOptions,
  checkRange,
  checkWhole,
  type IsotropicMedium,
  norm,
  show,
} from '../../../src/index.js';
import {
  BACKEND_OPTIONS,
  type BackendOptions,
  type Provenance,
  pacer,
  showRounded,
  withScatteringSeries,
} from '../../../waves/index.js';
import { type SpeedBounds, speedBounds } from '../../first-arrival/invert.js';
import { clampTo } from '../../optimise/total-variation.js';
import {
  checkIterateOptions,
  type InversionState,
  ITERATE_OPTIONS,
  type IterateOptions,
  type WaveformFit,
} from '../iterates.js';
import { checkSteadySurvey, type SteadySurvey } from '../steady-survey.js';
import { boxOf, contrastOf, mediumOf, partsOf, type SpeedRange, surroundingsOf } from './contrast.js';
import { Descent } from './descent.js';
import { checkBand, checkData, verdictOn } from './doubts.js';
import { rytovGuess, traveltimeGuess } from './guesses.js';
import { Scattering } from './scattering.js';

export interface BornSeriesInversionOptions extends IterateOptions, BackendOptions, SpeedBounds {
  /** Default 100. With 0 the result is the first guess. */
  iterations?: number;
  /** Default: `'start'` if the start varies inside, else `'rytov'`. */
  firstGuess?: 'start' | 'rytov' | 'traveltime';
  /** The weight of the total variation, in units of the gradient that noise as large as the residuals gives. Default 2. */
  totalVariation?: number;
  /** How many shots an iteration draws. Default 8. */
  subset?: number;
  /** Whether to fit the loss too. If not, that of the start is held. Default true. */
  fitAbsorption?: boolean;
  /** The thickness of the series' absorbing layers. Default 1.25. */
  layerWavelengths?: number;
  /** Of the series' last update. Default 1e-3. */
  tolerance?: number;
}

export interface BornSeriesInversion extends WaveformFit, Provenance {}

const OPTIONS = [
  'iterations',
  'firstGuess',
  'totalVariation',
  'subset',
  'fitAbsorption',
  'minVelocity',
  'maxVelocity',
  'layerWavelengths',
  'tolerance',
  ...new Set([...ITERATE_OPTIONS, ...BACKEND_OPTIONS]),
];
/** The misfit is still falling if the last fifth of the iterations is this much under the fifth before. */
const FALLING = 0.8;

/** By default no speed is so low that the grid cannot carry its waves. */
function speedRangeOf(
  start: IsotropicMedium,
  speed: number,
  highest: number,
  bounds: SpeedBounds,
): SpeedRange {
  const { lower, upper } = speedBounds(start, bounds);
  if (speed < lower || speed > upper)
    throw badArgument(
      `The speed round the grid, ${show(speed)}, must lie between minVelocity and maxVelocity, which are ${show([lower, upper])}.`,
    );
  const carried = 2 * highest * Math.max(...start.grid.spacing);
  return { lower: bounds.minVelocity ?? Math.max(lower, carried), upper };
}

function isFalling(misfits: readonly number[]): boolean {
  const span = Math.ceil(misfits.length / 5);
  return misfits.length > 1 && norm(misfits.slice(-span)) < FALLING * norm(misfits.slice(-2 * span, -span));
}

/** Fits the speed and the loss to scattered fields at single frequencies, with all multiple scattering. */
export async function invertByBornSeries(
  start: IsotropicMedium,
  given: SteadySurvey,
  options: BornSeriesInversionOptions = {},
): Promise<BornSeriesInversion> {
  const { fluid, background } = surroundingsOf(start);
  const { grid, speed } = background;
  const survey = checkSteadySurvey(grid, given);
  const { frequencies } = survey;
  checkOptions('invertByBornSeries', options, OPTIONS);
  checkIterateOptions(options);
  const iterations = checkWhole('iterations', options.iterations ?? 100, 0, 1e6);
  const varies = typeof fluid.speed !== 'number';
  const guess = checkChoice('firstGuess', options.firstGuess ?? (varies ? 'start' : 'rytov'), [
    'start',
    'rytov',
    'traveltime',
  ]);
  if (varies && guess !== 'start')
    throw badArgument(
      `The firstGuess "${guess}" would replace the start, which varies inside. Give a uniform start, or no firstGuess.`,
    );
  const tolerance = checkRange(
    'tolerance',
    options.tolerance ?? 1e-3,
    options.precision === 'float64' ? 1e-8 : 1e-5,
    0.01,
  );
  const layerWavelengths = checkRange('layerWavelengths', options.layerWavelengths ?? 1.25, 0.5, 1000);
  const notes = [...fluid.notes, ...checkBand(background, survey, start.minVelocity)];
  const range = speedRangeOf(start, speed, Math.max(...frequencies), options);
  const middle = frequencies.reduce((total, frequency) => total + frequency) / frequencies.length;
  const own = contrastOf(fluid, background, middle);
  const fitsLoss = checkChoice('fitAbsorption', options.fitAbsorption ?? true, [true, false]);
  const settings = {
    box: boxOf(background, range, fitsLoss ? undefined : partsOf(own).im),
    totalVariation: checkRange('totalVariation', options.totalVariation ?? 2, 0, 1e6),
    shotsPerStep: checkWhole('subset', options.subset ?? 8, 1, 1e9),
    tolerance,
  };
  if (fluid.absorption && (fluid.absorption.exponent !== 1 || fluid.absorption.dispersion))
    notes.push(
      `The start's loss and speed are taken at the frequency ${showRounded(middle)}. From there the loss grows in proportion to the frequency, with no dispersion.`,
    );
  const pace = pacer(options);
  await pace(0, iterations);
  return withScatteringSeries(
    { grid, speed, frequencies, layerWavelengths, tolerance },
    options,
    async (load) => {
      const scattering = new Scattering(background, survey, load, options.signal);
      const [{ whole }, lowest] = [scattering, frequencies.indexOf(Math.min(...frequencies))];
      const misfitOf = async (model: Float64Array): Promise<number> =>
        Math.sqrt(await scattering.squares(model, whole)) / norm(scattering.measured(whole));
      const firstState = async (): Promise<InversionState> => {
        if (guess === 'rytov')
          own.set(partsOf(await rytovGuess(scattering, lowest, settings.box, options)).re);
        if (guess === 'traveltime') own.set(partsOf(await traveltimeGuess(scattering, lowest, options)).re);
        return Descent.stateAt(clampTo(settings.box, own), grid.dimensions, await misfitOf(own));
      };
      notes.push(...(await checkData(scattering, lowest)));
      const descent = new Descent(scattering, settings, options.resume ?? (await firstState()));
      const { misfits } = descent;
      if (misfits.length - 1 > iterations)
        throw badArgument(
          `The state to resume from has had ${misfits.length - 1} iterations, but iterations is ${iterations}. Raise it.`,
        );
      for (let iteration = misfits.length; iteration <= iterations; iteration++) {
        await descent.step();
        await options.onIterate?.({
          iteration,
          medium: mediumOf(background, descent.model, range),
          misfit: misfits[iteration],
          state: descent.state,
        });
        await pace(iteration, iterations);
      }
      const isWhole = iterations === 0 || settings.shotsPerStep >= survey.shots;
      const last = isWhole ? misfits[iterations] : await misfitOf(descent.model);
      const medium = mediumOf(background, descent.model, range);
      if (descent.failures > 0)
        notes.push(
          'The last step found no better model: the misfit is down to the error of the series. Lower the tolerance, or thicken the layers.',
        );
      if (
        medium.minVelocity < 3 * Math.max(...frequencies) * Math.max(...grid.spacing) &&
        medium.minVelocity < 0.99 * start.minVelocity
      )
        notes.push(
          `The least speed that was found, ${showRounded(medium.minVelocity)}, has under 3 nodes in a wavelength, so the result is coarse. Use a finer grid.`,
        );
      if (iterations > 0) notes.push(...verdictOn(guess, misfits[0], last, isFalling(misfits)));
      return { medium, misfits: [...misfits.slice(0, -1), last], notes };
    },
  );
}
