// Qian and Song's boxes in the spectrum of a periodic field (section 3.1). Frequencies count cycles in the
// length `scale`, which stands for the paper's unit box. Level l has boxes of side W = 2^l, out to 4^l.
import { countOf, forEachInBox, stridesOf, wrappedIndex } from '../../src/index.js';
import { quickLength } from '../../src/numerics/fft/index.js';

/** The window along one axis: g = exp(−(ξ − centre)²/σ²) with σ = W/2, on the bins within W of the centre. */
export interface Window {
  /** In bins, like `sigma`. */
  readonly centre: number;
  readonly sigma: number;
  readonly firstBin: number;
  readonly weights: Float64Array;
  /** Where those bins lie in the spectrum and on the lattice, as offsets. */
  readonly bins: Int32Array;
  readonly places: Int32Array;
}

export interface Box {
  readonly level: number;
  readonly windows: readonly Window[];
  /** Packets along each axis. Each count is even, so that the lattice is its own image in both walls. */
  readonly lattice: readonly number[];
}

/** A list for each axis, led by lists of one item until there are three. */
export function inThreeAxes<List>(lists: readonly List[], unused: List): List[] {
  return [unused, unused, ...lists].slice(-3);
}

export const NO_OFFSET = Int32Array.of(0);

/** The offsets in an array of some bins along an axis. */
function offsetsOf(firstBin: number, length: number, shape: readonly number[], axis: number): Int32Array {
  const stride = stridesOf(shape)[axis];
  return new Int32Array(length).map((_, nth) => stride * wrappedIndex(firstBin + nth, shape[axis]));
}

/** A window on an axis that the grid does not have. */
export const NO_WINDOW: Window = {
  centre: 0,
  sigma: 0,
  firstBin: 0,
  weights: Float64Array.of(1),
  bins: NO_OFFSET,
  places: NO_OFFSET,
};

function windowOf(
  place: number,
  side: number,
  shape: readonly number[],
  lattice: readonly number[],
  axis: number,
): Window {
  const count = shape[axis];
  const [centre, sigma] = [place * side, side / 2];
  const firstBin = Math.max(Math.floor(centre - side + 1e-9) + 1, -Math.floor(count / 2));
  const lastBin = Math.min(Math.ceil(centre + side - 1e-9) - 1, Math.ceil(count / 2) - 1);
  const weights = new Float64Array(Math.max(0, lastBin - firstBin + 1)).map((_, nth) =>
    Math.exp(-(((firstBin + nth - centre) / sigma) ** 2)),
  );
  const [bins, places] = [shape, lattice].map((counts) => offsetsOf(firstBin, weights.length, counts, axis));
  return { centre, sigma, firstBin, weights, bins, places };
}

export class Tiling {
  readonly shape: readonly number[];
  readonly periods: readonly number[];
  readonly boxes: Box[] = [];
  /** Σ g² at each bin. */
  readonly overlap: Float64Array;

  /** With a `density` of 2, windows of the same size lie half as far apart. */
  constructor(shape: readonly number[], periods: readonly number[], scale: number, density = 1) {
    this.shape = shape;
    this.periods = periods;
    this.overlap = new Float64Array(countOf(shape));
    const highest = Math.max(...shape.map((count, axis) => (count / 2) * (scale / periods[axis])));
    for (let level = 1; level === 1 || 4 ** (level - 1) < highest; level++)
      this.addLevel(level, scale, density);
  }

  /** The paper's first level omits the lowest frequencies, and cannot be tiled. Ours has no hole. */
  private addLevel(level: number, scale: number, density: number): void {
    const { shape, periods } = this;
    const sides = periods.map((period) => (2 ** level * period) / scale);
    const halves = sides.map((side, axis) =>
      Math.min(density * 2 ** level, Math.ceil((density * shape[axis]) / 2 / side - 1e-9)),
    );
    const hole = level === 1 ? 0 : density * 2 ** (level - 2);
    const lattice = sides.map((side) => 2 * quickLength(side - 1e-9));
    const lines = halves.map((half, axis) =>
      Array.from({ length: 2 * half }, (_, nth) =>
        windowOf((nth - half + 0.5) / density, sides[axis], shape, lattice, axis),
      ),
    );
    forEachInBox(
      halves.map((half) => -half),
      halves.map((half) => half - 1),
      (indices) => {
        const windows = indices.map((index, axis) => lines[axis][index + halves[axis]]);
        if (
          indices.some((index) => index < -hole || index >= hole) &&
          windows.every(({ weights }) => weights.length > 0)
        )
          this.boxes.push({ level, windows, lattice });
      },
    );
    this.addOverlap(lines, 1);
    if (hole > 0)
      this.addOverlap(
        lines.map((line, axis) => line.slice(Math.max(0, halves[axis] - hole), halves[axis] + hole)),
        -1,
      );
  }

  /** A block of boxes has the product over the axes of their lines' sums. */
  private addOverlap(lines: readonly (readonly Window[])[], sign: number): void {
    const sums = lines.map((line, axis): Window => {
      const used = line.filter(({ weights }) => weights.length > 0);
      const [{ firstBin }, last] = [used[0], used[used.length - 1]];
      const weights = new Float64Array(last.firstBin + last.weights.length - firstBin);
      for (const window of used)
        for (const [nth, weight] of window.weights.entries())
          weights[window.firstBin - firstBin + nth] += weight ** 2;
      return { ...last, firstBin, weights, bins: offsetsOf(firstBin, weights.length, this.shape, axis) };
    });
    const { overlap } = this;
    const [{ bins: xs, weights: byX }, { bins: ys, weights: byY }, { bins: zs, weights: byZ }] = inThreeAxes(
      sums,
      NO_WINDOW,
    );
    for (let i = 0; i < xs.length; i++)
      for (let j = 0; j < ys.length; j++) {
        const [row, weight] = [xs[i] + ys[j], sign * byX[i] * byY[j]];
        for (let k = 0; k < zs.length; k++) overlap[row + zs[k]] += weight * byZ[k];
      }
  }
}
