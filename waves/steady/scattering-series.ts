// The Born series behind thin layers, kept open for the many solves of an inversion.
import { addBlock, type Grid } from '../../src/index.js';
import type { ComplexArray } from '../../src/numerics/fft/index.js';
import { type BackendOptions, computationFor, type Provenance, withDevice } from '../backends/open.js';
import type { Fluid } from '../fluid.js';
import { rampAbsorber } from './absorbers.js';
import { BornSeries } from './born-series.js';

export interface SeriesPlan {
  readonly grid: Grid;
  /** Of the uniform medium round the grid. */
  readonly speed: number;
  readonly frequencies: readonly number[];
  readonly layerWavelengths: number;
  readonly tolerance: number;
}

/** Gives p in ∇²p + k²p = −S. Both are on the grid. */
export type Radiate = (source: ComplexArray<Float64Array>) => Promise<ComplexArray>;

/** Loads a medium for the nth frequency. The solver that it gives holds until the next call. */
export type SeriesLoader = (nth: number, wavenumbers: ComplexArray) => Radiate;

const REMEDY = 'The model rings. Raise the tolerance, or narrow the range from minVelocity to maxVelocity.';

export function withScatteringSeries<Result extends { notes: readonly string[] }>(
  { grid, speed, frequencies, layerWavelengths, tolerance }: SeriesPlan,
  options: BackendOptions,
  work: (load: SeriesLoader) => Promise<Result>,
): Promise<Result & Provenance> {
  const computation = computationFor(options);
  const fluid: Fluid = { grid, speed, density: 1, notes: [] };
  // The frequencies of an octave share their layers and their arrays.
  const lowest = Math.min(...frequencies);
  const floors = frequencies.map((frequency) => lowest * 2 ** Math.floor(Math.log2(frequency / lowest)));
  const octaves = [...new Set(floors)];
  const all = octaves.map(
    (floor) => new BornSeries(computation, fluid, rampAbsorber(fluid, (layerWavelengths * speed) / floor)),
  );
  return withDevice(computation, options, (device) =>
    work((nth, wavenumbers) => {
      const series = all[octaves.indexOf(floors[nth])];
      const { domain } = series;
      const corner = domain.axes.map(({ offset }) => offset);
      const padded = { re: new Float64Array(domain.size), im: new Float64Array(domain.size) };
      series.writeMedium(device, wavenumbers);
      return async (source) => {
        for (const part of ['re', 'im'] as const)
          addBlock(source[part], grid.shape, padded[part].fill(0), domain.shape, corner);
        const { field } = await series.sum(
          device,
          padded,
          { tolerance, remedy: REMEDY },
          { signal: options.signal },
        );
        return { re: domain.crop(field.re), im: domain.crop(field.im) };
      };
    }),
  );
}
