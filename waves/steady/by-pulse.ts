// A steady field from PSTD: the spectrum of a pulse's waves, over that of the pulse.
import { badArgument, checkPositive, type Point } from '../../src/index.js';
import { type Complex, complex } from '../../src/numerics/index.js';
import { needsReference } from '../dispersion.js';
import { spreadOf } from '../fluid.js';
import { interpolate } from '../interpolation.js';
import { PstdRun } from '../pstd/run.js';
import { bandLimit, showLimit } from '../resolution.js';
import type { WaveSource } from '../sources.js';
import type { Problem, SteadyField, SteadyOptions } from './problem.js';

/** The Gaussian's standard deviation in periods, at least, and how many of those come before its peak. */
const [LEAST_WIDTH, LEAD] = [1.5, 5];
/** The waves have not left while the pressure is more than this share of its peaks, both as root mean squares. */
const MOST_LEFT = 0.01;

export async function steadyByPulse(
  { fluid, frequency, emitters, direction, notes }: Problem,
  options: SteadyOptions,
): Promise<SteadyField> {
  const { grid } = fluid;
  if (direction) throw badArgument('The method "pstd" takes no plane wave. The others do.');
  const speeds = spreadOf(fluid.speed);
  const omega = 2 * Math.PI * frequency;
  const width = Math.max(LEAST_WIDTH / frequency, 0.7 / (bandLimit(grid, speeds.min) - frequency));
  const sources = emitters.map(({ amplitude: { re, im }, ...place }) => {
    // Its spectrum at ω is the amplitude.
    const signal = (time: number): number =>
      (Math.exp(-0.5 * (time / width - LEAD) ** 2) *
        (re * Math.cos(omega * time) + im * Math.sin(omega * time))) /
      (width * Math.sqrt(Math.PI / 2));
    return { ...place, signal } as WaveSource;
  });
  const pulse = 2 * LEAD * width;
  const time = checkPositive('time', options.time ?? pulse + (2 * Math.hypot(...grid.extent)) / speeds.mean);
  if (time < pulse) throw badArgument(`The pulse alone takes ${showLimit(pulse)}. Give a longer time.`);
  const { frequency: _frequency, method: _method, sources: _sources, ...rest } = options;
  const {
    referenceFrequency = fluid.absorption && needsReference(fluid.absorption) ? frequency : undefined,
  } = options;
  const waves = await new PstdRun(fluid, {
    ...rest,
    referenceFrequency,
    sources,
    time,
    frequencies: [frequency],
    record: ['peak'],
  }).run();
  const [pressure] = waves.spectra;
  const [left, usual] = [waves.pressure, waves.peak ?? waves.pressure].map((values) =>
    Math.sqrt(spreadOf(values.map((value) => value * value)).mean),
  );
  const unfinished =
    left > MOST_LEFT * usual
      ? ['Waves were still in the grid at the end, so the field is not yet steady. Give a longer --time.']
      : [];
  const at = (point: Point): Complex =>
    complex(interpolate(grid, pressure.re, point), interpolate(grid, pressure.im, point));
  const { backend, device, steps } = waves;
  return {
    method: 'pstd',
    grid,
    frequency,
    pressure,
    iterations: steps,
    at,
    backend,
    device,
    notes: [...new Set([...notes, ...waves.notes, ...unfinished])],
  };
}
