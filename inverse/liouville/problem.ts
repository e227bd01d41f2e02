// The options that the gradient and the inversion share, checked and made into a misfit.
import {
  badArgument,
  checkChoice,
  checkPositive,
  checkRange,
  checkWhole,
  type IsotropicMedium,
} from '../../src/index.js';
import { PhaseMisfit } from './misfit.js';
import type { Observations } from './observations.js';
import { PhaseGrid } from './phase-grid.js';
import { type ArrivalPick, observedPicks } from './picks.js';
import { type AllArrivalSurvey, observedSurvey } from './survey.js';
import { checkMemory, Transport } from './transport.js';

export interface AllArrivalData {
  /** Sparse data. Give these or a survey. */
  picks?: readonly ArrivalPick[];
  /** Dense data. It is asked about each node of phase space on the model's last row. */
  survey?: AllArrivalSurvey;
  /** The survey also describes the rays on the model's sides and at the aperture, at every depth. Default false. */
  allFaces?: boolean;
  /** The greatest angle of any ray from +z. Default π/3. */
  aperture?: number;
  /** Nodes along θ. Default: as many as along x, and at least 33. */
  angles?: number;
  /** The weight of squared times beside squared source positions. Default: the square of the data's mean speed along straight lines. */
  beta?: number;
}

/** How well a model explains the data. */
export interface AllArrivalFit {
  readonly misfit: number;
  /** The weighted root mean squares of the residuals on the last row. */
  readonly sourceRms: number;
  readonly timeRms: number;
  /** The share of the data whose rays leave the model's sides or the aperture when traced back, and so mislead. */
  readonly strayShare: number;
  readonly notes: readonly string[];
}

export const DATA_OPTIONS = ['picks', 'survey', 'allFaces', 'aperture', 'angles', 'beta'];

/** The count of steps in depth grows as tan θ. */
const WIDEST_APERTURE = 1.5;
const NARROWEST_APERTURE = 0.01;
const MOST_ANGLES = 4097;

function observationsOf(medium: IsotropicMedium, options: AllArrivalData, phase: PhaseGrid): Observations {
  const { picks, survey } = options;
  const allFaces = checkChoice('allFaces', options.allFaces ?? false, [true, false]);
  if (survey !== undefined && picks === undefined) return observedSurvey(survey, allFaces, phase);
  if (survey !== undefined || picks === undefined) throw badArgument('Give either picks or a survey.');
  if (allFaces) throw badArgument('allFaces is for a survey. Picks are on the last row only.');
  return observedPicks(picks, medium, phase);
}

/** From the data alone, so that the misfit is the same function whichever medium it is asked about. */
function straightSpeedOf({ readings }: Observations, depth: number): number {
  let [distance, duration] = [0, 0];
  for (const { values, weight } of readings) {
    distance += weight * Math.hypot(values[0], depth);
    duration += weight * values[1];
  }
  return distance / duration;
}

export function misfitOf(medium: IsotropicMedium, options: AllArrivalData): PhaseMisfit {
  const { grid } = medium;
  const phase = new PhaseGrid(
    grid,
    checkWhole(
      'angles',
      options.angles ?? Math.min(Math.max(grid.shape[0], 33), MOST_ANGLES),
      5,
      MOST_ANGLES,
    ),
    checkRange('aperture', options.aperture ?? Math.PI / 3, NARROWEST_APERTURE, WIDEST_APERTURE),
  );
  checkMemory(phase);
  const data = observationsOf(medium, options, phase);
  if (!data.readings.some(({ weight }) => weight > 0)) throw badArgument('No datum has a weight above 0.');
  const speed = straightSpeedOf(data, grid.extent[1]);
  const beta = checkPositive('beta', options.beta ?? speed ** 2);
  return new PhaseMisfit(new Transport(phase), data, beta, speed);
}

export function fitOf(misfit: PhaseMisfit, model: Float64Array): AllArrivalFit & { gradient: Float64Array } {
  const { value, ...evaluation } = misfit.evaluate(model);
  const strayShare = misfit.strayShare(model);
  const note =
    `Traced back in this model, the rays of ${(100 * strayShare).toPrecision(2)}% of the data leave by a side or pass the ` +
    'aperture, so their residuals mislead. Widen the model or the aperture, or start from a better model, such as that of first arrivals.';
  return { misfit: value, ...evaluation, strayShare, notes: strayShare > 0 ? [note] : [] };
}
