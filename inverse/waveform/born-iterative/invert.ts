// The Born iterative method (Mojabi and LoVetri 2015, section V): fit the contrasts with the fields held, then solve for the fields.
import {
  addScaled,
  badArgument,
  distance,
  type IsotropicMedium,
  norm,
  RaybeamError,
  show,
} from '../../../src/index.js';
import { fluidOf } from '../../../waves/index.js';
import { resumed, type WaveformFit } from '../iterates.js';
import { checkSteadySurvey, type SteadySurvey } from '../steady-survey.js';
import { bounded, freedomOf, imageOf, startOf, withoutGain } from './contrasts.js';
import { directOf, radiatedPart, strengthsOf } from './direct.js';
import { MOST_SOLVER_STEPS } from './domain.js';
import { densityResolution, fitted } from './fit.js';
import { bandNotes, dataNotes, gridNotes, misfitNotes, placeNotes, skipNotes } from './notes.js';
import { planOf } from './plan.js';
import { Scattering } from './scattering.js';
import { type BornIterationOptions, type Settings, settingsOf } from './settings.js';

export interface BornIterationFit extends WaveformFit {
  /** The medium's, on the nodes. */
  readonly density: Float64Array;
  /** The medium's α₀, on the nodes: a wave loses α₀ω nepers in a unit of length. */
  readonly absorption: Float64Array;
  /** The misfit of `medium`. `misfits` are those of the fitted contrasts, which may have gain. */
  readonly mediumMisfit: number;
}

/** The first fits have too few steps for their misfits to tell that nothing is left to gain. */
const LEAST_ITERATIONS = 4;
/** Of progress in an iteration: half for the fit, and half for the fields. */
const TICKS = 100;
/** A step that raises the misfit is halved so many times before it is given up. */
const MOST_HALVINGS = 3;
/** Of a state's misfit. Another platform may round otherwise. */
const RESUMED_SLACK = 1e-2;

function hasSettled(misfits: readonly number[], { targetMisfit, leastChange }: Settings): boolean {
  const [last, before] = misfits.toReversed();
  return last <= targetMisfit || (misfits.length > LEAST_ITERATIONS && before - last < leastChange * before);
}

function checkResumed(misfits: readonly number[], misfit: number): void {
  const last = misfits[misfits.length - 1];
  if (!(Math.abs(misfit - last) <= RESUMED_SLACK * last))
    throw badArgument(
      `The state to resume from had the misfit ${show(last)}, but has ${show(misfit)} here, so it is of another survey, start or tolerance. Give its medium as the start instead.`,
    );
}

/** Finds the speed, the loss and the density inside the edges of `start` from the fields that they scatter. */
export async function invertByBornIteration(
  start: IsotropicMedium,
  survey: SteadySurvey,
  options: BornIterationOptions = {},
): Promise<BornIterationFit> {
  const [fluid, settings] = [fluidOf('invertByBornIteration', start), settingsOf(options)];
  const checked = checkSteadySurvey(fluid.grid, survey);
  const { frequencies, sources = [], receivers, scattered } = checked;
  const first = startOf(fluid, frequencies.reduce((sum, frequency) => sum + frequency) / frequencies.length);
  const [{ grid }, transducers] = [first, [...sources, ...receivers]];
  const { resume, onIterate, onProgress } = options;
  const notes = [...first.notes, ...gridNotes(fluid, frequencies), ...placeNotes(grid, transducers)];
  let contrasts = resume ? resumed(resume, 'contrasts', 3 * grid.size) : first.contrasts;
  const misfits = resume ? Array.from(resumed(resume, 'misfits')) : [];

  const plan = planOf(grid, first.speed, checked, settings);
  const free = freedomOf(grid, transducers, settings.holdDensity);
  const measured = new Float64Array(2 * scattered.re.length).map(
    (_, at) => (at % 2 ? scattered.im : scattered.re)[at >> 1],
  );
  const [direct, strengths] = [directOf(plan), strengthsOf(plan, first)];
  const data = radiatedPart(measured, direct, strengths, receivers.length);
  const scattering = new Scattering(plan, strengths, options);
  const total = TICKS * settings.steps.length;
  const reporter =
    (from: number) =>
    (share: number): void =>
      onProgress?.({ done: Math.floor(TICKS * (from + share / 2)), total });
  /** Undefined if the fields do not converge. */
  const predict = async (
    values: Float64Array,
    onShare?: (share: number) => void,
  ): Promise<Float64Array | undefined> =>
    (await scattering.solve(values, onShare)).every(({ converged }) => converged)
      ? scattering.forward(values)
      : undefined;
  const misfitOf = (predicted?: Float64Array): number =>
    predicted ? distance(predicted, data) / norm(measured) : Number.POSITIVE_INFINITY;

  try {
    onProgress?.({ done: 0, total });
    await scattering.tabulate();
    notes.push(...(await dataNotes(scattering, measured, direct, free)));
    const ofStart = await predict(first.contrasts);
    if (!ofStart)
      throw new RaybeamError(
        'not-converged',
        `The fields in the start did not converge in ${MOST_SOLVER_STEPS} steps. Start from weaker contrasts, or give a larger tolerance.`,
      );
    if (resume) checkResumed(misfits, misfitOf(await predict(contrasts)));
    notes.push(...skipNotes(frequencies, data, ofStart, direct));
    misfits[0] = misfitOf(ofStart);

    let refused: number | undefined;
    while (misfits.length <= settings.steps.length && !hasSettled(misfits, settings)) {
      const [iteration, before] = [misfits.length, misfits[misfits.length - 1]];
      const next = bounded(
        await fitted(
          scattering,
          data,
          first.contrasts,
          free,
          settings.steps[iteration - 1],
          reporter(iteration - 1),
        ),
        free,
      );
      const ofWholeStep = misfitOf(await predict(next, reporter(iteration - 0.5)));
      let misfit = ofWholeStep;
      for (let halvings = 0; halvings < MOST_HALVINGS && !(misfit < before); halvings++) {
        next.set(next.map((value, at) => (value + contrasts[at]) / 2));
        misfit = misfitOf(await predict(next));
      }
      if (!(misfit < before)) {
        refused = ofWholeStep;
        break;
      }
      contrasts = next;
      misfits.push(misfit);
      await onIterate?.({
        iteration,
        medium: imageOf(first, withoutGain(grid, contrasts, free)).medium,
        misfit,
        state: { contrasts: contrasts.slice(), misfits: Float64Array.from(misfits) },
      });
    }
    const passive = withoutGain(grid, contrasts, free);
    const mediumMisfit = misfitOf(await predict(passive));
    const isCutShort = refused === undefined && settings.leastChange > 0 && !hasSettled(misfits, settings);
    notes.push(...misfitNotes({ misfits, mediumMisfit, refused, isCutShort }));
    const [change, steps] = [
      addScaled(contrasts.slice(), -1, first.contrasts),
      settings.steps[misfits.length - 2] ?? Math.max(...settings.steps),
    ];
    if (!settings.holdDensity)
      notes.push(...(await bandNotes(frequencies, () => densityResolution(scattering, change, free, steps))));
    onProgress?.({ done: total, total });
    return { ...imageOf(first, passive), misfits, mediumMisfit, notes };
  } finally {
    await scattering.close();
  }
}
