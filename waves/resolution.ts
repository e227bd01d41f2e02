// Whether a grid resolves the waves on it.
import { badArgument, type FloatArray, type Grid, show } from '../src/index.js';
import { halfShape, realFft, wavenumbers } from '../src/numerics/fft/index.js';
import { outerOf } from './domain.js';
import { type Band, bandOfEnergies } from './signals.js';

/** With fewer nodes in a wavelength, points between nodes lose accuracy. */
const COMFORTABLE_NODES = 3;
const BINS = 512;

/** Rounded down, so that a limit in a message is one that works. */
export function showLimit(value: number): string {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 2);
  return show(Math.floor(value / unit + 1e-9) * unit);
}

export function showRounded(value: number): string {
  return show(Number(value.toPrecision(3)));
}

/** The frequency with two nodes in its shortest wavelength. */
export function bandLimit(grid: Grid, slowest: number): number {
  return slowest / (2 * Math.max(...grid.spacing));
}

/** Refuses a frequency above the grid's band, and returns a note for one near its top. */
export function checkResolved(subject: string, frequency: number, grid: Grid, slowest: number): string[] {
  const nodes = (2 * bandLimit(grid, slowest)) / frequency;
  const remedy = `A spacing of ${showLimit((0.95 * slowest) / (COMFORTABLE_NODES * frequency))} or less would do.`;
  if (nodes <= 2)
    throw badArgument(
      `${subject} ${showRounded(frequency)}, but the grid carries only frequencies under ${showLimit(bandLimit(grid, slowest))}. ${remedy}`,
    );
  return nodes < COMFORTABLE_NODES * (1 - 1e-9)
    ? [
        `${subject} ${showRounded(frequency)}, with only ${showRounded(nodes)} nodes in its shortest wavelength, so the result is coarse. ${remedy}`,
      ]
    : [];
}

/** The band of some fields together, in cycles for a unit of length. */
export function spatialBandOf(grid: Grid, fields: readonly FloatArray[]): Band {
  const { shape, spacing } = grid;
  const lines = halfShape(shape).map((count, axis) =>
    wavenumbers(shape[axis], spacing[axis])
      .subarray(0, count)
      .map((k) => k * k),
  );
  const squares = outerOf(lines, (a, b) => a + b);
  const step = Math.hypot(...spacing.map((cell) => Math.PI / cell)) / BINS;
  const [energies, rowLength] = [new Float64Array(BINS + 1), lines[lines.length - 1].length];
  for (const field of fields) {
    const { re, im } = realFft(field, { shape });
    for (let at = 0; at < re.length; at++)
      energies[Math.round(Math.sqrt(squares[at]) / step)] +=
        (at % rowLength === 0 ? 1 : 2) * (re[at] ** 2 + im[at] ** 2);
  }
  return bandOfEnergies(energies, step / (2 * Math.PI));
}
