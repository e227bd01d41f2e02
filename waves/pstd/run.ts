// k-space pseudospectral time stepping.
import { type Computation, type Device, type Norm, readSquares } from '../backends/computation.js';
import { computationFor, withDevice } from '../backends/open.js';
import { type Feed, runBatches, writeFeed } from '../batches.js';
import type { Fluid } from '../fluid.js';
import { readerOf } from '../interpolation.js';
import { snapshotSteps, type WaveField, type WaveOptions } from '../options.js';
import { drivesOf } from './drives.js';
import { type Plan, planOf } from './plan.js';
import { Recorder } from './recorder.js';
import { Scheme } from './scheme.js';

/** A nonlinear run gets a note once more than this share of its energy has been in the top quarter of the grid's band. */
const MOST_CROWDING = 1e-3;

type Unsourced = Omit<WaveField, 'backend' | 'device'>;

export class PstdRun {
  readonly computation: Computation;
  /** The program of one step. */
  readonly step: number;
  readonly plan: Plan;
  private readonly options: WaveOptions;
  private readonly recorder: Recorder;
  private readonly feeds: readonly Feed[];
  private readonly stops: readonly number[];
  private readonly programs: Record<'start' | 'measure' | 'finish', number>;
  private readonly norm: Norm;
  /** Of the shortest waves. */
  private readonly crowding?: Norm;

  constructor(fluid: Fluid, options: WaveOptions) {
    const computation = computationFor(options);
    const plan = planOf(fluid, options);
    const scheme = new Scheme(computation, plan);
    const recorder = new Recorder(computation, plan, scheme, options);
    const { forces, masses, feeds } = drivesOf(computation, plan, scheme);
    const crowded = (0.75 * Math.PI) / Math.max(...fluid.grid.spacing);
    const shortest =
      fluid.nonlinearity === undefined ? undefined : scheme.filtered((k) => Number(k > crowded));
    this.computation = computation;
    this.plan = plan;
    this.options = options;
    this.recorder = recorder;
    this.feeds = [...feeds, ...recorder.feeds];
    this.stops = snapshotSteps(options.snapshots, plan);
    this.norm = computation.normOf(scheme.pressure);
    this.crowding = shortest && computation.normOf(shortest.into);
    this.step = computation.program([
      ...recorder.ofPressure,
      ...scheme.advanceVelocity(),
      ...forces,
      ...recorder.ofVelocity,
      ...masses,
      ...scheme.advancePressure(),
    ]);
    this.programs = {
      start: computation.program(scheme.start()),
      measure: computation.program([
        this.norm,
        ...(shortest?.operations ?? []),
        ...(this.crowding ? [this.crowding] : []),
      ]),
      finish: computation.program(recorder.ofPressure),
    };
  }

  run(): Promise<WaveField> {
    return withDevice(this.computation, this.options, (device) => this.runOn(device));
  }

  private async runOn(device: Device): Promise<Unsourced> {
    const { plan, programs, recorder, norm, crowding, stops } = this;
    const { domain, timeStep, steps } = plan;
    const most = { whole: 0, shortest: 0 };
    const runFed = async (program: number, firstStep: number, count: number): Promise<void> => {
      for (const feed of this.feeds) writeFeed(device, feed, firstStep);
      device.run(program, count);
      await recorder.collect(device, firstStep, count);
    };
    const advance = async (firstStep: number, count: number): Promise<void> => {
      await runFed(this.step, firstStep, count);
      device.run(programs.measure);
      if (!crowding) return;
      most.whole = Math.max(most.whole, await readSquares(device, norm));
      most.shortest = Math.max(most.shortest, await readSquares(device, crowding));
    };
    device.run(programs.start);
    const fields = await runBatches(device, { clock: plan, domain, stops, norm, advance }, this.options);
    await runFed(programs.finish, steps - 1, 1);
    const [last, ...snapshots] = fields.map(({ time, values }) => ({ time, pressure: values }));
    const notes = [...plan.notes, ...recorder.notes];
    if (most.shortest > MOST_CROWDING * most.whole)
      notes.push(
        'Harmonics have reached the shortest waves of the grid, so the waveform is aliased. Use a finer grid.',
      );
    const { grid } = domain;
    return {
      method: 'pstd',
      grid,
      timeStep,
      steps,
      ...last,
      snapshots,
      ...(await recorder.results(device)),
      notes,
      at: readerOf(grid, last.pressure),
    };
  }
}
