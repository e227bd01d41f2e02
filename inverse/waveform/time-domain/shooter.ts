// One thread's share of the shots.
import { dot, type FloatArray, type MediumData, mediumFromData } from '../../../src/index.js';
import {
  type Acquisition,
  type Fluid,
  type ListeningOptions,
  type ModelLimits,
  type NodeModel,
  ShotRunner,
  shotPlan,
  type Tangent,
} from '../../../waves/index.js';
import { TraceSpectra } from './spectra.js';

/** Plain data, so that it can cross to a worker. */
export interface ShootingPlan {
  readonly fluid: MediumData<Fluid>;
  /** With the data's samples, each of which is `stride` steps of the solver. */
  readonly acquisition: Acquisition;
  readonly stride: number;
  readonly limits: ModelLimits;
  readonly memory: number;
  readonly options: ListeningOptions;
}

export interface Setting {
  /** A thread keeps the model until this changes. */
  readonly version: number;
  readonly model: NodeModel;
  readonly tangent?: Tangent;
  readonly cutOff: number;
}

export interface Shot extends Setting {
  readonly job: 'traces' | 'residuals' | 'gradient' | 'linearised' | 'transposed';
  readonly source: number;
  /** For each receiver. */
  readonly isUsed: Uint8Array;
  /** The recorded traces, or what the linear map is applied to. */
  readonly given: FloatArray;
}

export interface Echo {
  /** Or their residuals. */
  readonly traces: Float64Array;
  /** Of half the sum of the squared residuals. */
  readonly gradient?: Float64Array;
  /** The sum of the squared data, in the same band. */
  readonly energy?: number;
}

export class Shooter {
  readonly notes: readonly string[];
  private readonly plan: ShootingPlan;
  private readonly runner: ShotRunner;
  private readonly spectra: TraceSpectra;
  private version?: number;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(plan: ShootingPlan, signal?: AbortSignal) {
    const { acquisition, stride, limits, memory, options } = plan;
    const stepping = { timeStep: acquisition.timeStep / stride, steps: (acquisition.steps - 1) * stride + 1 };
    const waves = shotPlan(mediumFromData(plan.fluid), { ...acquisition, ...stepping }, limits, options);
    this.plan = plan;
    this.runner = new ShotRunner(waves, acquisition.receivers, memory, { ...options, signal });
    this.spectra = new TraceSpectra(acquisition);
    this.notes = [...waves.notes, ...this.runner.notes];
  }

  /** Shots share the device's arrays, so each waits for the one before. */
  fire(shot: Shot): Promise<Echo> {
    const echo = this.queue.then(() => this.echoOf(shot));
    this.queue = echo.catch(() => {});
    return echo;
  }

  async close(): Promise<void> {
    await this.queue;
    await this.runner.close();
    this.version = undefined;
  }

  private async echoOf(shot: Shot): Promise<Echo> {
    const { runner, spectra } = this;
    const { job, given, cutOff } = shot;
    const source = this.plan.acquisition.sources[shot.source];
    if (shot.version !== this.version) await runner.setModel(shot.model, shot.tangent);
    this.version = shot.version;
    if (job === 'traces') return { traces: this.sampled(await runner.traces(source)) };
    if (job === 'linearised')
      return { traces: this.sampled(await runner.linearised(source, Float64Array.from(given))) };
    let traces: Float64Array = new Float64Array(0);
    if (job === 'transposed')
      return { traces, gradient: await runner.transposed(source, () => this.spread(given)) };

    const compared = (values: FloatArray): Float64Array =>
      this.muted(spectra.lowPassed(values, cutOff), shot);
    const residualsOf = (predicted: Float64Array): Float64Array =>
      compared(this.sampled(predicted).map((value, at) => value - given[at]));
    const data = compared(given);
    const energy = dot(data, data);
    if (job === 'residuals') return { traces: residualsOf(await runner.traces(source)), energy };
    const gradient = await runner.transposed(source, (predicted) => {
      traces = residualsOf(predicted);
      return this.spread(compared(traces));
    });
    return { traces, gradient, energy };
  }

  private muted(traces: Float64Array, { isUsed }: Shot): Float64Array {
    const { steps } = this.spectra;
    for (const [nth, isSo] of isUsed.entries()) if (!isSo) traces.fill(0, nth * steps, (nth + 1) * steps);
    return traces;
  }

  /** The index among the solver's steps of a sample of some trace. */
  private stepOf(sample: number): number {
    const { stride } = this.plan;
    return sample * stride - Math.floor(sample / this.spectra.steps) * (stride - 1);
  }

  private sampled(stepped: Float64Array): Float64Array {
    const { stride, acquisition } = this.plan;
    if (stride === 1) return stepped;
    return new Float64Array(acquisition.receivers.length * acquisition.steps).map(
      (_, at) => stepped[this.stepOf(at)],
    );
  }

  /** The transpose of `sampled`. */
  private spread(samples: FloatArray): Float64Array {
    const stepped = new Float64Array(this.stepOf(samples.length - 1) + 1);
    for (let at = 0; at < samples.length; at++) stepped[this.stepOf(at)] = samples[at];
    return stepped;
  }
}
