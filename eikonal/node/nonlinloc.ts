// Does what NonLinLoc's Vel2Grid and Grid2Time do with a control file.
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import {
  angleGrid,
  asSection,
  type Control,
  checkDistinctLabels,
  MODEL_TYPES,
  type ModelJob,
  meanSpeeds,
  modelOf,
  mustOpen,
  type NamedPoint,
  type NonLinLocHeader,
  nonLinLocHeaderText,
  type Opener,
  openDataset,
  type Profile,
  parseNonLinLocHeader,
  type TimeJob,
  windowed,
} from '../../src/datasets/index.js';
import {
  checkMetric,
  type FloatArray,
  Grid,
  type Point,
  RaybeamError,
  show,
  within,
  withinAsync,
} from '../../src/index.js';
import {
  checkPoolOptions,
  type OutputFiles,
  type PoolOptions,
  throwIfCancelled,
} from '../../src/node/index.js';
import { layeredTable } from '../layered/table.js';
import { Survey } from './survey.js';

/** One GTFILES statement, checked and ready to run. */
interface TimePlan {
  readonly job: TimeJob;
  readonly header: NonLinLocHeader;
  readonly grid: Grid;
  readonly sources: readonly Point[];
  readonly from: 'layers' | 'grid';
  /** Each station's times, in order. */
  tables(): AsyncIterable<FloatArray>;
  /** Writes the model's two files under another root. */
  copyModel(root: string): void;
}

export interface NonLinLocResult {
  readonly runs: {
    readonly phase: string;
    readonly from: 'layers' | 'grid';
    readonly shape: readonly number[];
  }[];
  /** The first station's table. */
  readonly first?: { readonly grid: Grid; readonly times: FloatArray; readonly source: NamedPoint };
}

function cellSpeeds(profile: Profile, { shape, origin, spacing }: NonLinLocHeader): number[] {
  const edges = Array.from({ length: shape[2] + 1 }, (_, index) =>
    Number((origin[2] + index * spacing[2]).toFixed(11)),
  );
  const speeds = meanSpeeds(profile, edges);
  const still = speeds.indexOf(0);
  if (still >= 0)
    throw new RaybeamError(
      'invalid-medium',
      `The layers have a speed of 0 between ${show(edges[still])} and ${show(edges[still + 1])} km.`,
    );
  return speeds;
}

function writeLayeredModel(
  { layers, header }: ModelJob,
  phase: 'P' | 'S',
  root: string,
  outputs: OutputFiles,
): void {
  const { unit = 'km/s', fromSpeed = Number } = MODEL_TYPES.get(header.type) ?? {};
  const column = cellSpeeds(layers.profiles[phase], header).map((speed) =>
    fromSpeed(unit === 'm/s' ? 1000 * speed : speed, header.spacing[0]),
  );
  const plane = new Float32Array(header.shape[1] * column.length).map(
    (_, index) => column[index % column.length],
  );
  outputs.create(`${root}.${phase}.mod.buf`);
  for (let x = 0; x < header.shape[0]; x++)
    outputs.append(`${root}.${phase}.mod.buf`, new Uint8Array(plane.buffer));
  outputs.create(`${root}.${phase}.mod.hdr`, nonLinLocHeaderText(header));
}

/** The nodes of the times, and each station on them. In 2-D every station stands on the first column. */
function timeGeometry(
  control: Control,
  { shape, origin, spacing }: NonLinLocHeader,
): { grid: Grid; sources: Point[] } {
  const { dimensions, stations, transform } = control;
  if (dimensions === 2 && shape[0] > 2)
    throw new RaybeamError('invalid-grid', `GRID2D needs a model with nx = 2, but this one has ${shape[0]}.`);
  const used = (list: readonly number[]): number[] => list.slice(3 - dimensions);
  const grid = new Grid({
    shape: used(shape),
    spacing: used(spacing),
    origin: used(origin),
    geographic: transform.kind === 'GLOBAL',
  });
  const sources = stations.map(({ position }) => (dimensions === 2 ? [origin[1], position[2]] : position));
  for (const [index, source] of sources.entries()) grid.locate(source, `Station ${stations[index].name}`);
  return { grid, sources };
}

function planFromLayers(
  control: Control,
  model: ModelJob,
  job: TimeJob,
  outputs: OutputFiles,
  pool: PoolOptions,
): TimePlan {
  const { phase } = job;
  if (phase !== 'P' && phase !== 'S')
    throw new RaybeamError(
      'bad-file',
      `GTFILES asks for the wave type ${show(phase)}, but layers have only P and S.`,
    );
  const { header } = model;
  const profile = model.layers.profiles[phase];
  const { grid, sources } = timeGeometry(control, header);
  cellSpeeds(profile, header);
  if (grid.geographic && grid.end[grid.dimensions - 1] >= (grid.radius ?? 0)) checkMetric(grid);
  async function* tables(): AsyncGenerator<FloatArray> {
    for (const source of sources) {
      // Lets an interrupt in.
      await setImmediate();
      throwIfCancelled(pool.signal);
      yield layeredTable(profile, grid, source);
    }
  }
  return {
    job,
    header,
    grid,
    sources,
    from: 'layers',
    tables,
    copyModel: (root) => writeLayeredModel(model, phase, root, outputs),
  };
}

async function planFromGrid(
  control: Control,
  job: TimeJob,
  open: Opener,
  outputs: OutputFiles,
  pool: PoolOptions,
): Promise<TimePlan> {
  const root = `${job.modelRoot}.${job.phase}.mod`;
  const stored = within(`${root}.hdr`, () => parseNonLinLocHeader(mustOpen(`${root}.hdr`, open)));
  const header = { ...stored, projection: control.transform.header };
  const { grid, sources } = timeGeometry(control, header);
  const whole = await openDataset(`${root}.hdr`, open, { geographic: grid.geographic });
  const cells = grid.dimensions === 2 ? asSection({ ...whole, extruded: whole.shape.length === 3 }) : whole;
  // The times have as many nodes as the model has cells, so its last cells lie beyond them.
  const inside = windowed(
    cells,
    grid.origin.flatMap((start, axis) => [start, grid.end[axis]]),
  );
  const { medium } = await withinAsync(root, () => modelOf(inside, open, {}));
  const survey = new Survey('nonlinloc', medium, { sources, threads: pool.threads, signal: pool.signal });
  async function* tables(): AsyncGenerator<FloatArray> {
    for await (const { solution } of survey.run([], () => true)) if (solution) yield solution.values;
  }
  const copyModel = (otherRoot: string): void => {
    for (const extension of ['buf', 'hdr'])
      outputs.copy(`${otherRoot}.${job.phase}.mod.${extension}`, mustOpen(`${root}.${extension}`, open));
  };
  return { job, header, grid, sources, from: 'grid', tables, copyModel };
}

/** Starts one station's files, and returns what fills them. */
function startStation(
  { angles, dimensions }: Control,
  plan: TimePlan,
  station: NamedPoint,
  outputs: OutputFiles,
): (times: FloatArray) => void {
  const { job, header, grid } = plan;
  const start = (kind: string, type: string): string => {
    const root = `${job.timeRoot}.${job.phase}.${station.name}.${kind}`;
    const shape = dimensions === 2 ? header.shape.with(0, 1) : header.shape;
    outputs.create(`${root}.buf`);
    outputs.create(
      `${root}.hdr`,
      nonLinLocHeaderText({ ...header, shape, type: dimensions === 2 ? `${type}2D` : type, station }),
    );
    return `${root}.buf`;
  };
  const dipOnly = angles === 'ANGLES_INCLINATION';
  const timePath = start('time', 'TIME');
  const anglePath =
    angles === 'ANGLES_NO'
      ? undefined
      : dipOnly
        ? start('inclination', 'INCLINATION')
        : start('angle', 'ANGLE');
  return (times) => {
    outputs.append(timePath, new Uint8Array(times.buffer, times.byteOffset, times.byteLength));
    if (anglePath) outputs.append(anglePath, angleGrid(grid, times, dipOnly));
  };
}

/** Writes into `outputs`, for the caller to commit. */
export async function runControl(
  control: Control,
  open: Opener,
  outputs: OutputFiles,
  pool: PoolOptions,
): Promise<NonLinLocResult> {
  const { model, stations } = control;
  checkPoolOptions(pool);
  checkDistinctLabels(stations);
  const plans: TimePlan[] = [];
  for (const job of control.times) {
    // As in NonLinLoc, a GTFILES that names another model than VGOUT's reads that one.
    const isOther =
      model?.root !== undefined &&
      resolve(model.root) !== resolve(job.modelRoot) &&
      open(`${job.modelRoot}.${job.phase}.mod.hdr`);
    plans.push(
      model && !isOther
        ? planFromLayers(control, model, job, outputs, pool)
        : await planFromGrid(control, job, open, outputs, pool),
    );
  }

  if (model?.root !== undefined)
    for (const phase of model.phases) writeLayeredModel(model, phase, model.root, outputs);
  const fillers = plans.map((plan) => {
    const { modelRoot, timeRoot, phase } = plan.job;
    // Grid2Time leaves a copy of the model beside the times, and NLLoc may read it.
    const isThere =
      outputs.has(`${timeRoot}.${phase}.mod.hdr`) ||
      (plan.from === 'grid' && resolve(modelRoot) === resolve(timeRoot));
    if (!isThere) plan.copyModel(timeRoot);
    return stations.map((station) => startStation(control, plan, station, outputs));
  });

  const total = plans.length * stations.length;
  let first: NonLinLocResult['first'];
  let done = 0;
  for (const [index, plan] of plans.entries()) {
    for await (const times of plan.tables()) {
      first ??= { grid: plan.grid, times, source: { name: stations[0].name, position: plan.sources[0] } };
      fillers[index][done++ % stations.length](times);
      pool.onProgress?.({ done, total });
    }
  }
  return { runs: plans.map(({ job, from, grid }) => ({ phase: job.phase, from, shape: grid.shape })), first };
}
