// Steady surveys round a disc that differs in compressibility, loss and density, from the exact series. The speed and
// the density outside are 1.
import type { BornIterationFit, SteadySurvey } from '../../../../inverse/index.js';
import { dot, type Grid, type Point } from '../../../../src/index.js';
import {
  type Complex,
  complex,
  modulus,
  plus,
  polar,
  scaled,
  times,
} from '../../../../src/numerics/index.js';
import { coveredShare, cylinderTerms, hankelOrders } from '../../waves/cylinder-series.js';
import { randomStream } from '../sampling.js';
import { onNodes } from '../scores.js';

/** At the origin, with Mojabi and LoVetri's contrasts: χ₁ of the compressibility, in its parts, and χ₂ of 1/density. */
export interface Disc {
  readonly radius: number;
  readonly first: readonly number[];
  readonly second: number;
}

/** k₁/k₀. */
export function indexOf({ first: [re, im], second }: Omit<Disc, 'radius'>): Complex {
  return polar(Math.sqrt(Math.hypot(1 + re, im) / (1 + second)), Math.atan2(im, 1 + re) / 2);
}

export function discOfIndex(radius: number, index: number): Disc {
  return { radius, first: [index ** 2 - 1, 0], second: 0 };
}

type Layout = Omit<SteadySurvey, 'scattered'>;

function echoesAt(disc: Disc, { sources, planeWaves = [], receivers }: Layout, k: number): Complex[] {
  const terms = cylinderTerms(disc.radius, k, scaled(indexOf(disc), k), 1 / (1 + disc.second));
  const ordersAt = ([x, z]: Point): Complex[] => hankelOrders(terms.length, k * Math.hypot(x, z));
  const heard = receivers.map((point) =>
    ordersAt(point).map((value, n) => scaled(times(terms[n].outside, value), n === 0 ? 1 : 2)),
  );
  return (sources ?? planeWaves).flatMap((shot) => {
    const sent = sources
      ? ordersAt(shot).map((value) => times(complex(0, 0.25), value))
      : terms.map((_, n) => polar(1, (n * Math.PI) / 2));
    return receivers.map(([x, z], nth) => {
      const angle = Math.atan2(z, x) - Math.atan2(shot[1], shot[0]);
      return sent.map((value, n) => scaled(times(value, heard[nth][n]), Math.cos(n * angle))).reduce(plus);
    });
  });
}

/** `noise` is that of Mojabi and LoVetri's equation 28, at each frequency. */
export function surveyOf(disc: Disc, layout: Layout, noise = 0): SteadySurvey {
  const random = randomStream(7);
  const values = layout.frequencies.flatMap((frequency) => {
    const exact = echoesAt(disc, layout, 2 * Math.PI * frequency);
    const reach =
      (noise * exact.reduce((total, value) => total + modulus(value), 0)) / exact.length / Math.SQRT2;
    return exact.map((value) => plus(value, scaled(complex(2 * random() - 1, 2 * random() - 1), reach)));
  });
  return { ...layout, scattered: { re: values.map(({ re }) => re), im: values.map(({ im }) => im) } };
}

/** How much of each node's cell the disc covers. */
export function sharesOf(grid: Grid, radius: number): Float64Array {
  return onNodes(grid, (x, z) => coveredShare(radius, grid.spacing[0], x, z));
}

/** A fit's Re χ₁, Im χ₁ and χ₂ on the nodes. */
export function contrastsOf({ medium, density, absorption }: BornIterationFit): Float64Array[] {
  const first = Array.from(density, (own, node) => {
    const index = complex(1 / medium.velocity[node], absorption[node]);
    return scaled(times(index, index), 1 / own);
  });
  return [
    Float64Array.from(first, ({ re }) => re - 1),
    Float64Array.from(first, ({ im }) => im),
    density.map((own) => 1 / own - 1),
  ];
}

/** It is NaN if any value is, even outside. */
export function meanWithin(grid: Grid, values: Float64Array, radius: number): number {
  const weights = onNodes(grid, (...place) => Number(Math.hypot(...place) < radius));
  return dot(weights, values) / dot(weights, weights);
}
