// What `rays` and `arrivals` read: a model with its points, or a Bellhop environment, which has both.

import {
  BELLHOP_BOUNCES,
  bellhopRun,
  checkPlace,
  type Integrator,
  type RayMedium,
  type TracingOptions,
} from '../../rays/index.js';
import {
  type Environment,
  extensionOf,
  FILE_OPTIONS,
  type NamedPoint,
  OBSTACLE_OPTIONS,
  openRayModel,
  type RayModel,
  type RayModelOptions,
  readEnvironment,
} from '../../src/datasets/index.js';
import { badArgument, RADIANS_PER_DEGREE, show, within } from '../../src/index.js';
import { type InputFiles, readPointsFor, withInputFiles } from '../../src/node/index.js';
import { checkSlice } from '../figures.js';
import type { JobFlags } from '../jobs.js';
import { fileOptionsOf, refuseFlags } from '../report.js';

export interface RayFlags extends JobFlags, RayModelOptions {
  source?: number[][];
  sources?: string;
  receivers?: string;
  out?: string;
  angles?: number[];
  count?: number;
  code?: string[];
  wave?: string;
  mode?: string;
  bounces?: number;
  maxTime?: number;
  weakest?: number;
  tolerance?: number;
  integrator?: Integrator;
  slice?: number[];
  depth?: number;
  distance?: number[];
}

export interface RayInputs {
  readonly path: string;
  readonly model: RayModel;
  readonly medium: RayMedium;
  readonly sources: readonly NamedPoint[];
  readonly receivers?: readonly NamedPoint[];
  readonly environment?: Environment;
  /** An environment's launch angles, from +z in radians. */
  readonly angles?: readonly number[];
  /** What the flags say of every ray. */
  readonly tracing: Omit<TracingOptions, 'source'>;
  /** Results add their own. */
  readonly notes: Set<string>;
  readonly paths: Iterable<string>;
}

export function inRadians(degrees: readonly number[]): number[] {
  return degrees.map((angle) => angle * RADIANS_PER_DEGREE);
}

export function inParts<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, part) =>
    items.slice(part * size, (part + 1) * size),
  );
}

function numbered(points: readonly (readonly number[])[]): NamedPoint[] {
  return points.map((position, index) => ({ name: String(index), position }));
}

type Described = Pick<RayInputs, 'model' | 'environment' | 'angles' | 'receivers'> & {
  sources?: NamedPoint[];
};

async function describedBy(flags: RayFlags, path: string, { open }: InputFiles): Promise<Described> {
  const { topography, mask, zeroIsVoid, smooth } = flags;
  if (extensionOf(path) !== '.env')
    return {
      model: await openRayModel(path, open, fileOptionsOf(flags), { topography, mask, zeroIsVoid, smooth }),
    };
  refuseFlags(flags, [...FILE_OPTIONS, ...OBSTACLE_OPTIONS, 'smooth'], 'to a Bellhop environment');
  const environment = within(path, () => readEnvironment(path, open));
  const { medium, sources, receivers, angles, notes } = within(path, () => bellhopRun(environment));
  return {
    model: { medium, lengthUnit: 'm', velocityUnit: 'm/s', notes },
    environment,
    angles,
    sources: numbered(sources),
    receivers: numbered(receivers),
  };
}

export function readRayInputs(flags: RayFlags, path: string): Promise<RayInputs> {
  if (flags.source && flags.sources !== undefined)
    throw badArgument('Give either --source or --sources, not both.');
  if (flags.plot === undefined) refuseFlags(flags, ['slice'], 'without --plot');
  return withInputFiles(async (files) => {
    const described = await describedBy(flags, path, files);
    const { model, environment } = described;
    const { medium } = model;
    const notes = new Set(model.notes);
    const pointsIn = async (file: string | undefined, noun: string): Promise<NamedPoint[] | undefined> => {
      if (file === undefined) return undefined;
      const { points, notes: more } = await readPointsFor(model, file, files, false);
      for (const note of more) notes.add(`${file}: ${note}`);
      for (const { name, position } of points)
        within(file, () => checkPlace(medium, position, `${noun} ${show(name)}`));
      return points;
    };
    const sources =
      (flags.source && numbered(flags.source)) ??
      (await pointsIn(flags.sources, 'Source')) ??
      described.sources;
    if (!sources)
      throw badArgument(
        'Give the sources with --source X,Z or --sources FILE. In a 1-D Earth, give --depth and --distance.',
      );
    for (const { name, position } of sources) checkPlace(medium, position, `Source ${name}`);
    checkSlice(medium.grid, flags.slice);
    const { wave = flags.mode, maxTime, weakest, tolerance, integrator, code } = flags;
    const bounces = flags.bounces ?? (environment && !code ? BELLHOP_BOUNCES : undefined);
    const receivers = (await pointsIn(flags.receivers, 'Receiver')) ?? described.receivers;
    return {
      ...described,
      path,
      medium,
      sources,
      receivers,
      tracing: { wave, bounces, maxTime, weakest, tolerance, integrator },
      notes,
      paths: files.paths,
    };
  });
}

/** An environment's results go beside it, as Bellhop's do. */
export function outputPath({ out }: RayFlags, { path, environment }: RayInputs, extension: string): string {
  if (out === undefined && !environment) throw badArgument('Name the output with --out.');
  return out ?? path.slice(0, -4) + extension;
}
