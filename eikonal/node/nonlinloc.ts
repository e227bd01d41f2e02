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
  chunksOf,
  fillSlot,
  fingerprintOf,
  Job,
  type JobSlot,
  type Placed,
  type PoolOptions,
  throwIfCancelled,
  type Work,
} from '../../src/node/index.js';
import { layeredTable } from '../layered/table.js';
import { Survey } from './survey.js';

interface StationRequest {
  readonly source: number;
  readonly slot?: JobSlot;
  /** Whether the times are needed after they are written. */
  readonly keep: boolean;
}

interface StationTable {
  readonly source: number;
  readonly placed: readonly Placed[];
  readonly times?: FloatArray;
}

/** One GTFILES statement, checked and ready to run. */
interface TimePlan {
  readonly job: TimeJob;
  readonly header: NonLinLocHeader;
  readonly grid: Grid;
  readonly sources: readonly Point[];
  readonly from: 'layers' | 'grid';
  /** What decides the times, beside the stations. */
  inputs(): unknown;
  /** Writes these stations' times into their slots, in any order. */
  tables(requests: readonly StationRequest[], pool: PoolOptions): AsyncIterable<StationTable>;
  /** Names the model's two files under another root. */
  copyModel(root: string): void;
}

/** A control file that is checked, with its files named. Its units are the stations of one GTFILES after another. */
export interface ControlJob {
  readonly job: Job<null>;
  readonly runs: {
    readonly phase: string;
    readonly from: 'layers' | 'grid';
    readonly shape: readonly number[];
  }[];
  workOn(pool: PoolOptions): Work;
  /** The first station's table. It is solved again unless this run kept it. */
  firstTable(pool: PoolOptions): Promise<{ grid: Grid; times: FloatArray; source: NamedPoint }>;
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

function createLayeredModel(
  { layers, header }: ModelJob,
  phase: 'P' | 'S',
  root: string,
  outputs: Job<null>,
): void {
  const { unit = 'km/s', fromSpeed = Number } = MODEL_TYPES.get(header.type) ?? {};
  const column = cellSpeeds(layers.profiles[phase], header).map((speed) =>
    fromSpeed(unit === 'm/s' ? 1000 * speed : speed, header.spacing[0]),
  );
  const plane = new Float32Array(header.shape[1] * column.length).map(
    (_, index) => column[index % column.length],
  );
  outputs.create(`${root}.${phase}.mod.buf`, '', () =>
    Array(header.shape[0]).fill(new Uint8Array(plane.buffer)),
  );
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

function planFromLayers(control: Control, model: ModelJob, job: TimeJob, outputs: Job<null>): TimePlan {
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
  async function* tables(
    requests: readonly StationRequest[],
    { signal }: PoolOptions,
  ): AsyncGenerator<StationTable> {
    for (const { source, slot } of requests) {
      // Lets an interrupt in.
      await setImmediate();
      throwIfCancelled(signal);
      const times = layeredTable(profile, grid, sources[source]);
      yield { source, times, placed: slot ? fillSlot(slot, [times]) : [] };
    }
  }
  return {
    job,
    header,
    grid,
    sources,
    from: 'layers',
    inputs: () => profile,
    tables,
    copyModel: (root) => createLayeredModel(model, phase, root, outputs),
  };
}

async function planFromGrid(
  control: Control,
  job: TimeJob,
  open: Opener,
  outputs: Job<null>,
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
  const survey = new Survey('nonlinloc', medium, { sources });
  async function* tables(
    requests: readonly StationRequest[],
    pool: PoolOptions,
  ): AsyncGenerator<StationTable> {
    const { threads, signal } = pool;
    for await (const { source, placed, solution } of survey.run(
      requests,
      { inAnyOrder: true },
      { threads, signal },
    ))
      yield { source, placed, times: solution?.values };
  }
  const chunksIn = (extension: string): Iterable<Uint8Array> =>
    chunksOf(mustOpen(`${root}.${extension}`, open));
  const extensions = ['buf', 'hdr'];
  const copyModel = (otherRoot: string): void => {
    for (const extension of extensions)
      outputs.create(`${otherRoot}.${job.phase}.mod.${extension}`, '', () => chunksIn(extension));
  };
  const inputs = (): string[] => extensions.map((extension) => fingerprintOf(chunksIn(extension)));
  return { job, header, grid, sources, from: 'grid', inputs, tables, copyModel };
}

/** Names one station's files, and returns the slots of its times and of any angles. */
function createStation(
  { angles, dimensions }: Control,
  { job, header }: TimePlan,
  station: NamedPoint,
  outputs: Job<null>,
): (() => JobSlot)[] {
  const create = (kind: string, type: string): (() => JobSlot) => {
    const root = `${job.timeRoot}.${job.phase}.${station.name}.${kind}`;
    const shape = dimensions === 2 ? header.shape.with(0, 1) : header.shape;
    const text = nonLinLocHeaderText({
      ...header,
      shape,
      type: dimensions === 2 ? `${type}2D` : type,
      station,
    });
    const files = [
      { path: `${root}.buf`, head: '' },
      { path: `${root}.hdr`, head: text },
    ];
    const slotOf = outputs.createAll({
      files,
      layers: [{ path: `${root}.buf`, offset: 0 }],
      precision: 'float32',
    });
    return () => slotOf(0);
  };
  const times = create('time', 'TIME');
  if (angles === 'ANGLES_NO') return [times];
  return [
    times,
    angles === 'ANGLES_INCLINATION' ? create('inclination', 'INCLINATION') : create('angle', 'ANGLE'),
  ];
}

/** What the work folder is named after. It has the phase, so that runs for P and for S can share a root. */
export function workRootOf({ times: [first], model }: Control): string {
  return first ? `${first.timeRoot}.${first.phase}` : `${model?.root}.${model?.phases[0]}`;
}

async function plansOf(control: Control, open: Opener, outputs: Job<null>): Promise<TimePlan[]> {
  const { model } = control;
  const plans: TimePlan[] = [];
  for (const job of control.times) {
    // As in NonLinLoc, a GTFILES that names another model than VGOUT's reads that one.
    const isOther =
      model?.root !== undefined &&
      resolve(model.root) !== resolve(job.modelRoot) &&
      open(`${job.modelRoot}.${job.phase}.mod.hdr`);
    plans.push(
      model && !isOther
        ? planFromLayers(control, model, job, outputs)
        : await planFromGrid(control, job, open, outputs),
    );
  }
  return plans;
}

/** The inputs must stay open until the job has run. `keepsFirst` spends a table's memory to spare `firstTable` a solve. */
export async function controlJob(
  control: Control,
  { open, paths }: { readonly open: Opener; readonly paths: Iterable<string> },
  keepsFirst: boolean,
): Promise<ControlJob> {
  const { model, stations, angles, dimensions } = control;
  checkDistinctLabels(stations);
  const job = new Job<null>(workRootOf(control), paths);
  const plans = await plansOf(control, open, job);
  if (model?.root !== undefined)
    for (const phase of model.phases) createLayeredModel(model, phase, model.root, job);
  const slots = plans.map((plan) => {
    const { modelRoot, timeRoot, phase } = plan.job;
    // Grid2Time leaves a copy of the model beside the times, and NLLoc may read it.
    const isThere =
      job.has(`${timeRoot}.${phase}.mod.hdr`) ||
      (plan.from === 'grid' && resolve(modelRoot) === resolve(timeRoot));
    if (!isThere) plan.copyModel(timeRoot);
    return stations.map((station) => createStation(control, plan, station, job));
  });
  let first: FloatArray | undefined;

  const solve = async (units: readonly number[], pool: PoolOptions): Promise<void> => {
    let done = 0;
    for (const [index, plan] of plans.entries()) {
      const start = index * stations.length;
      const requests = units
        .filter((unit) => unit >= start && unit < start + stations.length)
        .map((unit) => ({
          source: unit - start,
          slot: slots[index][unit - start][0](),
          keep: angles !== 'ANGLES_NO' || (keepsFirst && unit === 0),
        }));
      if (requests.length === 0) continue;
      for await (const { source, placed, times } of plan.tables(requests, pool)) {
        const angleSlot = slots[index][source].at(1);
        if (keepsFirst && start + source === 0) first = times;
        job.place(placed);
        if (angleSlot && times) {
          const { buffer } = angleGrid(plan.grid, times, angles === 'ANGLES_INCLINATION');
          job.place(fillSlot(angleSlot(), [new Float32Array(buffer)]));
        }
        job.record(start + source, null);
        pool.onProgress?.({ done: ++done, total: units.length });
      }
    }
  };
  return {
    job,
    runs: plans.map(({ job: { phase }, from, grid }) => ({ phase, from, shape: grid.shape })),
    workOn: (pool) => ({
      units: plans.flatMap(({ job: { phase } }) => stations.map(({ name }) => `${phase}.${name}`)),
      inputs: () => [
        { stations, angles, dimensions, layers: model?.layers.profiles, header: model?.header },
        plans.map((plan) => [plan.header, plan.inputs()]),
      ],
      solve: (units) => solve(units, pool),
    }),
    async firstTable(pool) {
      const [{ grid, sources, tables }] = plans;
      if (!first) for await (const { times } of tables([{ source: 0, keep: true }], pool)) first = times;
      return { grid, times: first as FloatArray, source: { name: stations[0].name, position: sources[0] } };
    },
  };
}
