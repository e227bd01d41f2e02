import { basename } from 'node:path';
import { firstArrivals, type TraveltimeTable } from '../../eikonal/index.js';
import { type BeamSteadyOptions, type BeamWaveOptions, propagate, steadyField } from '../../hybrid/index.js';
import type { WaveDescription } from '../../src/datasets/index.js';
import { badArgument, type PoolOptions, show } from '../../src/index.js';
import { type OutputFiles, withInputFiles, withOutputFiles } from '../../src/node/index.js';
import { complex, polar } from '../../src/numerics/index.js';
import type { Figure } from '../../src/plots/index.js';
import {
  delayed,
  type Provenance,
  type Signal,
  type SteadyOptions,
  type WaveOptions,
} from '../../waves/index.js';
import { checkSlice, finishPlot, MOST_DRAWN_RECEIVERS, startPlot } from '../figures.js';
import { withProgress } from '../progress.js';
import { gridSummary, refuseFlags, report } from '../report.js';
import { fieldFigure, timeTitle, traceFigure } from './figures.js';
import {
  boundariesOf,
  boxOf,
  checkFlags,
  readInputs,
  usesBeams,
  type WaveFlags,
  type WaveInputs,
} from './inputs.js';
import { pathsOf, startFiles, writeArray, writeTraces } from './outputs.js';
import { isSeaRun, runSea } from './sea.js';
import { runSurvey } from './survey.js';

interface Job {
  readonly flags: WaveFlags;
  readonly inputs: WaveInputs;
  readonly outputs: OutputFiles;
  readonly progress: PoolOptions;
  /** Of the signal's peak. */
  readonly table?: TraveltimeTable;
}

/** What the summary says of a run. */
type Facts = Provenance & Record<string, unknown>;

function sharedOptions({ flags, inputs, progress }: Job): object {
  const { method, backend, precision, threads, time, dt, referenceFrequency, tolerance } = flags;
  return {
    method,
    tolerance,
    box: boxOf(flags, inputs.model.medium.grid.dimensions),
    backend,
    precision,
    threads,
    time,
    timeStep: dt,
    referenceFrequency,
    boundary: boundariesOf(flags.boundary),
    ...progress,
  };
}

function descriptionOf({ model, sources }: WaveInputs, method: string): Omit<WaveDescription, 'content'> {
  return {
    grid: model.medium.grid,
    lengthUnit: model.lengthUnit,
    method,
    sources: sources.length > 0 ? sources : undefined,
  };
}

function overlaysOf({ flags, inputs: { model, sources, receivers = [] }, table }: Job): Partial<Figure> {
  return {
    lengthUnit: model.lengthUnit,
    times: table && { grid: table.grid, sampling: 'node', values: table.values },
    sources: sources.map(({ position }) => position),
    receivers: receivers.length <= MOST_DRAWN_RECEIVERS ? receivers.map(({ position }) => position) : [],
    slice: flags.slice ?? sources[0]?.position,
  };
}

async function inTime(job: Job): Promise<Facts> {
  const { flags, inputs, outputs, table } = job;
  const { model, receivers } = inputs;
  const {
    steps: count,
    snapshots,
    layer,
    referenceVelocity,
    crossover,
    scale,
    reinitialise,
    interval,
    correct,
  } = flags;
  const waves = await propagate(model.medium, {
    ...sharedOptions(job),
    ...{ crossover, scale, reinitialise, interval, correct },
    steps: count,
    snapshots,
    layer,
    referenceVelocity,
    initial: inputs.initial,
    sources: inputs.sources.map(({ position, time }) => ({
      position,
      kind: flags.sourceKind,
      signal: delayed(inputs.signal as Signal, time ?? 0),
    })),
    receivers: receivers?.map(({ position }) => position),
  } as WaveOptions | BeamWaveOptions);
  const { method, grid, time, timeStep, steps, traces, backend, device, notes } = waves;
  const [paths, described, name] = [pathsOf(flags), descriptionOf(inputs, method), basename(inputs.path)];
  if (paths.field !== undefined) {
    const fields = snapshots ? waves.snapshots : [waves];
    const times = snapshots ? fields.map((field) => field.time) : time;
    writeArray(
      outputs,
      paths.field,
      { ...described, content: 'wavefield', times },
      [...(snapshots ? [fields.length] : []), ...grid.shape],
      fields.map(({ pressure }) => pressure),
    );
  }
  if (paths.traces !== undefined)
    writeTraces(outputs, paths.traces, { ...described, content: 'traces', timeStep, receivers }, traces);
  if (flags.plot !== undefined) {
    const shown = waves.snapshots.at(-1) ?? waves;
    await finishPlot(
      outputs,
      flags.plot,
      fieldFigure(timeTitle(name, shown.time), grid, shown.pressure, 'pressure', {
        ...overlaysOf(job),
        boldTime: shown.time,
      }),
    );
  }
  if (flags.plotTraces !== undefined && receivers) {
    const arrivals = table && receivers.map(({ position }) => table.at(position));
    await finishPlot(
      outputs,
      flags.plotTraces,
      traceFigure(
        name,
        receivers.map((receiver) => receiver.name),
        traces,
        timeStep,
        arrivals,
      ),
    );
  }
  const ofBeams = 'beams' in waves && { beams: waves.beams, coupling: waves.coupling };
  return { method, backend, device, time, timeStep, steps, ...ofBeams, notes };
}

async function atFrequency(job: Job, frequency: number): Promise<Facts> {
  const { flags, inputs, outputs } = job;
  const { model, receivers } = inputs;
  const { planeWave, maxIterations, rank, count } = flags;
  for (const { name, position } of receivers ?? []) model.medium.grid.locate(position, `Receiver ${name}`);
  const sources = inputs.sources.map(({ position, time = 0 }) => ({
    position,
    amplitude: polar(1, 2 * Math.PI * frequency * time),
  }));
  const field = await steadyField(model.medium, {
    ...sharedOptions(job),
    frequency,
    sources,
    planeWave,
    maxIterations,
    rank,
    count,
    receivers: usesBeams(flags) ? receivers?.map(({ position }) => position) : undefined,
  } as SteadyOptions | BeamSteadyOptions);
  const { method, grid, pressure, iterations, backend, device, notes } = field;
  const [paths, described] = [pathsOf(flags), { ...descriptionOf(inputs, method), frequency }];
  if (paths.field !== undefined)
    writeArray(outputs, paths.field, { ...described, content: 'wavefield' }, grid.shape, pressure);
  if (paths.traces !== undefined && receivers) {
    const values = receivers.map(({ position }, nth) =>
      'atReceivers' in field
        ? complex(field.atReceivers.re[nth], field.atReceivers.im[nth])
        : field.at(position),
    );
    const [re, im] = (['re', 'im'] as const).map((part) => Float64Array.from(values, (value) => value[part]));
    writeTraces(outputs, paths.traces, { ...described, content: 'traces', receivers }, { re, im });
  }
  if (flags.plot !== undefined)
    await finishPlot(
      outputs,
      flags.plot,
      fieldFigure(
        `${basename(inputs.path)} at ${show(frequency)} Hz`,
        grid,
        pressure.re,
        'real part of the pressure',
        overlaysOf(job),
      ),
    );
  return { method, backend, device, frequency, iterations, notes };
}

function tableOf({ model: { medium }, sources, peakTime }: WaveInputs): TraveltimeTable {
  if (medium.grid.dimensions === 1) throw badArgument('--isochrons needs a model of 2 or 3 axes.');
  return firstArrivals(medium, {
    source: sources.map(({ position, time = 0 }) => ({ position, time: time + peakTime })),
  });
}

export async function run(flags: WaveFlags, path: string): Promise<void> {
  if (flags.survey !== undefined) return runSurvey(flags, path, flags.survey);
  refuseFlags(flags, ['frequencies'], 'without --survey');
  if (isSeaRun(flags, path)) return runSea(flags, path);
  const started = performance.now();
  checkFlags(flags);
  const inputs = await withInputFiles((files) => readInputs(flags, path, files));
  const { model, sources, receivers } = inputs;
  checkSlice(model.medium.grid, flags.slice);
  const table = flags.isochrons ? tableOf(inputs) : undefined;
  let facts: Facts | undefined;
  const isStepped =
    (flags.method ?? (flags.frequency === undefined ? 'pstd' : 'born')) === 'pstd' ||
    (usesBeams(flags) && flags.frequency === undefined);
  const files = await withProgress(
    (progress) =>
      withOutputFiles(inputs.paths, async (outputs) => {
        for (const plot of [flags.plot, flags.plotTraces]) if (plot !== undefined) startPlot(outputs, plot);
        startFiles(outputs, flags);
        const job = { flags, inputs, outputs, progress, table };
        facts = await (flags.frequency === undefined ? inTime(job) : atFrequency(job, flags.frequency));
      }),
    isStepped ? 'steps' : flags.frequency === undefined ? 'frequencies' : usesBeams(flags) ? 'parts' : '%',
  );
  report(flags, {
    model: path,
    grid: gridSummary(model.medium.grid),
    units: { length: model.lengthUnit ?? null, velocity: model.velocityUnit ?? null, time: 's' },
    sources: sources.length,
    receivers: receivers?.length,
    ...facts,
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes: [...inputs.notes, ...(facts?.notes ?? [])],
  });
}
