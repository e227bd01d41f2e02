// From an initial pressure to the traces of some sensors, and back by the transpose, on a device that stays open.
import { largestOf, RaybeamError } from '../../src/index.js';
import { assign, type Computation, type Device, MOST_TICKS } from '../backends/computation.js';
import type { DeviceArray } from '../backends/expressions.js';
import { computationFor, openDevice, pacer } from '../backends/open.js';
import { batchLength } from '../batches.js';
import type { Fluid } from '../fluid.js';
import { TransposedScheme } from '../pstd/transposed.js';
import { receiverLines } from '../receivers.js';
import { type ListeningOptions, type ListeningPlan, listeningPlan, type Sampling } from './plan.js';

export class Listener {
  readonly notes: readonly string[];
  private readonly plan: ListeningPlan;
  private readonly sampling: Sampling;
  private readonly options: ListeningOptions;
  private readonly computation: Computation;
  private readonly pressure: DeviceArray;
  private readonly series: DeviceArray;
  private readonly programs: Record<'clear' | 'start' | 'advance' | 'retreat' | 'finish', number>;
  private device?: Promise<Device>;
  /** Products share the device's arrays, so each waits for the one before. */
  private queue: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(fluid: Fluid, sampling: Sampling, options: ListeningOptions) {
    const computation = computationFor(options);
    const plan = listeningPlan(fluid, sampling, options);
    const scheme = new TransposedScheme(computation, plan);
    const { pressure: field, velocities, densities } = scheme;
    const lines = receiverLines(plan.domain, sampling.sensors, []);
    const series = computation.array([MOST_TICKS, 1, sampling.sensors.length]);
    [this.plan, this.sampling, this.options, this.computation] = [plan, sampling, options, computation];
    [this.pressure, this.series, this.notes] = [field, series, plan.notes];
    this.programs = {
      clear: computation.program([
        assign(...[field, ...velocities, ...densities].map((own) => [own, 0] as const)),
      ]),
      start: computation.program(scheme.start()),
      advance: computation.program([
        { kind: 'record', field, series, ...lines.asRows() },
        ...scheme.advanceVelocity(),
        ...scheme.advancePressure(),
      ]),
      retreat: computation.program([
        ...scheme.retreatPressure(),
        ...scheme.retreatVelocity(),
        { kind: 'inject', field, series, ...lines.asColumns() },
      ]),
      finish: computation.program(scheme.finish()),
    };
  }

  /** The traces, one after another. */
  forward(initial: Float64Array): Promise<Float64Array> {
    return this.inTurn(initial, async (device, scale) => {
      const traces = new Float64Array(this.sampling.sensors.length * this.sampling.steps);
      device.write(this.pressure, this.plan.domain.embed(initial.map((value) => value / scale)));
      device.run(this.programs.start);
      await this.inBatches(async (first, count) => {
        device.run(this.programs.advance, count);
        const samples = await device.read(this.series);
        this.forEachSample(
          count,
          (tick) => first + tick,
          (inTraces, inSeries) => {
            traces[inTraces] = samples[inSeries];
          },
        );
      });
      return traces;
    });
  }

  adjoint(traces: Float64Array): Promise<Float64Array> {
    return this.inTurn(traces, async (device, scale) => {
      await this.inBatches(async (first, count) => {
        const samples = new Float64Array(MOST_TICKS * this.sampling.sensors.length);
        this.forEachSample(
          count,
          (tick) => this.plan.steps - 1 - first - tick,
          (inTraces, inSeries) => {
            samples[inSeries] = traces[inTraces] / scale;
          },
        );
        device.write(this.series, samples);
        device.run(this.programs.retreat, count);
        // A GPU would else queue the whole run, and no signal could stop it.
        await device.read(this.series);
      });
      device.run(this.programs.finish);
      return this.plan.domain.gather(await device.read(this.pressure));
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.queue;
    const device = await this.device?.catch(() => undefined);
    this.device = undefined;
    await device?.close();
  }

  /** The work sees values of size 1, whatever their unit, since float32 has a narrow range. */
  private inTurn(
    given: Float64Array,
    work: (device: Device, scale: number) => Promise<Float64Array>,
  ): Promise<Float64Array> {
    if (this.isClosed) throw new RaybeamError('invalid-argument', 'This operator has been closed.');
    const scale = largestOf(given) || 1;
    const result = this.queue.then(async () => {
      this.device ??= openDevice(this.computation, this.options);
      const device = await this.device;
      device.run(this.programs.clear);
      return (await work(device, scale)).map((value) => scale * value);
    });
    this.queue = result.catch(() => {});
    return result;
  }

  private async inBatches(run: (first: number, count: number) => Promise<void>): Promise<void> {
    const [{ steps, domain }, pace] = [this.plan, pacer(this.options)];
    for (let first = 0; first < steps; first += batchLength(domain)) {
      await pace(first, steps);
      await run(first, Math.min(batchLength(domain), steps - first));
    }
    await pace(steps, steps);
  }

  private forEachSample(
    ticks: number,
    stepAt: (tick: number) => number,
    visit: (inTraces: number, inSeries: number) => void,
  ): void {
    const { sensors, steps } = this.sampling;
    for (let tick = 0; tick < ticks; tick++) {
      const sample = stepAt(tick) / this.plan.stride;
      if (Number.isInteger(sample))
        for (let sensor = 0; sensor < sensors.length; sensor++)
          visit(sensor * steps + sample, tick * sensors.length + sensor);
    }
  }
}
