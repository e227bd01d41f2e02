// What may be wrong with a survey or a run, and the remedy. Data have each real part beside its imaginary one.
import { badArgument, distance, type Grid, norm, type Point } from '../../../src/index.js';
import { type Fluid, showLimit, showRounded, spreadOf } from '../../../waves/index.js';
import { masked } from './fit.js';
import type { Scattering } from './scattering.js';

/** In the shortest wavelength: below the first, the grid cannot hold what scatters back, and the second is the paper's. */
const [FEWEST_CELLS, ENOUGH_CELLS, USUAL_CELLS] = [3, 8, 10];
/** A grid shorter than this share of the shortest wavelength shows no detail. */
const LEAST_SIDE = 0.1;
const FARTHEST_SIDES = 100;
/** The highest frequency over the lowest. Under this, not even an object two wavelengths wide shows its density. */
const LEAST_BAND = 1.5;
const LEAST_RESOLUTION = 0.85;
/** A passive object scatters about twice the direct wave at most. The first is noted, and the second refused. */
const [MUCH_SCATTERING, MOST_SCATTERING] = [3, 30];
/** In radians. The iteration stalls well before the phase wraps. */
const MOST_DELAY = Math.PI / 2;
/** A pair's phase counts if the wave has kept this share of its height. */
const LEAST_HEIGHT = 0.3;
const LATE_SHARE = 0.005;
const HIGH_MISFIT = 0.1;
/** One figure is clearly above another at this ratio. */
const CLEARLY = 1.25;

/** Less than this between two misfits is within the grid's error. */
const SLIGHT_MISFIT = 0.02;

const FROM_LOW_FREQUENCIES =
  'Invert the lowest frequencies alone and start from that result, or start from a traveltime tomogram.';

function percent(share: number): string {
  return `${showRounded(100 * share)}%`;
}

/** Refuses a grid that is far too coarse. */
export function gridNotes({ grid, speed }: Fluid, frequencies: readonly number[]): string[] {
  const highest = Math.max(...frequencies);
  const wavelength = spreadOf(speed).min / highest;
  const cells = wavelength / grid.spacing[0];
  const subject = `At the frequency ${showRounded(highest)} the shortest wavelength is ${showRounded(wavelength)}`;
  const units = 'Check that the frequencies, the speeds and the grid are in the same units';
  const remedy = `use a spacing of ${showLimit(wavelength / USUAL_CELLS)} or less.`;
  if (cells < FEWEST_CELLS)
    throw badArgument(
      `${subject}, or ${showRounded(cells)} cells, and the least is ${FEWEST_CELLS}. ${units}, or ${remedy}`,
    );
  if (cells < ENOUGH_CELLS)
    return [
      `${subject}, or only ${showRounded(cells)} cells, so the fields are coarse. For ${USUAL_CELLS} cells, ${remedy}`,
    ];
  return Math.max(...grid.shape) < LEAST_SIDE * cells
    ? [`${subject}, which is far longer than the grid, so the image has no detail. ${units}.`]
    : [];
}

/** Positions in another unit than the grid's are all far from it, or all in one place. */
export function placeNotes(grid: Grid, transducers: readonly Point[]): string[] {
  const side = distance(grid.origin, grid.end);
  const fault = transducers.every((point) => distance(point, grid.origin) > FARTHEST_SIDES * side)
    ? `over ${FARTHEST_SIDES} times the grid's size from it`
    : transducers.every((point) => distance(point, transducers[0]) < grid.spacing[0]) && 'within one cell';
  return fault
    ? [`All sources and receivers lie ${fault}. Check that their positions are in the grid's unit.`]
    : [];
}

/** `resolutionOf` costs a fit, which a very narrow band does not need. */
export async function bandNotes(
  frequencies: readonly number[],
  resolutionOf: () => Promise<number>,
): Promise<string[]> {
  const band = Math.max(...frequencies) / Math.min(...frequencies);
  const resolution = band < LEAST_BAND ? undefined : await resolutionOf();
  if (resolution !== undefined && resolution >= LEAST_RESOLUTION) return [];
  const [reason, remedy] =
    resolution === undefined
      ? [`the highest frequency is only ${showRounded(band)} times the lowest`, '']
      : [
          `a trial with the object's shape found only ${percent(resolution)} of its density`,
          ', give more steps',
        ];
  return [
    `The band is too narrow to separate density from compressibility: ${reason}. The density may be far off even if the misfit is small, though the speed and the loss hold. Add lower frequencies${remedy}, or give holdDensity.`,
  ];
}

/** Refuses data that are far too large. The scattering's fields must be the incident ones. */
export async function dataNotes(
  scattering: Scattering,
  data: Float64Array,
  direct: Float64Array,
  free: Uint8Array,
): Promise<string[]> {
  const apart = data.map((value, at) => (direct[at & ~1] || direct[at | 1] ? value : 0));
  const [size, notes] = [norm(apart) / norm(direct), [] as string[]];
  if (size > MUCH_SCATTERING) {
    const fault = `The scattered field is ${showRounded(size)} times the direct one, and no object gives much over 2. Divide the data by the sources' strength, so that each source is S = δ and each plane wave has the height 1.`;
    if (size > MOST_SCATTERING) throw badArgument(fault);
    notes.push(fault);
  }
  if (distance(apart, direct) < norm(apart) / 2)
    notes.push(
      'The data are close to the direct field, so they seem to be the whole pressure. Subtract the pressure in the uniform medium.',
    );
  // Data that came from the grid go back to it in phase, and their conjugates do not.
  const focusOf = async (values: Float64Array): Promise<number> =>
    norm(masked(await scattering.adjoint(values), free));
  const ratio = (await focusOf(data.map((value, at) => (at % 2 ? -value : value)))) / (await focusOf(data));
  if (ratio > CLEARLY)
    notes.push(
      `The data's conjugates focus on the grid ${showRounded(ratio)} times as well as the data. If their time factor is exp(+iωt), as that of a forward FFT is, change the sign of scattered.im.`,
    );
  return notes;
}

/** From the phase of the whole measured field against that of the start, at the frequency where most pairs are far out. */
export function skipNotes(
  frequencies: readonly number[],
  data: Float64Array,
  predicted: Float64Array,
  direct: Float64Array,
): string[] {
  const length = data.length / frequencies.length;
  const shares = frequencies.map((_, nth) => {
    let late = 0;
    for (let at = nth * length; at < (nth + 1) * length; at += 2) {
      const [a, b] = [direct[at] + data[at], direct[at + 1] + data[at + 1]];
      const [c, d] = [direct[at] + predicted[at], direct[at + 1] + predicted[at + 1]];
      const height = Math.hypot(direct[at], direct[at + 1]);
      const isHeard = height > 0 && Math.min(Math.hypot(a, b), Math.hypot(c, d)) > LEAST_HEIGHT * height;
      if (isHeard && Math.abs(Math.atan2(b * c - a * d, a * c + b * d)) > MOST_DELAY) late++;
    }
    return late / (length / 2);
  });
  const worst = Math.max(...shares);
  return worst > LATE_SHARE
    ? [
        `The start may skip cycles: at the frequency ${showRounded(frequencies[shares.indexOf(worst)])}, its field is over a quarter of a cycle from the measured one for ${percent(worst)} of the pairs. ${FROM_LOW_FREQUENCIES}`,
      ]
    : [];
}

export interface Ending {
  readonly misfits: readonly number[];
  /** Of the last contrasts without their gain. */
  readonly mediumMisfit: number;
  /** The misfit of a fit that was given up. It is infinite if its fields did not converge. */
  readonly refused?: number;
  readonly isCutShort: boolean;
}

export function misfitNotes({ misfits, mediumMisfit, refused = 0, isCutShort }: Ending): string[] {
  const last = misfits[misfits.length - 1];
  const notes: string[] = [];
  if (refused > CLEARLY * last)
    notes.push(
      `${Number.isFinite(refused) ? `The misfit rose from ${percent(last)} to ${percent(refused)}` : 'The fields did not converge'} at iteration ${misfits.length}, and shorter steps did not help, so the result is from before that. ${FROM_LOW_FREQUENCIES}`,
    );
  if (isCutShort)
    notes.push(
      `The misfit was still falling at the last iteration, where it is ${percent(last)}. Give more iterations.`,
    );
  else if (last > HIGH_MISFIT)
    notes.push(
      `The misfit stays at ${percent(last)}. Unless that is the noise, check the background's speed, the time factor exp(−iωt), and that the grid holds the whole object. ${FROM_LOW_FREQUENCIES}`,
    );
  if (mediumMisfit > CLEARLY * last + SLIGHT_MISFIT)
    notes.push(
      `The fit needs gain, which a medium cannot have. Without it the misfit is ${percent(mediumMisfit)}, not ${percent(last)}. Check the time factor exp(−iωt) and the sources' strength, or give fewer steps.`,
    );
  return notes;
}
