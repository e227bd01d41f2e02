import { basename } from 'node:path';
import { type ReconstructionMethod, type ReconstructOptions, reconstruct } from '../inverse/index.js';
import {
  checkExtension,
  isContainerPath,
  openTraces,
  openWaveModel,
  rangeOf,
} from '../src/datasets/index.js';
import { badArgument, checkPositive, show } from '../src/index.js';
import { type InputFiles, readPointsFor, withInputFiles, withOutputFiles } from '../src/node/index.js';
import type { Backend } from '../waves/index.js';
import { checkSlice, fewStations, finishPlot, startPlot } from './figures.js';
import { withProgress } from './progress.js';
import { fileOptionsOf, gridSummary, refuseFlags, report, type SharedFlags } from './report.js';
import { fieldFigure, traceFigure } from './wave/figures.js';
import { cornersOf } from './wave/inputs.js';
import { writeArray } from './wave/outputs.js';

interface MethodFlags {
  iterations?: number;
  backend?: Backend;
  threads?: number;
  /** The two ends of each axis in turn. */
  region?: number[];
  /** A file of points. */
  outline?: string;
  form?: string;
  domain?: string;
  nonNegative?: boolean;
  tau?: number;
}

interface ReconstructFlags extends SharedFlags, MethodFlags {
  data: string;
  out: string;
  sensors?: string;
  dt?: number;
  dataVariable?: string;
  transposed?: boolean;
  method: ReconstructionMethod;
  smooth?: number | number[];
  plotTraces?: string;
  slice?: number[];
}

type OwnFlag = keyof MethodFlags;

/** The flags that each method takes, which have the names of its options. */
const OWN_FLAGS: Record<ReconstructionMethod, readonly OwnFlag[]> = {
  'time-reversal': ['backend', 'threads'],
  'hamilton-green': ['iterations', 'threads', 'region'],
  neumann: ['iterations', 'backend', 'threads', 'outline', 'form'],
  curvelet: ['iterations', 'backend', 'threads', 'domain', 'nonNegative', 'tau'],
  fft: [],
};

async function readInputs(flags: ReconstructFlags, path: string, files: InputFiles) {
  // With a model that is one array, --variable can only mean the data's.
  const isForData = flags.dataVariable === undefined && isContainerPath(flags.data) && !isContainerPath(path);
  const ofModel = fileOptionsOf(isForData ? { ...flags, variable: undefined } : flags);
  const model = await openWaveModel(path, files.open, ofModel, { smooth: flags.smooth });
  const list =
    flags.sensors === undefined ? undefined : await readPointsFor(model, flags.sensors, files, false);
  const stored = await openTraces(flags.data, files.open, {
    count: list?.points.length,
    variable: isForData ? flags.variable : flags.dataVariable,
    transposed: flags.transposed,
  });
  const [sensors, timeStep] = [list?.points ?? stored.sensors, flags.dt ?? stored.timeStep];
  if (!sensors) throw badArgument(`${flags.data} does not say where its sensors are. Give --sensors.`);
  if (timeStep === undefined)
    throw badArgument(`${flags.data} does not say how far apart its samples are. Give --dt.`);
  checkPositive('--dt', timeStep);
  const notes = [
    ...model.notes,
    ...(list?.notes ?? []).map((note) => `${flags.sensors}: ${note}`),
    ...stored.notes.map((note) => `${flags.data}: ${note}`),
  ];
  if (Math.abs((stored.timeStep ?? timeStep) / timeStep - 1) > 1e-6)
    notes.push(
      `${flags.data} says that its samples are ${show(stored.timeStep)} apart. --dt overrides that.`,
    );
  const corners =
    flags.outline === undefined ? undefined : await readPointsFor(model, flags.outline, files, false);
  const outline = corners?.points.map(({ position }) => position);
  return { model, sensors, timeStep, outline, data: stored.traces, notes, paths: files.paths };
}

export async function run(flags: ReconstructFlags, path: string): Promise<void> {
  const started = performance.now();
  const { method, out, plot, plotTraces, slice } = flags;
  checkExtension(out, ['.npy']);
  const others = Object.values(OWN_FLAGS)
    .flat()
    .filter((name) => !OWN_FLAGS[method].includes(name));
  refuseFlags(flags, others, `with --method ${method}`);
  if (plot === undefined) refuseFlags(flags, ['slice'], 'without --plot');
  const { model, sensors, timeStep, outline, data, notes, paths } = await withInputFiles((files) =>
    readInputs(flags, path, files),
  );
  const { medium, lengthUnit } = model;
  checkSlice(medium.grid, slice);
  const positions = sensors.map(({ position }) => position);

  const region = flags.region && cornersOf('--region', flags.region, medium.grid.dimensions);
  const given = { ...flags, outline, region };

  let facts = {};
  const files = await withProgress(
    (progress) =>
      withOutputFiles(paths, async (outputs) => {
        for (const own of [plot, plotTraces]) if (own !== undefined) startPlot(outputs, own);
        for (const own of [`${out}.json`, out]) outputs.create(own);
        const options = Object.fromEntries(OWN_FLAGS[method].map((name) => [name, given[name]]));
        const { grid, pressure, ...result } = await reconstruct(medium, {
          method,
          sensors: positions,
          timeStep,
          data,
          ...options,
          ...(method !== 'fft' && progress),
        } as ReconstructOptions);
        const image = Float32Array.from(pressure);
        writeArray(outputs, out, { content: 'wavefield', grid, lengthUnit, method, times: 0 }, grid.shape, [
          image,
        ]);
        notes.push(...result.notes);
        facts = { iterations: result.iterations, residual: result.residual, pressure: rangeOf(image) };
        const receivers = fewStations(positions);
        const name = basename(flags.data);
        if (plot !== undefined)
          await finishPlot(
            outputs,
            plot,
            fieldFigure(`${name}, by ${method}`, grid, image, 'initial pressure', {
              lengthUnit,
              receivers,
              slice,
            }),
          );
        if (plotTraces !== undefined)
          await finishPlot(
            outputs,
            plotTraces,
            traceFigure(
              name,
              sensors.map((sensor) => sensor.name),
              data,
              timeStep,
            ),
          );
      }),
    method === 'time-reversal' ? 'steps' : 'parts',
  );
  report(flags, {
    model: path,
    grid: gridSummary(medium.grid),
    units: { length: lengthUnit ?? null, velocity: model.velocityUnit ?? null, time: 's' },
    method,
    sensors: sensors.length,
    samples: data[0].length,
    timeStep,
    ...facts,
    seconds: Math.round(performance.now() - started) / 1000,
    files,
    notes,
  });
}
