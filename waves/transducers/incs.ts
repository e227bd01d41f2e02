// The iterative nonlinear contrast source method (Verweij and others 2014, section 2.19.5.4):
//   p ← p⁽⁰⁾ + G ∗ S(p), with S = (β/ρc⁴) ∂²p²/∂t². Waves may go in any direction.
import { badArgument, checkWhole, countOf, RaybeamError, show } from '../../src/index.js';
import { type ComplexArray, fft, inverseFft, quickLength } from '../../src/numerics/fft/index.js';
import { polynomialTaps } from '../interpolation.js';
import { showLimit } from '../resolution.js';
import { notConverged } from '../steady/problem.js';
import { linearBeam } from './angular-spectrum.js';
import type { Beam } from './beam.js';
import type { Collector } from './collector.js';
import { greenSpectrum } from './filtered-green.js';
import { blankHarmonics, type Harmonics, multiplyBy, squared, turnBy } from './harmonics.js';

/** The source is faded out over these planes beyond the grid, since the filtered G reaches a little way back. */
const EXTRA_PLANES = 12;
/** The last harmonic's wavenumber may be this share of the grid's. */
const MOST_BAND = 0.9;
const TOLERANCE = 1e-3;
const MOST_ITERATIONS = 40;
const MOST_BYTES = 8e9;

/** Volumes are lists of planes. The padded one has z slowest. */
class ContrastSource {
  private readonly beam: Beam;
  private readonly shape: readonly number[];
  private readonly greens: ComplexArray[] = [];

  constructor(beam: Beam, planeCount: number) {
    const { grid, omegas } = beam;
    this.beam = beam;
    this.shape = [planeCount, grid.shape[0], grid.shape[1]].map((count) => quickLength(2 * count - 1));
    const bytes = 8 * omegas.length * (countOf(this.shape) + 3 * planeCount * grid.shape[0] * grid.shape[1]);
    if (bytes > MOST_BYTES)
      throw new RaybeamError(
        'too-large',
        `INCS would take ${(bytes / 1e9).toFixed(1)} GB, and the limit is ${MOST_BYTES / 1e9}. Give a smaller grid or fewer harmonics, or use "split-step".`,
      );
  }

  /** Replaces the nth harmonic of p² in each plane by the field that it radiates. */
  radiate(squares: readonly Harmonics[], nth: number): void {
    const {
      shape,
      beam: { grid, omegas, wavenumbers, speed, steepening },
    } = this;
    const [nx, ny] = grid.shape;
    const delay = (omegas[nth] * grid.spacing[2]) / speed;
    const [padded] = blankHarmonics(1, countOf(shape));
    const forEachRow = (
      plane: number,
      visit: (part: 're' | 'im', own: number, inPadded: number) => void,
    ): void => {
      for (const part of ['re', 'im'] as const)
        for (let x = 0; x < nx; x++) visit(part, x * ny, (plane * shape[1] + x) * shape[2]);
    };
    squares.forEach(({ [nth]: source }, plane) => {
      // The source starts at z = 0, which takes the trapezoid's half.
      const weight =
        plane === 0
          ? 0.5
          : Math.sin((Math.PI / 2) * Math.min(1, (squares.length - plane) / (EXTRA_PLANES - 3))) ** 2;
      turnBy(source, (-weight * omegas[nth] ** 2 * steepening) / speed, plane * delay);
      forEachRow(plane, (part, own, inPadded) =>
        padded[part].set(source[part].subarray(own, own + ny), inPadded),
      );
    });
    this.greens[nth] ??= greenSpectrum(wavenumbers[nth], shape, [
      grid.spacing[2],
      grid.spacing[0],
      grid.spacing[1],
    ]);
    const spectrum = fft(padded, { shape });
    multiplyBy(spectrum, this.greens[nth]);
    const field = inverseFft(spectrum, { shape });
    squares.forEach(({ [nth]: result }, plane) => {
      forEachRow(plane, (part, own, inPadded) =>
        result[part].set(field[part].subarray(inPadded, inPadded + ny), own),
      );
      turnBy(result, 1, -plane * delay);
    });
  }
}

/** Adds the linear field to `next`, and returns how far that is from `last`, relative to its size. */
function complete(
  next: readonly Harmonics[],
  linear: readonly Harmonics[],
  last: readonly Harmonics[],
): number {
  let [change, size] = [0, 0];
  for (const [plane, harmonics] of next.entries())
    for (const [nth, harmonic] of harmonics.entries())
      for (const part of ['re', 'im'] as const) {
        const [values, base, before] = [harmonic[part], linear[plane][nth][part], last[plane][nth][part]];
        for (let at = 0; at < values.length; at++) {
          values[at] += base[at];
          change = Math.max(change, Math.abs(values[at] - before[at]));
          size = Math.max(size, Math.abs(values[at]));
        }
      }
  return change / size;
}

function checkGrid({ grid, wavenumbers }: Beam): void {
  if (grid.origin[2] !== 0)
    throw badArgument(
      `INCS needs all of the beam, so the grid must start at z = 0, not ${show(grid.origin[2])}.`,
    );
  const coarsest = (MOST_BAND * Math.PI) / wavenumbers[wavenumbers.length - 1].re;
  if (Math.max(...grid.spacing) > coarsest)
    throw badArgument(
      `INCS needs the grid to carry the last harmonic in every direction. Give a spacing of ${showLimit(coarsest)} or less, or fewer harmonics.`,
    );
}

export async function incs(
  beam: Beam,
  collector: Collector,
  iterations: number | undefined,
  pace: (done: number, total: number) => Promise<void>,
): Promise<readonly string[]> {
  const { grid, omegas } = beam;
  checkGrid(beam);
  const most = checkWhole('iterations', iterations ?? MOST_ITERATIONS, 1, 1000);
  const [count, spacing] = [grid.shape[2] + EXTRA_PLANES, grid.spacing[2]];
  const source = new ContrastSource(beam, count);
  const { planeAt, notes } = linearBeam(beam, collector.across);
  const linear: Harmonics[] = [];
  for (let plane = 0; plane < count; plane++) {
    await pace(0, most);
    linear.push(planeAt(plane * spacing));
  }
  let field = linear;
  for (let done = 0, change = 1; done < most && (iterations !== undefined || !(change < TOLERANCE)); ) {
    const next = field.map(squared);
    for (const nth of omegas.keys()) {
      await pace(done, most);
      source.radiate(next, nth);
    }
    change = complete(next, linear, field);
    field = next;
    if (++done === most && iterations === undefined && !(change < TOLERANCE))
      throw notConverged(
        "The contrast source's change",
        done,
        change,
        'The wave may be near a shock, which "split-step" can follow.',
      );
  }
  for (const depth of collector.depths) {
    const { first, weights } = polynomialTaps(depth / spacing, count, 6);
    const blend = (nth: number, part: 're' | 'im'): Float32Array =>
      field[0][nth][part].map((_, at) =>
        weights.reduce((total, weight, tap) => total + weight * field[first + tap][nth][part][at], 0),
      );
    collector.addPlane(
      depth,
      omegas.map((_, nth) => ({ re: blend(nth, 're'), im: blend(nth, 'im') })),
    );
  }
  return notes;
}
