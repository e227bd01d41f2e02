import type { SteadySurvey, WaveformIterate, WaveformSurvey } from '../../../inverse/index.js';
import {
  openSurvey,
  readCheckpoint,
  removeCheckpoint,
  WAVEFORM_CHECKPOINT,
  writeCheckpoint,
} from '../../../inverse/node/index.js';
import { type Model, openField, rangeOf } from '../../../src/datasets/index.js';
import { type IsotropicMedium, speedFactor } from '../../../src/index.js';
import { fingerprintOf, type OutputFiles, withInputFiles, withOutputFiles } from '../../../src/node/index.js';
import { waveformOf } from '../../../waves/index.js';
import { checkSlice, finishPlot, startPlot } from '../../figures.js';
import { warn, withProgress } from '../../progress.js';
import { fileOptionsOf, gridSummary, refuseFlags, report } from '../../report.js';
import { boundsOf } from '../inputs.js';
import { pathsOf, rehearse } from '../outputs.js';
import { inversionFigure } from './figures.js';
import { type Given, planOf, SURVEY_FLAGS, type SurveyFlags } from './methods.js';
import {
  checkNoIterate,
  iteratePath,
  iteratesFolder,
  propertiesOf,
  removeIterates,
  saveMedium,
  saveMisfits,
  savePicks,
} from './outputs.js';

const OF_PICKS = [
  ...['stations', 'sources', 'receivers', 'timeUnit', 'error', 'robust', 'holdBack', 'surface', 'layering'],
  ...['topography', 'mask', 'zeroIsVoid'],
];
/** They change how a result is computed, and not what it is. */
const OF_MACHINE = ['megabytes'];

function fingerprintFor(
  flags: SurveyFlags,
  survey: WaveformSurvey | SteadySurvey,
  { medium, bounds, region }: Given,
): string {
  const chosen = Object.entries(flags).filter(
    ([name]) => SURVEY_FLAGS.includes(name) && !OF_MACHINE.includes(name),
  );
  const { grid, velocity, density, q, absorption } = medium;
  const sampled = [density, q].map((part) => (typeof part === 'object' ? part.values : part));
  const recorded =
    'frequencies' in survey
      ? [survey.frequencies, survey.planeWaves, survey.scattered.re, survey.scattered.im]
      : [survey.data, survey.timeStep, pulseSamples(survey)];
  return fingerprintOf([
    ...[chosen.sort(), bounds, region, survey.sources, survey.receivers, ...recorded],
    ...[gridSummary(grid), velocity, ...sampled, ...Object.values(absorption ?? {})],
  ]);
}

function pulseSamples({ pulse, steps, timeStep }: WaveformSurvey): Float64Array {
  const waveform = waveformOf('The pulse', pulse);
  return new Float64Array(steps).map((_, step) => waveform(step * timeStep));
}

function rangesOf(model: Model<IsotropicMedium>): object {
  const { minVelocity, maxVelocity } = model.medium;
  return {
    velocity: { min: minVelocity / speedFactor(model), max: maxVelocity / speedFactor(model) },
    ...Object.fromEntries(
      propertiesOf(model).map(({ name, values, unit }) => {
        const { min, max } = rangeOf(values);
        return [name, { min, max, ...(unit && { unit }) }];
      }),
    ),
  };
}

export async function runSurvey(flags: SurveyFlags, path: string, out: string): Promise<void> {
  const started = performance.now();
  refuseFlags(flags, OF_PICKS, 'with a survey of waveforms');
  const { survey, model, region, paths, ...read } = await withInputFiles(async (files) => {
    const file = await openSurvey(path, files, { ...fileOptionsOf(flags), model: flags.model });
    const region =
      flags.region === undefined
        ? undefined
        : await openField(flags.region, files.open, file.model.medium.grid, flags.axes);
    return { ...file, region, paths: [...files.paths] };
  });
  const { plot, slice } = flags;
  checkSlice(model.medium.grid, slice);
  const given = { medium: model.medium, bounds: boundsOf(flags, model), region };
  const plan = planOf(flags, survey, given);
  const { checkpoint } = pathsOf(out);
  checkNoIterate(out, paths);
  rehearse(paths, (outputs) => {
    if (plot !== undefined) startPlot(outputs, plot);
    saveMedium(outputs, out, model);
    saveMisfits(outputs, out, []);
    outputs.create(checkpoint);
  });
  const fingerprint = fingerprintFor(flags, survey, given);
  const { state: resume, notes: ofCheckpoint } = await readCheckpoint(
    checkpoint,
    WAVEFORM_CHECKPOINT,
    fingerprint,
  );

  const write = (job: (outputs: OutputFiles) => unknown): Promise<string[]> =>
    withOutputFiles(paths, async (outputs) => void (await job(outputs)));
  const start = await withProgress((progress) => plan.start(progress), 'stages of the start');
  const warned = new Set<string>();
  let isCleared = resume !== undefined;
  const onIterate = async ({ iteration, medium, state, notes = [] }: WaveformIterate): Promise<void> => {
    if (!isCleared) removeIterates(out);
    await write((outputs) => {
      if (!isCleared) saveMedium(outputs, iteratePath(out, 0), { ...model, medium: start.medium });
      saveMedium(outputs, iteratePath(out, iteration), { ...model, medium });
    });
    isCleared = true;
    await writeCheckpoint(checkpoint, WAVEFORM_CHECKPOINT, fingerprint, state);
    // The run may last for hours, so what is wrong with its start is told now.
    for (const note of notes) if (!warned.has(note) && warned.add(note)) warn(note);
  };
  const fit = await withProgress(
    (progress) => plan.invert(start.medium, { ...progress, resume, onIterate }),
    plan.noun,
  );

  const found = { ...model, medium: fit.medium };
  const notes = [
    ...read.notes,
    ...ofCheckpoint,
    ...(resume ? ['The inversion went on from an interrupted run.'] : []),
    ...start.notes,
    ...fit.notes,
  ];
  const files = await withProgress(() =>
    write(async (outputs) => {
      notes.push(...saveMedium(outputs, out, found));
      saveMisfits(outputs, out, fit.misfits);
      if (start.picks) savePicks(outputs, out, start.picks, survey.sources?.length ?? 0);
      if (plot === undefined) return;
      startPlot(outputs, plot);
      await finishPlot(outputs, plot, inversionFigure(path, found, survey, fit.misfits, slice));
    }),
  );
  removeCheckpoint(checkpoint);
  report(flags, {
    survey: path,
    method: plan.method,
    grid: gridSummary(model.medium.grid),
    units: { length: model.lengthUnit ?? null, velocity: model.velocityUnit ?? null, time: 's' },
    ...rangesOf(found),
    startMisfit: fit.misfits[0],
    misfit: fit.misfits.at(-1),
    mediumMisfit: 'mediumMisfit' in fit ? fit.mediumMisfit : undefined,
    iterations: fit.misfits.length - 1,
    iterates: fit.misfits.length > 1 ? iteratesFolder(out) : undefined,
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes: [...new Set(notes)],
  });
}
