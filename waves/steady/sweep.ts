// A pulse as a sum of the Born series' steady fields. Their frequencies are complex, so that what comes after one
// period of the sum has died away before it wraps round. They lie halfway between the multiples of 1/period, as the odd
// bins of a transform twice as long. At the multiple 0 every k² is real, so nothing is lost and the series barely converges.
import { badArgument, type FloatArray, RaybeamError } from '../../src/index.js';
import { type ComplexArray, inverseRealFft, quickLength, realFft } from '../../src/numerics/fft/index.js';
import { type Complex, complex, polar, times } from '../../src/numerics/index.js';
import { computationFor, withDevice } from '../backends/open.js';
import { dispersionOf } from '../dispersion.js';
import { type Fluid, spreadOf } from '../fluid.js';
import { readerOf } from '../interpolation.js';
import {
  checkArray,
  clockOf,
  snapshotSteps,
  usualStep,
  type WaveField,
  type WaveOptions,
} from '../options.js';
import { receiverLines } from '../receivers.js';
import { bandLimit, checkResolved, showLimit } from '../resolution.js';
import { bandOf } from '../signals.js';
import { someWaveforms, sourceTerms } from '../sources.js';
import { NodeLines } from '../sparse.js';
import { polynomialAbsorber } from './absorbers.js';
import { BornSeries } from './born-series.js';
import { checkLinear, wavenumbersOf } from './problem.js';

/** What is left of a wave after one period. */
const WRAPPED = 1e-3;
/** Frequencies are solved up to the last at which a signal has this share of its peak. */
const FAINTEST = 1e-5;
const SETTINGS = {
  tolerance: 1e-6,
  remedy: 'A medium that rings needs some loss or a shorter time. The method "pstd" needs neither.',
};

export async function sweep(fluid: Fluid, options: WaveOptions): Promise<WaveField> {
  const { grid } = fluid;
  checkLinear(fluid);
  const computation = computationFor(options);
  const { terms, notes } = sourceTerms(checkArray('sources', options.sources), fluid);
  if (terms.some(({ kind }) => kind === 'force'))
    throw new RaybeamError(
      'unsupported',
      'The Born series takes no force and no soft baffle. The method "pstd" does.',
    );
  const speeds = spreadOf(fluid.speed);
  const clock = clockOf(options, usualStep(grid, speeds.max));
  const [{ timeStep, steps }, stops] = [clock, snapshotSteps(options.snapshots, clock)];
  const limit = bandLimit(grid, speeds.min);
  const band = bandOf(someWaveforms(terms), steps * timeStep, limit);
  if (band.mean === 0) throw badArgument('Nothing would move. Give a source.');
  notes.push(...checkResolved('The sources reach the frequency', band.top, grid, speeds.min));
  if (2 * band.top * timeStep >= 1)
    throw badArgument(
      `The time step is too long for the sources. Give ${showLimit(0.25 / band.top)} or less.`,
    );
  const dispersion = dispersionOf(fluid, options, band.mean);
  const series = new BornSeries(computation, fluid, polynomialAbsorber(fluid, band.mean, options));
  const { domain } = series;
  const receivers = receiverLines(domain, options.receivers, notes).asRows();
  const patterns = new NodeLines(domain.size);
  for (const term of terms) patterns.add((emit) => term.deposit(domain, emit));
  const { starts, columns: nodes, weights } = patterns.asRows();

  const length = quickLength(2 * steps);
  const decay = -Math.log(WRAPPED) / (length * timeStep);
  // After the last time a signal is faded out, which no earlier time can feel.
  const spectra = terms.map(({ waveform }) =>
    realFft(
      new Float64Array(2 * length).map((_, step) =>
        step >= length
          ? 0
          : waveform(step * timeStep) *
            Math.exp(-decay * step * timeStep) *
            Math.cos((Math.PI / 2) * Math.max(0, (step - steps) / (length - steps))) ** 2,
      ),
    ),
  );
  const sizes = spectra[0].re.map((_, bin) =>
    spectra.reduce((most, { re, im }) => Math.max(most, Math.hypot(re[bin], im[bin])), 0),
  );
  const least = FAINTEST * spreadOf(sizes).max;
  const frequencyOf = (bin: number): number => bin / (2 * length * timeStep);
  const count = Math.ceil(
    sizes.findLastIndex((size, bin) => size > least && frequencyOf(bin) < limit && bin < length) / 2,
  );

  const sourceAt = (bin: number, omega: Complex): ComplexArray => {
    const [re, im] = [new Float64Array(domain.size), new Float64Array(domain.size)];
    terms.forEach(({ kind }, nth) => {
      // The transform's time factor is the conjugate of ours, and a mass's derivative is −iω times it.
      const amplitude = times(
        complex(spectra[nth].re[bin], -spectra[nth].im[bin]),
        kind === 'mass' ? complex(omega.im, -omega.re) : complex(1),
      );
      for (let entry = starts[nth]; entry < starts[nth + 1]; entry++) {
        re[nodes[entry]] += weights[entry] * amplitude.re;
        im[nodes[entry]] += weights[entry] * amplitude.im;
      }
    });
    return { re, im };
  };
  const Values = computation.precision === 'float32' ? Float32Array : Float64Array;
  return withDevice(computation, options, async (device) => {
    const kept = [steps - 1, ...stops].map((step) => ({
      time: step * timeStep,
      pressure: new Values(grid.size) as FloatArray,
    }));
    const heard = Array.from({ length: receivers.starts.length - 1 }, () => ({
      re: sizes.map(() => 0),
      im: sizes.map(() => 0),
    }));
    for (let done = 0; done < count; done++) {
      options.onProgress?.({ done, total: count });
      const bin = 2 * done + 1;
      const omega = complex(2 * Math.PI * frequencyOf(bin), decay);
      const { field } = await series.solve(
        device,
        wavenumbersOf(fluid, dispersion, omega),
        sourceAt(bin, omega),
        SETTINGS,
        { signal: options.signal },
      );
      heard.forEach(({ re, im }, nth) => {
        for (let entry = receivers.starts[nth]; entry < receivers.starts[nth + 1]; entry++) {
          re[bin] += receivers.weights[entry] * field.re[receivers.columns[entry]];
          im[bin] -= receivers.weights[entry] * field.im[receivers.columns[entry]];
        }
      });
      const [re, im] = [domain.crop(field.re), domain.crop(field.im)];
      for (const { time, pressure } of kept) {
        const phase = polar((2 * Math.exp(decay * time)) / length, omega.re * time);
        for (let node = 0; node < grid.size; node++)
          pressure[node] += phase.re * re[node] + phase.im * im[node];
      }
    }
    options.onProgress?.({ done: count, total: count });
    const traces = heard.map(
      (spectrum) =>
        new Values(
          inverseRealFft(spectrum, { shape: [2 * length] })
            .subarray(0, steps)
            .map((value, step) => 2 * value * Math.exp(decay * step * timeStep)),
        ),
    );
    const [last, ...snapshots] = kept;
    return {
      method: 'born' as const,
      grid,
      timeStep,
      steps,
      ...last,
      snapshots,
      traces,
      spectra: [],
      notes: [...fluid.notes, ...notes, ...clock.notes, ...(dispersion?.notes ?? [])],
      at: readerOf(grid, last.pressure),
    };
  });
}
