// Checks a run of beams in a fluid, alone or with PSTD, and chooses what its options leave open.
import {
  type BeamOptions,
  type BeamSettings,
  beamSettingsOf,
  Frame,
  type Material,
  roughnessNotes,
  thinNotes,
} from '../beams/index.js';
import {
  badArgument,
  checkPoolOptions,
  checkRange,
  type Point,
  type PoolOptions,
  RaybeamError,
} from '../src/index.js';
import {
  boundaryIn,
  type Clock,
  checkArray,
  checkedBand,
  checkSurface,
  clockOf,
  dispersionOf,
  type Fluid,
  type Initial,
  initialOf,
  Surface,
  sidesOf,
  snapshotSteps,
  sourceTerms,
  spreadOf,
  usualStep,
  type WaveOptions,
} from '../waves/index.js';
import { backgroundOf, boundsOf, cutNotes, type ScattererBox } from './box.js';
import { type Firing, firingsOf } from './firings.js';
import { crossoverFor } from './low-band.js';
import type { Bounds } from './region.js';

export interface BeamWaveOptions
  extends Pick<
      WaveOptions,
      | 'time'
      | 'steps'
      | 'timeStep'
      | 'initial'
      | 'sources'
      | 'receivers'
      | 'boundary'
      | 'snapshots'
      | 'referenceFrequency'
    >,
    BeamOptions,
    PoolOptions {
  method: 'beams' | 'hybrid';
  /** For the hybrid: PSTD runs round this, and beams in the medium without what it holds. */
  box?: ScattererBox;
  /** For the hybrid: waves under about this frequency go to PSTD on a coarse grid. 0 sends none. Default: from the grid and the band. */
  crossover?: number;
}

export interface Plan {
  readonly fluid: Fluid;
  /** The fluid without what the box holds. */
  readonly background: Fluid;
  readonly material: Material;
  readonly box?: Bounds;
  readonly crossover: number;
  readonly frame: Frame;
  readonly clock: Clock;
  readonly settings: BeamSettings;
  readonly wavelength: number;
  readonly initial: Initial;
  readonly firings: readonly Firing[];
  readonly stops: readonly number[];
  /** Each receiver is a weighted sum of points. */
  readonly receivers: readonly (readonly { readonly point: Point; readonly weight: number }[])[];
  readonly referenceFrequency?: number;
  readonly notes: readonly string[];
}

/** By default the low band's grid is at least so much coarser. */
const LEAST_COARSENING = 3;
/** And the crossover is at most this share of the mean frequency. It is less with a box, whose scatterer that grid blurs. */
const UNDER_MEAN = { alone: 0.6, withBox: 0.2 };

/** A scattered wave may be a small part of the whole. */
const BOX_TOLERANCE = 2e-3;

function receiversOf({ grid }: Fluid, given: WaveOptions['receivers'], notes: string[]): Plan['receivers'] {
  return checkArray('receivers', given).map((receiver, nth) => {
    if (!(receiver instanceof Surface)) {
      grid.locate(receiver, `Receiver ${nth}`);
      return [{ point: receiver, weight: 1 }];
    }
    notes.push(...checkSurface(`Receiver ${nth}`, receiver, grid));
    return receiver.vertices.map((point, vertex) => ({
      point,
      weight: receiver.areas[vertex] / receiver.area,
    }));
  });
}

export function backgroundNotes(background: Fluid, box: Bounds | undefined, wavelength: number): string[] {
  const cuts = box ? cutNotes(background, box) : [];
  const remedy = box
    ? 'or widen the box over it'
    : 'put a --box round it with the method "hybrid", or use a grid solver';
  return cuts.length > 0
    ? cuts
    : roughnessNotes(
        background.grid,
        { velocity: background.speed, density: background.density },
        wavelength,
        remedy,
      );
}

export function planOf(fluid: Fluid, options: BeamWaveOptions): Plan {
  const { grid } = fluid;
  checkPoolOptions(options);
  if (fluid.nonlinearity !== undefined)
    throw new RaybeamError(
      'unsupported',
      'Beams add up, which waves in a nonlinear medium do not. Use "pstd", or leave out the nonlinearity.',
    );
  const sides = sidesOf(boundaryIn(fluid, options.boundary), grid.dimensions);
  const initial = initialOf(fluid, options.initial);
  const { terms, notes } = sourceTerms(options.sources ?? [], fluid);
  if (terms.length === 0 && !initial.pressure && !initial.velocity)
    throw badArgument('Nothing would move. Give an initial field or a source.');
  const receivers = receiversOf(fluid, options.receivers, notes);
  const box = options.box === undefined ? undefined : boundsOf(options.box, grid);
  const background = box ? backgroundOf(fluid, box) : fluid;
  const speeds = spreadOf(fluid.speed);
  const clock = clockOf(options, usualStep(grid, speeds.max));

  const band = checkedBand(fluid, terms, initial, (clock.steps - 1) * clock.timeStep, notes);
  const frequency = Math.max(band.mean, speeds.mean / Math.max(...grid.extent));
  const wavelength = speeds.mean / frequency;
  const dispersion = dispersionOf(fluid, options, frequency);
  // Each run of PSTD would otherwise take its own waves' frequency.
  const referenceFrequency = options.referenceFrequency ?? (dispersion?.notes.length ? frequency : undefined);
  const material = {
    speeds: [background.speed],
    density: background.density,
    absorption: background.absorption,
    frequencies: { reference: referenceFrequency, own: frequency },
  };
  const settings = beamSettingsOf(grid, sides, material, wavelength, clock, {
    ...options,
    tolerance: options.tolerance ?? (box && BOX_TOLERANCE),
  });
  const usualCrossover = Math.min(
    crossoverFor(grid, speeds.min, LEAST_COARSENING),
    frequency * UNDER_MEAN[box ? 'withBox' : 'alone'],
  );
  const frame = new Frame(grid, sides, settings.margins);
  return {
    ...{
      fluid,
      background,
      material,
      box,
      frame,
      clock,
      settings,
      wavelength,
      initial,
      receivers,
      referenceFrequency,
    },
    crossover:
      options.method === 'beams'
        ? 0
        : checkRange('crossover', options.crossover ?? usualCrossover, 0, crossoverFor(grid, speeds.min, 1)),
    firings: firingsOf(options.sources ?? [], frame, clock, 1 / frequency, usualStep(grid, speeds.max)),
    stops: snapshotSteps(options.snapshots, clock),
    notes: [
      ...fluid.notes,
      ...notes,
      ...clock.notes,
      ...(dispersion?.notes ?? []),
      ...thinNotes(grid, sides, wavelength),
      ...backgroundNotes(background, box, wavelength),
    ],
  };
}
