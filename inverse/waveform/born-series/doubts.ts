// What the data and the misfits tell of a fit that cannot be trusted.
import { badArgument, distance, norm } from '../../../src/index.js';
import { checkResolved, showRounded } from '../../../waves/index.js';
import { productsOf } from '../../linear/operator.js';
import type { CheckedSteadySurvey } from '../steady-survey.js';
import type { Background } from './contrast.js';
import type { Scattering } from './scattering.js';

/** In wavelengths. The layers round a smaller image would dwarf it. */
const LEAST_SIDE = 0.1;
/** Of the scattered field over the incident one. A shadow has 1, and a phase that is turned by half a cycle has 2. */
const [STRONG, IMPOSSIBLE] = [2.5, 30];
const HIGH_MISFIT = 0.2;

const percent = (share: number): string => `${showRounded(100 * share)}%`;

/** Refuses frequencies that do not suit the grid. */
export function checkBand(
  { grid, speed }: Background,
  { frequencies }: CheckedSteadySurvey,
  slowest: number,
): string[] {
  const [wavelength, side] = [speed / Math.min(...frequencies), Math.max(...grid.extent)];
  if (side < LEAST_SIDE * wavelength)
    throw badArgument(
      `The longest wavelength is ${showRounded(wavelength)}, and the grid is only ${showRounded(side)} across, under ${LEAST_SIDE} of it. Are the frequencies, the speed and the grid in the same units?`,
    );
  return checkResolved('The highest frequency is', Math.max(...frequencies), grid, slowest);
}

/** Needs no solve. */
export async function checkData(scattering: Scattering, lowest: number): Promise<string[]> {
  const { whole, free, survey, background } = scattering;
  const count = survey.receivers.length;
  const [measured, notes]: [Float64Array, string[]] = [scattering.measured(whole), []];
  const incident = new Float64Array(measured.length);
  let at = 0;
  for (const fields of free)
    for (const shot of whole.shots) {
      for (let receiver = 0; receiver < count; receiver++)
        ({ re: incident[at + receiver], im: incident[at + count + receiver] } = fields.direct(
          shot,
          receiver,
        ));
      at += 2 * count;
    }
  const strength = norm(measured) / norm(incident);
  const tooStrong = `The scattered field is ${showRounded(strength)} times the incident one at the receivers. Divide it by the ${survey.sources ? 'strength of the sources, each of which must be S = δ' : 'height of the plane waves'}.`;
  if (strength > IMPOSSIBLE) throw badArgument(tooStrong);
  if (strength > STRONG) notes.push(tooStrong);
  if (distance(measured, incident) < 0.7 * norm(measured))
    notes.push(
      'The data are close to the incident field. If they are the whole pressure, take the incident field away.',
    );
  // Data from within the grid focus there when they are sent back, and their conjugates mostly do not.
  const subset = { frequencies: [lowest], shots: whole.shots };
  const { adjoint } = productsOf(scattering.jacobian(new Float64Array(2 * background.grid.size), subset));
  const data = scattering.measured(subset);
  const conjugates = data.map((value, nth) => (Math.floor(nth / count) % 2 ? -value : value));
  if (norm(await adjoint(conjugates)) > 2 * norm(await adjoint(data)))
    notes.push(
      'The conjugates of the data focus far better in the grid than the data. If their time factor is exp(+iωt), conjugate them.',
    );
  return notes;
}

/** `guess` names the start, and the misfits are over all shots. */
export function verdictOn(guess: string, first: number, last: number, isFalling: boolean): string[] {
  const remedy = `Add a lower frequency, give a start that is within half a cycle, or try the firstGuess "${guess === 'rytov' ? 'traveltime' : 'rytov'}".`;
  const notes: string[] = [];
  if (first > 1 && last > HIGH_MISFIT)
    notes.push(
      `The start fits the data worse than the uniform medium does, by ${percent(first)}, so it may skip cycles. ${remedy}`,
    );
  if (last > 1.01 * first)
    notes.push(
      `The misfit rose from ${percent(first)} to ${percent(last)}. Lower totalVariation, or raise shotsPerStep.`,
    );
  if (isFalling)
    notes.push(`The misfit is ${percent(last)} and still falling. More iterations would sharpen the image.`);
  else if (last > HIGH_MISFIT)
    notes.push(
      `The misfit stays at ${percent(last)}. Unless that is the noise, the model has skipped cycles or cannot match the data. ${remedy} Check that the grid holds the whole scatterer, and the data's units, scale and time factor exp(−iωt).`,
    );
  return notes;
}
