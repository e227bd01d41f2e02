// A beam moves its spectrum by the parabola that touches |k| at its centre. What that leaves out, R(k), is most of
// the error of Qian and Song's beams, and it adds up from leg to leg. So we also find each box's coefficients with the
// spectrum turned by exp(−i s R), where s is the length that a beam will run. In a uniform medium they make beams exact.
import { countOf, forEachIndex, norm } from '../../src/index.js';
import { type ComplexArray, inverseFft } from '../../src/numerics/fft/index.js';
import { lagrangeWeight } from '../../src/numerics/index.js';
import { spreadOf } from '../../waves/index.js';
import { type Box, inThreeAxes, NO_OFFSET, type Tiling } from './tiling.js';
import { complexZerosLike, shapeOf } from './transform.js';

/** Speeds within this share of each other count as one, and within its root as a line. */
const SAME = 0.02;

/** R at each bin of a box, as the bins lie on its lattice. */
function remaindersOf(tiling: Tiling, box: Box): Float32Array {
  const { wavenumber } = shapeOf(tiling, box);
  const size = norm(wavenumber);
  const lines = box.windows.map(({ firstBin, weights }, axis) =>
    weights.map((_, nth) => (2 * Math.PI * (firstBin + nth)) / tiling.periods[axis]),
  );
  const [xs, ys, zs] = inThreeAxes(lines, Float64Array.of(0));
  const [us, vs, ws] = inThreeAxes(
    box.windows.map(({ places }) => places),
    NO_OFFSET,
  );
  const [nx, ny, nz] = inThreeAxes(
    wavenumber.map((part) => part / size),
    0,
  );
  const remainders = new Float32Array(countOf(box.lattice));
  for (let i = 0; i < xs.length; i++)
    for (let j = 0; j < ys.length; j++)
      for (let k = 0; k < zs.length; k++) {
        const square = xs[i] * xs[i] + ys[j] * ys[j] + zs[k] * zs[k];
        const along = nx * xs[i] + ny * ys[j] + nz * zs[k];
        remainders[us[i] + vs[j] + ws[k]] = Math.sqrt(square) - along - (square - along * along) / (2 * size);
      }
  return remainders;
}

/** The speeds at which coefficients are found, and what each counts for at each packet. */
interface Interpolation {
  readonly speeds: readonly number[];
  readonly weights: readonly Float32Array[];
}

export class Correction {
  private readonly tiling: Tiling;
  private readonly speedAt: (position: Float64Array) => number;
  private readonly byLevel = new Map<number, Interpolation>();

  /** Positions may lie anywhere in the period. */
  constructor(tiling: Tiling, speedAt: (position: Float64Array) => number) {
    this.tiling = tiling;
    this.speedAt = speedAt;
  }

  /** The coefficients for a leg of this time, from a box's wrapped spectrum. */
  coefficientsOf(box: Box, wrapped: ComplexArray, time: number): ComplexArray {
    const remainders = remaindersOf(this.tiling, box);
    const { speeds, weights } = this.interpolationFor(box);
    const [total, turned] = [0, 1].map(() => complexZerosLike(wrapped.re, remainders.length));
    speeds.forEach((speed, nth) => {
      for (let bin = 0; bin < remainders.length; bin++) {
        const angle = speed * time * remainders[bin];
        const square = angle * angle;
        // Nearly all angles are small, and the series is several times as quick.
        const cos = square < 0.25 ? 1 - square * (1 / 2 - square * (1 / 24 - square / 720)) : Math.cos(angle);
        const sin = square < 0.25 ? angle * (1 - square * (1 / 6 - square / 120)) : Math.sin(angle);
        turned.re[bin] = cos * wrapped.re[bin] + sin * wrapped.im[bin];
        turned.im[bin] = cos * wrapped.im[bin] - sin * wrapped.re[bin];
      }
      const { re, im } = inverseFft(turned, { shape: box.lattice });
      const own = weights[nth];
      for (let place = 0; place < own.length; place++) {
        total.re[place] += own[place] * re[place];
        total.im[place] += own[place] * im[place];
      }
    });
    return total;
  }

  /** Lagrange's polynomials through Chebyshev's points. */
  private interpolationFor({ level, lattice }: Box): Interpolation {
    const known = this.byLevel.get(level);
    if (known) return known;
    const local = new Float32Array(countOf(lattice));
    const position = new Float64Array(lattice.length);
    forEachIndex(lattice, (indices, place) => {
      for (const [axis, index] of indices.entries())
        position[axis] = (index * this.tiling.periods[axis]) / lattice[axis];
      local[place] = this.speedAt(position);
    });
    const { min, max } = spreadOf(local);
    const spread = (max - min) / (max + min);
    const count = spread < SAME ? 1 : spread < Math.sqrt(SAME) ? 2 : 3;
    const speeds = Array.from(
      { length: count },
      (_, nth) => (max + min) / 2 + ((max - min) / 2) * Math.cos((Math.PI * (nth + 0.5)) / count),
    );
    const weights = speeds.map((own) => local.map((speed) => lagrangeWeight(speeds, own, speed)));
    this.byLevel.set(level, { speeds, weights });
    return { speeds, weights };
  }
}
