// What runs of beams take and report, and how their open choices are made.
import { badArgument, checkChoice, checkPositive, checkRange, type Grid, show } from '../src/index.js';
import { type Boundary, type Clock, combined, type Provenance, showLimit, spreadOf } from '../waves/index.js';
import type { Reinitialisation } from './motion/flight.js';
import { bendingLength } from './motion/smoothness.js';
import type { Material } from './motion/terrain.js';
import { checkScale, meanLength, periodsOf } from './packets/wavepackets.js';

export interface BeamOptions {
  /** The weakest packets are dropped, up to this share of the field's L2 norm. Default 0.003. */
  tolerance?: number;
  /** Beams keep their width for about this length. Default: from the grid and the medium's bends. */
  scale?: number;
  /** Against beams that grow wide: sum the `'field'` and transform it again, or `'split'` or `'sharpen'` single ones. */
  reinitialise?: Reinitialisation;
  /** For `'field'`: the time between transforms. Default: from the scale. */
  interval?: number;
  /** In a fluid: allow for the part of the dispersion relation that beams leave out, and use closer windows. Default true; false is the paper's method. */
  correct?: boolean;
}

export const BEAM_OPTIONS = ['tolerance', 'scale', 'reinitialise', 'interval', 'correct'];

export interface BeamReport {
  /** The most that were launched at once. */
  readonly count: number;
  readonly transforms: number;
  readonly scale: number;
  readonly reinitialise: Reinitialisation;
  /** The share of Σu² in packets too weak to follow, and in beams that grazed a wall. */
  readonly droppedEnergy: number;
  /** The share in packets of too few wavelengths to move as beams do. */
  readonly lowEnergy: number;
}

export interface BeamSettings {
  readonly tolerance: number;
  readonly scale: number;
  readonly reinitialise: Reinitialisation;
  /** Infinite if the field is not transformed again. */
  readonly interval: number;
  readonly correct: boolean;
  /** Of the windows in the spectrum: 1 is the paper's. */
  readonly density: number;
  /** A packet is too low for a beam if its spectrum's σ is more than this share of its wavenumber. */
  readonly widestBand: number;
  readonly longestStep: number;
  /** Beyond each axis's open sides, in cells. */
  readonly margins: readonly number[];
}

/** A beam's variance is this many times the wavelength and the medium's bending length. */
const VARIANCE = 0.07;
/** A medium whose bending length is so many times the grid counts as uniform. */
const NEARLY_UNIFORM = 30;
/** In cells. With less, a thin grid's packets would be narrower than it can show. */
const LEAST_SCALE = 24;
const WIDEST_BANDS = { plain: 0.25, corrected: 0.4, exact: Number.POSITIVE_INFINITY };
/** Between transforms the fastest wave runs this share of the scale. */
const RUN = 0.5;
/** A margin is this many standard widths of a beam, and at least so many cells. */
const [MARGIN_WIDTHS, LEAST_MARGIN] = [4, 16];

/**
 * A level's packets have the width scale/(√2 πσ), and its frequencies run from σ² to 4σ². This finds the scale at which
 * the mean wavelength has packets of the wanted width, and lies mid-level, since beams do worst where two levels meet.
 */
function scaleFor(width: number, wavelength: number): number {
  const unit = Math.SQRT2 * Math.PI * width;
  const sigma = 2 ** Math.max(1, Math.round(Math.log2(unit / wavelength / 2)));
  return Math.max(sigma * unit, Math.SQRT2 * sigma ** 2 * wavelength);
}

/** `wavelength` is the field's mean one. */
export function beamSettingsOf(
  grid: Grid,
  sides: readonly (readonly Boundary[])[],
  material: Material,
  wavelength: number,
  { timeStep }: Clock,
  options: BeamOptions,
): BeamSettings {
  const { speeds, density, absorption, frequencies } = material;
  // The loss is felt as an imaginary part of the speed, whose share is α/k.
  const lossShare =
    absorption &&
    frequencies &&
    ((2 * Math.PI * frequencies.own) ** absorption.exponent * wavelength) / (2 * Math.PI);
  const losses = combined(
    [absorption?.coefficient ?? 0],
    (coefficient) => 1 + coefficient * (lossShare ?? 0),
  );
  const bending = Math.min(
    ...[...speeds, density, losses].map((field) => bendingLength(grid, field, wavelength / 2)),
  );
  const whole = Math.max(meanLength(periodsOf(grid)), LEAST_SCALE * Math.max(...grid.spacing));
  const isUniform = bending > NEARLY_UNIFORM * whole;
  const scale =
    options.scale === undefined
      ? isUniform
        ? whole
        : Math.min(whole, scaleFor(Math.sqrt(VARIANCE * bending * wavelength), wavelength))
      : checkScale(options.scale, grid);
  // Images at a clamped wall are only near to right, and a transform would keep their error.
  const isClamped = speeds.length > 1 && sides.flat().includes('dirichlet');
  const reinitialise = checkChoice(
    'reinitialise',
    options.reinitialise ?? (isClamped && options.interval === undefined ? 'split' : 'field'),
    ['field', 'split', 'sharpen', 'none'],
  );
  if (options.interval !== undefined && reinitialise !== 'field')
    throw badArgument('interval is for reinitialise "field". Leave it out.');
  const correct = checkChoice(
    'correct',
    options.correct ?? (speeds.length === 1 && reinitialise === 'field'),
    [true, false],
  );
  if (correct && reinitialise !== 'field')
    throw badArgument('correct goes with reinitialise "field", since it holds for one leg. Leave one out.');
  const fastest = spreadOf(speeds[0]).max;
  const interval =
    reinitialise === 'field'
      ? checkPositive('interval', options.interval ?? (RUN * scale) / fastest)
      : Number.POSITIVE_INFINITY;
  if (timeStep > interval)
    throw badArgument(
      `Beams are transformed again every ${showLimit(interval)}, and that is done between steps. Give a time step no longer than that, not ${show(timeStep)}.`,
    );
  const isExact = isUniform && !sides.flat().includes('absorbing');
  const width = Math.sqrt(scale * wavelength) / Math.PI;
  return {
    tolerance: checkRange('tolerance', options.tolerance ?? 3e-3, 1e-6, 0.5),
    scale,
    reinitialise,
    interval,
    correct,
    // The paper's windows leave echoes of each packet, which cancel only where all move alike and none leaves.
    density: correct && !isExact ? 2 : 1,
    widestBand: WIDEST_BANDS[correct ? (isExact ? 'exact' : 'corrected') : 'plain'],
    longestStep: Math.min(scale / 4, Math.max(bending / 4, wavelength)),
    margins: grid.spacing.map((spacing, axis) =>
      Math.max(LEAST_MARGIN, Math.min(Math.ceil((MARGIN_WIDTHS * width) / spacing), grid.shape[axis])),
    ),
  };
}

export function provenanceOf(threads: number): Omit<Provenance, 'notes'> {
  return { backend: 'cpu', device: `${threads} thread${threads === 1 ? '' : 's'}` };
}

/** The steps after 0 at which a run's legs end. They include `fixed`, and are evenly spread between those. */
export function legEnds(fixed: readonly number[], longest: number): number[] {
  const ends = [...new Set([0, ...fixed])].sort((a, b) => a - b);
  return ends.slice(1).flatMap((end, nth) => {
    const count = Math.max(1, Math.ceil((end - ends[nth]) / Math.max(1, longest) - 1e-6));
    return Array.from(
      { length: count },
      (_, leg) => ends[nth] + Math.round(((leg + 1) * (end - ends[nth])) / count),
    );
  });
}
