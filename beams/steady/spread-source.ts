// A source with a size, sent out on the rays from its centre. To second order, a monopole at y from the centre has
// the centre's beams times exp(iω(−p·y + nᵀNn/2)), where n is y across the ray. N = (D − iμB)⁻¹(C − iμA) comes from the
// ray's propagator, and makes up for the blur of a beam's width. So the beams' weights are a pattern that changes with distance.
import { turningAxes } from '../../rays/index.js';
import { dot, vectorAt } from '../../src/index.js';
import { type Complex, complex, plus, polar, scaled, solveComplex, times } from '../../src/numerics/index.js';
import { bendingOf, type SourceFactor, type Station } from './tube.js';

/** Monopoles, as plain data. */
export interface SpreadSource {
  /** From the centre, point after point. */
  readonly offsets: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly radius: number;
  /** Beams are not summed nearer to the centre than this. */
  readonly nearest: number;
}

const BINS_IN_WAVELENGTH = 6;

/** For each bin across the ray: Σ q exp(−iωτ), and the same times the offset along the ray. */
function project(
  { offsets, re, im }: SpreadSource,
  launch: Station,
  axes: readonly number[][],
  omega: number,
  bin: number,
  half: number,
): Float64Array {
  const { state, speed } = launch;
  const [d, side] = [axes.length + 1, 2 * half + 1];
  const sums = new Float64Array(4 * side ** (d - 1));
  const bending = Array.from({ length: d * d }, (_, entry) =>
    bendingOf(launch, Math.floor(entry / d), entry % d),
  );
  const places = [half, 0];
  for (let point = 0, at = 0; point < re.length; point++, at += d) {
    let [lead, curve] = [0, 0];
    for (let i = 0; i < d; i++) {
      lead += state[d + i] * offsets[at + i];
      for (let j = 0; j < d; j++) curve += bending[d * i + j] * offsets[at + i] * offsets[at + j];
    }
    for (let nth = 0; nth < d - 1; nth++) {
      places[nth] = half;
      for (let i = 0; i < d; i++) places[nth] += (axes[nth][i] * offsets[at + i]) / bin;
    }
    const [cos, sin] = [Math.cos(omega * (lead + curve / 2)), Math.sin(omega * (lead + curve / 2))];
    const [valueRe, valueIm] = [cos * re[point] + sin * im[point], cos * im[point] - sin * re[point]];
    for (let corner = 0; corner < 2 * (d - 1); corner++) {
      const [u, v] = [Math.floor(places[0]) + (corner & 1), Math.floor(places[1]) + (corner >> 1)];
      const [share, to] = [(1 - Math.abs(places[0] - u)) * (1 - Math.abs(places[1] - v)), 4 * (u + side * v)];
      sums[to] += share * valueRe;
      sums[to + 1] += share * valueIm;
      sums[to + 2] += share * valueRe * lead * speed;
      sums[to + 3] += share * valueIm * lead * speed;
    }
  }
  return sums;
}

/** N's columns. A and C are those of a wave that starts flat, and B and D those of the point source. */
function hessianAt({ state, speed, mu }: Station, launch: Station, axes: readonly number[][]): Complex[][] {
  const d = axes.length + 1;
  const across = turningAxes(vectorAt(state, d, d).map((part) => speed * part));
  const mixed = (column: number, axis: number[]): Complex =>
    complex(
      dot(axis, vectorAt(state, 2 * d * (column + 1) + d, d)),
      -mu * dot(axis, vectorAt(state, 2 * d * (column + 1), d)),
    );
  return axes.map((moved) => {
    // The start's slowness changes with the speed, so as to stay on its surface.
    const start = [
      ...moved,
      ...vectorAt(launch.state, d, d).map((part) => (-part * dot(moved, launch.gradient)) / launch.speed),
    ];
    return solveComplex(
      across.map((axis) => [
        ...axes.map((_, column) => scaled(mixed(column, axis), launch.speed)),
        start.map((part, nth) => scaled(mixed(d - 1 + nth, axis), part)).reduce(plus),
      ]),
    );
  });
}

/** For the ray that starts at `launch`, and that carries its propagator. */
export function spreadFactor(source: SpreadSource, launch: Station, omega: number): SourceFactor {
  const d = launch.gradient.length;
  const axes = turningAxes(vectorAt(launch.state, d, d).map((part) => launch.speed * part));
  const bin = (2 * Math.PI * launch.speed) / omega / BINS_IN_WAVELENGTH;
  const half = Math.ceil(source.radius / bin) + 1;
  const sums = project(source, launch, axes, omega, bin, half);
  return (station) => {
    if (station.length < source.nearest) return undefined;
    const zero = complex(0);
    const [[a, b = zero], [, c = zero] = []] = hessianAt(station, launch, axes);
    // An offset s along the ray changes N by c s N², and the weight by c s tr N/2.
    const square = [plus(times(a, a), times(b, b)), times(b, plus(a, c)), plus(times(b, b), times(c, c))];
    let total = zero;
    for (let at = 0; at < sums.length; at += 4) {
      if (sums[at] === 0 && sums[at + 1] === 0) continue;
      const u = bin * (((at / 4) % (2 * half + 1)) - half);
      const v = d === 3 ? bin * (Math.floor(at / 4 / (2 * half + 1)) - half) : 0;
      const form = ([uu, uv, vv]: readonly Complex[], part: 're' | 'im'): number =>
        omega * (0.5 * u * u * uu[part] + u * v * uv[part] + 0.5 * v * v * vv[part]);
      const byLead = scaled(
        complex(-form(square, 'im') + (a.re + c.re) / 2, form(square, 're') + (a.im + c.im) / 2),
        launch.speed,
      );
      const strength = plus(
        complex(sums[at], sums[at + 1]),
        times(byLead, complex(sums[at + 2], sums[at + 3])),
      );
      total = plus(total, times(strength, polar(Math.exp(-form([a, b, c], 'im')), form([a, b, c], 're'))));
    }
    return total;
  };
}
