// What `rays` and `arrivals` share in writing: paths as text, and the run round a job.
import { type Ray, rayRecord } from '../../rays/index.js';
import { checkExtension, csvText, rayHeader, rayText } from '../../src/datasets/index.js';
import { axisNames, badArgument, mediumToData, RADIANS_PER_DEGREE } from '../../src/index.js';
import {
  checkPoolOptions,
  type OutputFiles,
  type PoolOptions,
  withOutputFiles,
} from '../../src/node/index.js';
import type { Figure } from '../../src/plots/index.js';
import { finishPlot, startPlot } from '../figures.js';
import { withProgress } from '../progress.js';
import { gridSummary, report, type Summary } from '../report.js';
import type { RayFlags, RayInputs } from './inputs.js';

/** Adds rays to a file. `labels` name the source and any receiver, and `number` is a ray's place in its list. */
export type PathWriter = (labels: readonly string[], ray: Ray, number: number) => void;

/** Bellhop's header counts the rays of each source. */
export function startPaths(
  outputs: Pick<OutputFiles, 'create' | 'append' | 'appendAll'>,
  path: string,
  inputs: RayInputs,
  kind: 'fan' | 'arrivals',
  raysForSource: number,
): PathWriter {
  const { grid } = inputs.medium;
  if (checkExtension(path, ['.csv', '.ray']) === '.csv') {
    const isFan = kind === 'fan';
    const place = `time,${axisNames(grid.dimensions)}`;
    outputs.create(
      path,
      `${isFan ? `source,ray,${place}` : `source,receiver,${place},arrival`},takeoff,azimuth,end\n`,
    );
    return (labels, { path: points = [], times = [], takeoff, azimuth, end }, number) => {
      const head = labels.map(csvText);
      const tail = [takeoff / RADIANS_PER_DEGREE, azimuth / RADIANS_PER_DEGREE, end];
      if (isFan) head.push(String(number));
      else tail.unshift(number);
      outputs.appendAll(
        path,
        points.map((point, index) => `${head},${times[index]},${point},${tail}\n`),
      );
    };
  }
  if (grid.dimensions === 3 || grid.geographic)
    throw badArgument(`${path}: A .ray file is for a flat 2-D model. Write a .csv.`);
  const {
    title = inputs.path,
    frequency = 0,
    top = grid.origin[1],
    bottom = grid.end[1],
  } = inputs.environment ?? {};
  outputs.create(
    path,
    rayHeader({ title, frequency, top, bottom, sources: inputs.sources.length, raysForSource }),
  );
  return (_labels, ray) => outputs.append(path, rayText(rayRecord(ray)));
}

export interface Outcome {
  /** For the summary. */
  readonly facts: object;
  figure(): Figure | Promise<Figure>;
}

export function reportRays(
  flags: RayFlags,
  { path, model, sources, notes }: RayInputs,
  facts: object,
  ending: Summary,
): void {
  report(flags, {
    model: path,
    medium: model.medium.kind,
    grid: gridSummary(model.medium.grid),
    units: { length: model.lengthUnit ?? null, velocity: model.velocityUnit ?? null, time: 's' },
    sources: sources.length,
    ...facts,
    seconds: Math.round(performance.now()) / 1000,
    ...ending,
    notes: [...notes, ...ending.notes],
  });
}

/** Runs a job with its outputs as drafts, draws its figure if one is wanted, and prints the summary. */
export async function runAndReport(
  flags: RayFlags,
  inputs: RayInputs,
  job: (outputs: OutputFiles, pool: PoolOptions) => Promise<Outcome>,
): Promise<void> {
  const { plot, threads } = flags;
  checkPoolOptions({ threads });
  let facts: object = {};
  const files = await withProgress(
    (progress) =>
      withOutputFiles(inputs.paths, async (outputs) => {
        if (plot !== undefined) startPlot(outputs, plot);
        const outcome = await job(outputs, { threads, ...progress });
        facts = outcome.facts;
        if (plot !== undefined) await finishPlot(outputs, plot, await outcome.figure());
      }),
    'parts',
  );
  reportRays(flags, inputs, facts, { files, notes: [] });
}

/** What decides the arrivals, whatever the files that it came from are called. */
export function decidingInputs({ medium, model, sources, receivers, environment }: RayInputs): object {
  const { lengthUnit, projection } = model;
  return { medium: mediumToData(medium), lengthUnit, projection, sources, receivers, environment };
}
