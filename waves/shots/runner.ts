// One source after another on a device that stays open: its traces, their change with the model, and the transpose of that.
import { countOf, type FloatArray, largestOf, type Point, RaybeamError } from '../../src/index.js';
import { bytesOf } from '../../src/numerics/fft/index.js';
import { assign, type Computation, type Device } from '../backends/computation.js';
import { type DeviceArray, product, sum } from '../backends/expressions.js';
import { megabytes } from '../backends/limits.js';
import { computationFor, openDevice, pacer } from '../backends/open.js';
import type { ListeningOptions } from '../listening/plan.js';
import { stepSamples } from '../pstd/drives.js';
import { receiverLines } from '../receivers.js';
import { showRounded } from '../resolution.js';
import type { ShotPlan } from './plan.js';
import { planReversal, type Reversal } from './schedule.js';
import { type NodeModel, type Tangent, VariableScheme } from './variable-scheme.js';

/** A gradient that takes more forward runs than this gets a note, and one that takes ten times more is refused. */
const MOST_RUNS = 4;

type Program = 'clear' | 'advance' | 'record' | 'sense' | 'scatter' | 'retreat';

/** Traces are shaped [receiver, step]. Each call must end before the next begins. */
export class ShotRunner {
  readonly notes: readonly string[];
  private readonly plan: ShotPlan;
  private readonly options: ListeningOptions;
  private readonly computation: Computation;
  private readonly scheme: VariableScheme;
  private readonly reversal: Reversal;
  private readonly programs: Record<Program, number>;
  /** `image` is a gradient or a change of the model, and `frame` a step of the sensitivity's history. */
  private readonly arrays: Record<'pattern' | 'mass' | 'samples' | 'frame' | 'image', DeviceArray>;
  private readonly receivers: number;
  /** The device sees masses of size 1 at most, since float32 has a narrow range. `scale` makes its fields pressures. */
  private readonly masses: Float64Array;
  private readonly scale: number;
  private readonly history: FloatArray[] = [];
  private readonly states = new Map<number | 'aside', FloatArray[]>();
  private readonly pace: () => Promise<void>;
  private device?: Device;

  /** `memory` is the bytes for all arrays. */
  constructor(plan: ShotPlan, receivers: readonly Point[], memory: number, options: ListeningOptions) {
    const { domain, terms, timeStep, steps, reference } = plan;
    const computation = computationFor(options);
    const scheme = new VariableScheme(computation, plan);
    const lines = receiverLines(domain, receivers, []);
    const [pattern, frame, image] = [0, 1, 2].map(() => computation.array(domain.shape));
    const [mass, samples] = [computation.array([1]), computation.array([receivers.length])];
    const { pressure: field, densities } = scheme;
    [this.plan, this.options, this.computation, this.scheme] = [plan, options, computation, scheme];
    this.arrays = { pattern, mass, samples, frame, image };
    this.receivers = receivers.length;
    this.programs = {
      clear: computation.program([assign(...scheme.stateArrays.map((own) => [own, 0] as const))]),
      advance: computation.program([
        ...scheme.advanceVelocity(),
        assign([densities[0], sum(densities[0], product(pattern, mass))]),
        ...scheme.advancePressure(),
      ]),
      record: computation.program([{ kind: 'record', field, series: samples, ...lines.asRows() }]),
      sense: computation.program([assign([frame, scheme.sensitivity()])]),
      scatter: computation.program([assign([field, sum(field, product(frame, image))])]),
      retreat: computation.program([
        ...scheme.retreatPressure(),
        ...scheme.retreatVelocity(),
        { kind: 'inject', field, series: samples, ...lines.asColumns() },
        assign([image, sum(image, product(frame, field))]),
      ]),
    };
    const masses = stepSamples('monopole', terms[0].waveform, timeStep, steps - 1);
    const largest = largestOf(masses);
    this.masses = masses.map((value) => value / largest);
    this.scale = (largest * timeStep * reference ** 2) / domain.cellVolume;
    this.reversal = this.reversalWithin(memory);
    this.notes =
      this.reversal.runs > MOST_RUNS
        ? [
            `With so little memory a gradient takes ${showRounded(this.reversal.runs)} forward runs. Give more --megabytes.`,
          ]
        : [];
    const pace = pacer({ signal: options.signal });
    this.pace = () => pace(0, 0);
  }

  async setModel(model: NodeModel, tangent?: Tangent): Promise<void> {
    this.device ??= await openDevice(this.computation, this.options);
    this.scheme.writeModel(this.device, model);
    if (tangent) this.scheme.writeTangent(this.device, model, tangent);
  }

  async traces(source: Point): Promise<Float64Array> {
    const [device, traces] = [this.aim(source), this.silence()];
    device.run(this.programs.clear);
    for (let step = 1; step < this.plan.steps; step++) {
      await this.advance(device, step);
      await this.record(device, step, traces, this.scale);
    }
    return traces;
  }

  /** The change of the traces for a change of the unknowns, to first order. */
  async linearised(source: Point, change: Float64Array): Promise<Float64Array> {
    const [device, traces, size] = [this.aim(source), this.silence(), largestOf(change) || 1];
    const { arrays, programs, plan } = this;
    device.write(arrays.image, plan.domain.extend(change.map((value) => value / size)));
    device.run(programs.clear);
    await this.store(device, 'aside');
    // The wave and its change take turns on the device.
    for (let step = 1; step < plan.steps; step++) {
      await this.advance(device, step);
      device.run(programs.sense);
      await this.swap(device);
      device.write(arrays.mass, [0]);
      device.run(programs.advance);
      device.run(programs.scatter);
      await this.record(device, step, traces, size * this.scale);
      await this.swap(device);
    }
    return traces;
  }

  /** The transpose of `linearised`, applied to what `respond` makes of the traces. */
  async transposed(source: Point, respond: (traces: Float64Array) => Float64Array): Promise<Float64Array> {
    const [device, traces] = [this.aim(source), this.silence()];
    const { arrays, programs, plan, history } = this;
    let response: { values: Float64Array; size: number } | undefined;
    device.write(arrays.image, new Float32Array(plan.domain.size));
    for (const move of this.reversal.moves) {
      if (move.kind === 'restore') this.restore(device, move.slot);
      else if (move.kind === 'store') await this.store(device, move.slot);
      else {
        for (let step = move.from + 1; step <= move.to; step++) {
          await this.advance(device, step);
          if (!response) await this.record(device, step, traces, this.scale);
          if (move.kind === 'advance') continue;
          device.run(programs.sense);
          history[move.to - step] = await device.read(arrays.frame, history[move.to - step]);
        }
        if (move.kind === 'advance') continue;
        this.restore(device, response && 'aside');
        const values = response?.values ?? respond(traces);
        response ??= { values, size: largestOf(values) || 1 };
        await this.retreat(device, move, values, response.size);
        if (move.from > 0) await this.store(device, 'aside');
      }
    }
    const factor = this.scale * (response?.size ?? 1);
    return plan.domain.fold(await device.read(arrays.image)).map((value) => factor * value);
  }

  async close(): Promise<void> {
    this.history.length = 0;
    this.states.clear();
    await this.device?.close();
    this.device = undefined;
  }

  private reversalWithin(memory: number): Reversal {
    const { computation, plan, scheme } = this;
    const bytes = bytesOf(computation.precision);
    const held = computation.arrays.reduce((total, { shape }) => total + bytes * countOf(shape), 0);
    const [each, stateSize] = [bytes * plan.domain.size, scheme.stateArrays.length];
    const reversal = planReversal(plan.steps - 1, Math.floor((memory - held) / each), stateSize);
    if (reversal && reversal.runs <= 10 * MOST_RUNS) return reversal;
    const ample = held + each * Math.min(plan.steps, stateSize + 2 * Math.sqrt(stateSize * plan.steps));
    throw new RaybeamError(
      'too-large',
      `A gradient does not fit in ${megabytes(memory)} MB. With ${megabytes(1.01 * ample)} MB it would take three runs. Give more --megabytes, or a coarser grid.`,
    );
  }

  private silence(): Float64Array {
    return new Float64Array(this.receivers * this.plan.steps);
  }

  private aim(source: Point): Device {
    const [{ domain }, device] = [this.plan, this.device as Device];
    const pattern = new Float64Array(domain.size);
    domain.place(source, 1, { isSource: true }, (node, weight) => {
      pattern[node] += weight;
    });
    device.write(this.arrays.pattern, pattern);
    return device;
  }

  private advance(device: Device, step: number): Promise<void> {
    device.write(this.arrays.mass, this.masses.subarray(step - 1, step));
    device.run(this.programs.advance);
    return this.pace();
  }

  private async record(device: Device, step: number, traces: Float64Array, scale: number): Promise<void> {
    device.run(this.programs.record);
    const samples = await device.read(this.arrays.samples);
    if (!Number.isFinite(samples[0]))
      throw new RaybeamError('unstable', 'The field grew beyond all numbers. Give a smaller time step.');
    for (let nth = 0; nth < samples.length; nth++)
      traces[nth * this.plan.steps + step] = scale * samples[nth];
  }

  private async retreat(
    device: Device,
    { from, to }: { from: number; to: number },
    response: Float64Array,
    size: number,
  ): Promise<void> {
    const samples = new Float64Array(this.receivers);
    for (let step = to; step > from; step--) {
      for (let nth = 0; nth < samples.length; nth++)
        samples[nth] = response[nth * this.plan.steps + step] / size;
      device.write(this.arrays.samples, samples);
      device.write(this.arrays.frame, this.history[to - step]);
      device.run(this.programs.retreat);
      await this.pace();
    }
  }

  private async store(device: Device, slot: number | 'aside'): Promise<void> {
    const state = this.states.get(slot) ?? [];
    for (const [nth, array] of this.scheme.stateArrays.entries())
      state[nth] = await device.read(array, state[nth]);
    this.states.set(slot, state);
  }

  private restore(device: Device, slot: number | 'aside' | undefined): void {
    const state = slot === undefined ? undefined : this.states.get(slot);
    if (!state) device.run(this.programs.clear);
    else for (const [nth, array] of this.scheme.stateArrays.entries()) device.write(array, state[nth]);
  }

  private async swap(device: Device): Promise<void> {
    await this.store(device, 0);
    this.restore(device, 'aside');
    const [stored, aside] = [0, 'aside' as const].map((slot) => this.states.get(slot) ?? []);
    this.states.set('aside', stored).set(0, aside);
  }
}
