// What a run keeps as it goes: traces, the peak pressure and spectra.
import { badArgument, checkChoice, checkPositive, type FloatArray, type Point } from '../../src/index.js';
import {
  assign,
  bothParts,
  type Computation,
  type Device,
  MOST_TICKS,
  type Operation,
  type Recording,
} from '../backends/computation.js';
import {
  type ComplexOf,
  complexSum,
  type DeviceArray,
  greaterOf,
  product,
  scaledBy,
} from '../backends/expressions.js';
import { type Feed, feedOf } from '../batches.js';
import { polynomialTaps } from '../interpolation.js';
import { checkArray, type WaveField, type WaveOptions } from '../options.js';
import { checkTraceSize, receiverLines } from '../receivers.js';
import { showLimit } from '../resolution.js';
import type { Surface } from '../surfaces/surface.js';
import type { Plan } from './plan.js';
import type { Scheme } from './scheme.js';

interface Channel {
  readonly recording: Recording;
  readonly traces: FloatArray[];
}

/** Velocities are known half a step after each time but the last. */
function atWholeSteps(halves: FloatArray, impedance: number): FloatArray {
  return halves.map((_, step) => {
    const { first, weights } = polynomialTaps(step - 0.5, halves.length - 1, 6);
    return weights.reduce((total, weight, nth) => total + weight * halves[first + nth], 0) / impedance;
  });
}

export class Recorder {
  /** For when the pressure is at a whole step. */
  readonly ofPressure: Operation[] = [];
  /** For when the velocity is half a step on. */
  readonly ofVelocity: Operation[];
  readonly feeds: Feed[] = [];
  readonly notes: string[] = [];
  private readonly plan: Plan;
  private readonly channels: Channel[] = [];
  private readonly peak?: DeviceArray;
  private readonly spectra: ComplexOf<DeviceArray>[];

  constructor(computation: Computation, plan: Plan, scheme: Scheme, options: WaveOptions) {
    const { domain, steps, timeStep } = plan;
    const { pressure } = scheme;
    const receivers = checkArray('receivers', options.receivers);
    const wanted = checkArray('record', options.record).map((name) =>
      checkChoice('record', name, ['velocity', 'peak']),
    );
    if (wanted.includes('velocity') && (receivers.length === 0 || steps < 2))
      throw badArgument('Recording the velocity needs receivers, and at least 2 steps.');
    checkTraceSize(receivers.length, steps);
    this.plan = plan;
    if (receivers.length > 0) this.ofPressure.push(this.channelOf(computation, receivers, pressure));
    this.ofVelocity = wanted.includes('velocity')
      ? scheme.velocities.map((field, axis) => this.channelOf(computation, receivers, field, axis))
      : [];
    if (wanted.includes('peak')) {
      this.peak = computation.array(domain.shape);
      this.ofPressure.push(
        assign([this.peak, greaterOf(this.peak, greaterOf(pressure, product(pressure, -1)))]),
      );
    }
    this.spectra = checkArray('frequencies', options.frequencies).map((frequency) => {
      if (2 * checkPositive('A frequency', frequency) * timeStep >= 1)
        throw badArgument(
          `These steps follow only frequencies under ${showLimit(0.5 / timeStep)}, not ${frequency}.`,
        );
      // The trapezoidal rule.
      const [re, im] = [Math.cos, Math.sin].map((wave) =>
        feedOf(computation, [
          new Float64Array(steps).map(
            (_, step) =>
              wave(2 * Math.PI * frequency * step * timeStep) * (step % (steps - 1) === 0 ? 0.5 : 1),
          ),
        ]),
      );
      const spectrum = computation.complexArray(domain.shape);
      const phase: ComplexOf = {
        re: { kind: 'tick', array: re.series },
        im: { kind: 'tick', array: im.series },
      };
      this.feeds.push(re, im);
      this.ofPressure.push(assign(...bothParts(spectrum, complexSum(spectrum, scaledBy(pressure, phase)))));
      return spectrum;
    });
  }

  /** Takes the samples of a batch off the device. */
  async collect(device: Device, firstStep: number, count: number): Promise<void> {
    for (const { recording, traces } of this.channels) {
      const samples = await device.read(recording.series);
      traces.forEach((trace, receiver) => {
        for (let tick = 0; tick < count; tick++)
          trace[firstStep + tick] = samples[tick * traces.length + receiver];
      });
    }
  }

  async results(device: Device): Promise<Pick<WaveField, 'traces' | 'velocities' | 'peak' | 'spectra'>> {
    const { domain, timeStep, meanDensity, reference } = this.plan;
    const read = async (array: DeviceArray, scale: number): Promise<FloatArray> =>
      domain.crop(await device.read(array)).map((value) => scale * value);
    const spectra = [];
    for (const { re, im } of this.spectra)
      spectra.push({ re: await read(re, timeStep), im: await read(im, timeStep) });
    const [traces = [], ...byAxis] = this.channels.map((channel) => channel.traces);
    const velocities =
      byAxis.length > 0
        ? traces.map((_, receiver) =>
            byAxis.map((parts) => atWholeSteps(parts[receiver], meanDensity * reference)),
          )
        : undefined;
    return { traces, velocities, spectra, peak: this.peak && (await read(this.peak, 1)) };
  }

  private channelOf(
    computation: Computation,
    receivers: readonly (Point | Surface)[],
    field: DeviceArray,
    staggered?: number,
  ): Recording {
    const { domain, steps } = this.plan;
    const rows = receiverLines(domain, receivers, staggered === undefined ? this.notes : [], {
      staggered,
    }).asRows();
    const recording: Recording = {
      kind: 'record',
      field,
      series: computation.array([MOST_TICKS, 1, receivers.length]),
      ...rows,
    };
    const Values = computation.precision === 'float32' ? Float32Array : Float64Array;
    this.channels.push({ recording, traces: receivers.map(() => new Values(steps)) });
    return recording;
  }
}
