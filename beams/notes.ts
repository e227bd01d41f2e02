// Warnings of what a run of beams has not carried well.
import { axisNames, type FloatArray, type Grid } from '../src/index.js';
import { type Boundary, showRounded } from '../waves/index.js';
import type { BeamReport } from './settings.js';

/** Shares of the energy above these get a note. */
const [MOST_LOW, MOST_DROPPED] = [0.05, 0.01];

export function energyNotes({ lowEnergy, droppedEnergy }: BeamReport, remedy: string): string[] {
  const percent = (share: number): number => Math.round(100 * share);
  return [
    ...(lowEnergy > MOST_LOW
      ? [`${percent(lowEnergy)}% of the energy is in waves too long for beams. ${remedy}`]
      : []),
    ...(droppedEnergy > MOST_DROPPED
      ? [
          `${percent(droppedEnergy)}% of the energy was dropped, in weak beams or in ones that graze a wall. A lower --tolerance keeps the weak ones.`,
        ]
      : []),
  ];
}

/** A rate whose mean is more than this share of its mean size gets a note. */
const MOST_DRIFT = 0.01;

/** The mean of a field's rate has no wavenumber, and so no beam. */
export function driftNotes(rates: readonly FloatArray[], remedy: string): string[] {
  let [net, size] = [0, 0];
  for (const rate of rates) {
    let total = 0;
    for (let node = 0; node < rate.length; node++) {
      total += rate[node];
      size += Math.abs(rate[node]);
    }
    net += Math.abs(total);
  }
  return net > MOST_DRIFT * size
    ? [`The field's mean changes with time, which beams leave out. ${remedy}`]
    : [];
}

/** An axis should span so many wavelengths, or if it is periodic have so many nodes. */
const [FEWEST_WAVELENGTHS, FEWEST_NODES] = [2, 8];

export function thinNotes(
  { extent, shape }: Grid,
  sides: readonly (readonly Boundary[])[],
  wavelength: number,
): string[] {
  const axis = sides.findIndex(
    ([low], nth) =>
      shape[nth] < FEWEST_NODES || (low !== 'periodic' && extent[nth] < FEWEST_WAVELENGTHS * wavelength),
  );
  return axis < 0
    ? []
    : [
        `Along ${axisNames(shape.length)[axis]} the model has ${shape[axis]} nodes and ${showRounded(extent[axis] / wavelength)} wavelengths, which is too thin for beams. Widen it, or use a grid solver.`,
      ];
}
