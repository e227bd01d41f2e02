import { parse } from 'node:path';
import { type FitPicksOptions, fitPicks, type Picks } from '../../inverse/index.js';
import {
  PICK_CHECKPOINT,
  readCheckpoint,
  removeCheckpoint,
  writeCheckpoint,
} from '../../inverse/node/index.js';
import { checkExtension, extensionOf, rangeOf } from '../../src/datasets/index.js';
import { checkPositive, convertTime, median, speedFactor } from '../../src/index.js';
import { DATASET_EXTENSIONS, fingerprintOf, withInputFiles, withOutputFiles } from '../../src/node/index.js';
import { checkSlice, finishPlot, startPlot } from '../figures.js';
import { withProgress } from '../progress.js';
import { gridSummary, refuseFlags, report } from '../report.js';
import { fitFigure } from './figures.js';
import { boundsOf, type Inputs, type InvertFlags, readInputs } from './inputs.js';
import { inPickUnit, type Outcome, pathsOf, rehearse, startOutputs } from './outputs.js';
import { runSurvey } from './survey/command.js';
import { SURVEY_FLAGS } from './survey/methods.js';

/** The flags are in the picks' unit of time. */
function jobOf(flags: InvertFlags, { file, start }: Inputs): { picks: Picks; options: FitPicksOptions } {
  const { error, robust, layering, holdBack } = flags;
  const errors =
    error === undefined
      ? file.picks.errors
      : convertTime(checkPositive('--error', error), file.timeUnit ?? 's', 's');
  return {
    picks: { ...file.picks, errors },
    options: { robust, layering, holdBack, ...boundsOf(flags, start) },
  };
}

function summaryOf({ model, file, fit }: Outcome): object {
  const { grid, velocity } = model.medium;
  const factor = speedFactor(model);
  const covered = velocity.filter((speed, node) => speed > 0 && fit.coverage[node] > 0);
  const { min, max } = rangeOf(covered);
  return {
    count: fit.times.length,
    stations: file.names.length,
    grid: gridSummary(grid),
    units: {
      length: model.lengthUnit ?? null,
      velocity: model.velocityUnit ?? null,
      time: file.timeUnit ?? null,
    },
    velocity: { min: min / factor, max: max / factor },
    covered: covered.length / velocity.filter((speed) => speed > 0).length,
    startRms: inPickUnit(file, fit.startRms),
    rms: inPickUnit(file, fit.rms),
    heldBackRms: fit.heldBackRms && inPickUnit(file, fit.heldBackRms),
    error: inPickUnit(file, median(fit.errors)),
    chi: fit.chi,
    outliers: fit.outliers,
    weight: Number.isFinite(fit.weight) ? fit.weight : undefined,
    iterations: fit.iterations,
  };
}

export async function run(flags: InvertFlags, path: string): Promise<void> {
  const started = performance.now();
  const { out = `${parse(path).name}.model.npy`, plot, slice, threads } = flags;
  checkExtension(out, DATASET_EXTENSIONS);
  if (plot === undefined) refuseFlags(flags, ['slice'], 'without --plot');
  if (extensionOf(path) === '.json') return runSurvey(flags, path, out);
  refuseFlags(flags, SURVEY_FLAGS, 'with picks');
  const { paths, ...inputs } = await withInputFiles(async (files) => ({
    ...(await readInputs(flags, path, files)),
    paths: files.paths,
  }));
  const { file, start } = inputs;
  const { grid, velocity, topography } = start.medium;
  checkSlice(grid, slice);
  const { picks, options } = jobOf(flags, inputs);
  const { checkpoint } = pathsOf(out);
  rehearse(paths, (outputs) => {
    if (plot !== undefined) startPlot(outputs, plot);
    startOutputs(outputs, out, start);
    outputs.create(checkpoint);
  });

  const fingerprint = fingerprintOf([
    ...Object.values(picks),
    options,
    gridSummary(grid),
    velocity,
    topography,
  ]);
  const { state: resume, notes: ofCheckpoint } = await readCheckpoint(
    checkpoint,
    PICK_CHECKPOINT,
    fingerprint,
  );
  const notes = [...start.notes, ...file.notes, ...ofCheckpoint];
  if (resume) notes.push(`The fit went on after stage ${resume.stages.length} of an interrupted run.`);
  const fit = await withProgress(
    (progress) =>
      fitPicks(picks, {
        ...options,
        ...progress,
        start: start.medium,
        threads,
        resume,
        onStage: (state) => writeCheckpoint(checkpoint, PICK_CHECKPOINT, fingerprint, state),
      }),
    'stages',
  );

  const outcome = { model: { ...start, medium: fit.medium }, file, fit };
  const files = await withProgress(() =>
    withOutputFiles(paths, async (outputs) => {
      const written = startOutputs(outputs, out, outcome.model);
      written.finish(outcome);
      notes.push(...fit.notes, ...written.notes);
      if (plot === undefined) return;
      startPlot(outputs, plot);
      await finishPlot(outputs, plot, fitFigure(path, outcome, slice));
    }),
  );
  removeCheckpoint(checkpoint);
  report(flags, {
    picks: path,
    ...summaryOf(outcome),
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes,
  });
}
