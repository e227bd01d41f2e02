// Chooses the packets that are worth following: all but the smallest, which together hold a given energy.
import { countOf } from '../../src/index.js';
import { type ComplexArray, inverseFft } from '../../src/numerics/fft/index.js';
import type { Box, Tiling } from './tiling.js';
import { type PacketShape, powerIn, shapeOf, wrappedSpectrum } from './transform.js';

/** The chosen packets of one box. It is plain data, so that it can cross to a worker. */
export interface Packets extends PacketShape {
  readonly lattice: readonly number[];
  /** Flat indices on the lattice. */
  readonly places: Int32Array;
  /** For each packet, the real and the imaginary part of each component. */
  readonly coefficients: Float32Array;
  /** Σ|u|² over the nodes for a unit of |coefficient|². */
  readonly energyUnit: number;
  /** Of the whole box. */
  readonly energy: number;
}

/** Energies are Σ|u|² over the nodes. */
export interface Selection {
  readonly boxes: readonly Packets[];
  readonly energy: number;
  readonly dropped: number;
  /** Of a packet that is just worth following. */
  readonly least: number;
}

/** The share of the allowance that goes to whole boxes, which are then not transformed. */
const BOX_SHARE = 0.4;
/** A packet is negligible only under so many times its even share of the allowance. */
const PACKET_SHARE = 8;
/** The histogram of energies has this many bins in a neper, down from the whole. */
const [BINS_IN_NEPER, BINS] = [8, 400];

function squaredSizes(components: readonly ComplexArray[]): Float64Array {
  const sizes = new Float64Array(components[0].re.length);
  for (const { re, im } of components)
    for (let at = 0; at < sizes.length; at++) sizes[at] += re[at] * re[at] + im[at] * im[at];
  return sizes;
}

function sumOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

/** `allowanceFor` gives the energy that may be dropped from a field of some energy. `corrected` gives one more component for a pressure. */
export function selectPackets(
  tiling: Tiling,
  spectra: readonly ComplexArray[],
  allowanceFor: (energy: number) => number,
  corrected?: (box: Box, wrapped: ComplexArray) => ComplexArray,
): Selection {
  const { overlap } = tiling;
  const power = squaredSizes(spectra);
  for (let bin = 0; bin < power.length; bin++) power[bin] /= overlap[bin] * power.length;
  const energies = tiling.boxes.map((box) => powerIn(box, power));
  const energy = sumOf(energies);
  const allowance = allowanceFor(energy);

  let [dropped, faintestBox] = [0, Number.POSITIVE_INFINITY];
  for (const own of Float64Array.from(energies).sort()) {
    if (dropped + own > BOX_SHARE * allowance) {
      faintestBox = own;
      break;
    }
    dropped += own;
  }
  const histogram = new Float64Array(BINS);
  const transformed = tiling.boxes.flatMap((box, nth) => {
    if (energies[nth] < faintestBox) return [];
    const wrapped = spectra.map((spectrum) => wrappedSpectrum(tiling, box, spectrum));
    const components = wrapped.map((spectrum) => inverseFft(spectrum, { shape: box.lattice }));
    if (corrected) components.push(corrected(box, wrapped[0]));
    const sizes = squaredSizes(components);
    const energyUnit = energies[nth] / sumOf(sizes);
    for (const size of sizes) {
      const own = size * energyUnit;
      histogram[Math.max(0, Math.min(Math.floor(BINS_IN_NEPER * Math.log(energy / own)), BINS - 1))] += own;
    }
    return [{ box, components, sizes, energyUnit, energy: energies[nth] }];
  });
  let kept = BINS;
  while (kept > 0 && dropped + histogram[kept - 1] <= allowance) dropped += histogram[--kept];
  const least = kept === 0 ? Number.POSITIVE_INFINITY : energy * Math.exp(-kept / BINS_IN_NEPER);

  const boxes = transformed.map(({ box, components, sizes, energyUnit, energy: own }): Packets => {
    const chosen: number[] = [];
    for (let place = 0; place < countOf(box.lattice); place++)
      if (sizes[place] * energyUnit > least) chosen.push(place);
    const parts = components.flatMap(({ re, im }) => [re, im]);
    const coefficients = new Float32Array(chosen.length * parts.length);
    for (let at = 0; at < coefficients.length; at++)
      coefficients[at] = parts[at % parts.length][chosen[Math.floor(at / parts.length)]];
    return {
      ...shapeOf(tiling, box),
      energy: own,
      lattice: box.lattice,
      places: Int32Array.from(chosen),
      coefficients,
      energyUnit,
    };
  });
  // Where all packets are alike, as in a plane wave, even the weakest kept one is far from negligible.
  const negligible =
    (PACKET_SHARE * allowance) / boxes.reduce((count, { places }) => count + places.length, 0);
  return {
    boxes: boxes.filter(({ places }) => places.length > 0),
    energy,
    dropped,
    least: Math.min(least, negligible),
  };
}
