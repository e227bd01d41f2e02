// raybeam wave --survey: each source fires alone, and the data are written with the file that raybeam invert reads.
import { basename, dirname, relative } from 'node:path';
import {
  checkExtension,
  jsonLines,
  type Model,
  npyHeader,
  type StoredPulse,
  type StoredSurvey,
  surveyText,
} from '../../src/datasets/index.js';
import {
  badArgument,
  type IsotropicMedium,
  isotropic,
  type Point,
  type PoolOptions,
  speedFactor,
} from '../../src/index.js';
import { type OutputFiles, withInputFiles, withOutputFiles } from '../../src/node/index.js';
import {
  type Fluid,
  fluidOf,
  onEdges,
  propagate,
  type SampledSignal,
  type Signal,
  type SteadyMethod,
  steadyField,
} from '../../waves/index.js';
import { withProgress } from '../progress.js';
import { gridSummary, refuseFlags, report } from '../report.js';
import {
  boundariesOf,
  checkFlags,
  readInputs,
  usesBeams,
  type WaveFlags,
  type WaveInputs,
} from './inputs.js';
import { appendValues } from './outputs.js';

interface Recorded {
  readonly fields: Partial<StoredSurvey>;
  readonly notes: readonly string[];
}

const positionsOf = (points: WaveInputs['receivers'] = []): Point[] => points.map(({ position }) => position);

/** The uniform medium that the model has on its edges. */
function backgroundOf({ grid, speed, density, absorption }: Fluid): Parameters<typeof isotropic>[0] {
  return {
    grid,
    velocity: onEdges(grid, speed).mean,
    density: density === 1 ? undefined : onEdges(grid, density).mean,
    absorption: absorption && { ...absorption, coefficient: onEdges(grid, absorption.coefficient).mean },
  };
}

function backgroundText(model: Model<IsotropicMedium>): string {
  const { grid, velocity, ...rest } = backgroundOf(fluidOf('wave', model.medium));
  const { lengthUnit, velocityUnit } = model;
  return jsonLines({
    version: 1,
    grid: gridSummary(grid),
    lengthUnit,
    velocityUnit,
    velocity: Number(velocity) / speedFactor(model),
    ...rest,
  });
}

function solverOptions(
  { backend, precision, threads, referenceFrequency, boundary }: WaveFlags,
  { signal }: PoolOptions,
): object {
  return { backend, precision, threads, referenceFrequency, boundary: boundariesOf(boundary), signal };
}

function storedPulse({ ricker }: WaveFlags, signal: Signal): StoredPulse {
  if (ricker !== undefined) return { ricker };
  return {
    values: Array.from((signal as SampledSignal).values),
    interval: (signal as SampledSignal).interval,
  };
}

async function inTime(
  flags: WaveFlags,
  inputs: WaveInputs,
  outputs: OutputFiles,
  progress: PoolOptions,
): Promise<Recorded> {
  const { time, steps, dt, layer, referenceVelocity } = flags;
  const [sources, receivers, signal] = [
    positionsOf(inputs.sources),
    positionsOf(inputs.receivers),
    inputs.signal as Signal,
  ];
  const notes = new Set<string>();
  let clock = {};
  for (const [nth, position] of sources.entries()) inputs.model.medium.grid.locate(position, `Source ${nth}`);
  for (const [done, position] of sources.entries()) {
    progress.onProgress?.({ done, total: sources.length });
    const waves = await propagate(inputs.model.medium, {
      ...solverOptions(flags, progress),
      ...{ time, steps, timeStep: dt, layer, referenceVelocity, receivers },
      sources: [{ position, signal }],
    });
    if (done === 0)
      outputs.append(
        flags.out,
        npyHeader([sources.length, receivers.length, waves.steps], flags.precision ?? 'float32'),
      );
    for (const trace of waves.traces) appendValues(outputs, flags.out, trace);
    for (const note of waves.notes) notes.add(note);
    clock = { timeStep: waves.timeStep, steps: waves.steps };
  }
  return { fields: { pulse: storedPulse(flags, signal), ...clock }, notes: [...notes] };
}

/** The flag has the parts of one direction after another. */
function directionsOf(parts: readonly number[], dimensions: number): Point[] {
  if (parts.length % dimensions !== 0)
    throw badArgument(`Each --plane-wave takes ${dimensions} numbers, but there are ${parts.length} in all.`);
  return Array.from({ length: parts.length / dimensions }, (_, nth) =>
    parts.slice(nth * dimensions, (nth + 1) * dimensions),
  );
}

async function atFrequencies(
  flags: WaveFlags,
  inputs: WaveInputs,
  outputs: OutputFiles,
  progress: PoolOptions,
): Promise<Recorded> {
  const [{ medium }, receivers] = [inputs.model, positionsOf(inputs.receivers)];
  const { tolerance, maxIterations, rank, time, dt } = flags;
  const frequencies = flags.frequencies ?? [flags.frequency as number];
  const planeWaves = flags.planeWave && directionsOf(flags.planeWave, medium.grid.dimensions);
  const shots =
    planeWaves?.map((planeWave) => ({ planeWave })) ??
    inputs.sources.map(({ position }) => ({ sources: [{ position }] }));
  const background = isotropic(backgroundOf(fluidOf('wave', medium)));
  const notes = new Set<string>();
  for (const [nth, point] of [...receivers, ...positionsOf(inputs.sources)].entries())
    medium.grid.locate(
      point,
      nth < receivers.length ? `Receiver ${nth}` : `Source ${nth - receivers.length}`,
    );
  outputs.append(flags.out, npyHeader([frequencies.length, shots.length, receivers.length], 'complex128'));
  const jobs = frequencies.flatMap((frequency) => shots.map((shot) => ({ frequency, ...shot })));
  for (const [done, job] of jobs.entries()) {
    progress.onProgress?.({ done, total: jobs.length });
    const options = {
      ...solverOptions(flags, progress),
      ...job,
      tolerance,
      maxIterations,
      rank,
      time,
      timeStep: dt,
    };
    const whole = await steadyField(medium, { ...options, method: flags.method as SteadyMethod | undefined });
    // The same method, so that its errors near the source cancel.
    const incident = await steadyField(background, { ...options, method: whole.method });
    const scattered = receivers.flatMap((point) => {
      const [total, own] = [whole.at(point), incident.at(point)];
      return [total.re - own.re, total.im - own.im];
    });
    appendValues(outputs, flags.out, Float64Array.from(scattered));
    for (const note of whole.notes) notes.add(note);
  }
  return { fields: { frequencies, planeWaves }, notes: [...notes] };
}

function checkSurveyFlags(flags: WaveFlags): void {
  const ofOneShot = [
    'initial',
    'field',
    'snapshots',
    'sourceKind',
    'plot',
    'plotTraces',
    'isochrons',
    'slice',
  ];
  refuseFlags(flags, ofOneShot, 'with --survey');
  if (usesBeams(flags)) throw badArgument(`--survey takes the methods on a grid, and not ${flags.method}.`);
  checkFlags({ ...flags, frequency: flags.frequencies?.[0] ?? flags.frequency });
  if ((flags.frequencies ?? flags.frequency) === undefined && (flags.method ?? 'pstd') !== 'pstd')
    throw badArgument(`--method ${flags.method} makes a survey at single frequencies. Give --frequencies.`);
  if (
    flags.receivers === undefined ||
    ((flags.source ?? flags.sources) === undefined) === (flags.planeWave === undefined)
  )
    throw badArgument('A survey needs --receivers, and either sources or plane waves.');
  checkExtension(flags.out, ['.npy']);
}

export async function runSurvey(flags: WaveFlags, path: string, surveyPath: string): Promise<void> {
  const started = performance.now();
  checkSurveyFlags(flags);
  checkExtension(surveyPath, ['.json']);
  const inputs = await withInputFiles((files) => readInputs(flags, path, files));
  const { model, sources, receivers } = inputs;
  if (sources.some(({ time }) => time))
    throw badArgument("A survey's sources each fire at time 0. Leave out their times.");
  const startPath = `${surveyPath.slice(0, -'.json'.length)}.start.json`;
  const isSteady = (flags.frequencies ?? flags.frequency) !== undefined;
  const notes = [...inputs.notes];
  const files = await withProgress(
    (progress) =>
      withOutputFiles(inputs.paths, async (outputs) => {
        for (const own of [flags.out, surveyPath]) outputs.create(own);
        outputs.create(startPath, backgroundText(model));
        const recorded = await (isSteady ? atFrequencies : inTime)(flags, inputs, outputs, progress);
        notes.push(...recorded.notes);
        const survey = {
          lengthUnit: model.lengthUnit,
          model: basename(startPath),
          data: relative(dirname(surveyPath), flags.out),
          ...recorded.fields,
          sources: sources.length > 0 ? positionsOf(sources) : undefined,
          receivers: positionsOf(receivers),
        };
        outputs.append(surveyPath, surveyText(survey as StoredSurvey));
      }),
    'shots',
  );
  report(flags, {
    model: path,
    grid: gridSummary(model.medium.grid),
    sources: sources.length,
    receivers: receivers?.length,
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes,
  });
}
