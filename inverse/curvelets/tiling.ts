// The curvelets' windows, and where each frequency goes when its wedge is wrapped into a box.
// Frequencies are in shares of each axis's Nyquist frequency, so that the spectrum is a square or a cube. A wedge lies on one
// face of a shell between two such cubes. Only the positive faces are tiled: a real array's other half is their mirror image.
import { countOf, forEachIndex, stridesOf } from '../../src/index.js';
import { halfShape, pitchOf, quickLength } from '../../src/numerics/fft/index.js';

/** Frequencies that a window passes. Both kinds of place count the padding of the FFT's rows. */
export interface Entries {
  readonly inSpectrum: Int32Array;
  readonly inBox: Int32Array;
  readonly weights: Float64Array;
  /** From here on, the half spectrum holds the entry's conjugate. */
  readonly firstMirrored: number;
}

export interface Tile extends Entries {
  readonly scale: number;
  /** Of its middle, on the cube. All 0 at the coarsest scale. */
  readonly direction: readonly number[];
  /** The tiles of one face and scale share this array. */
  readonly box: readonly number[];
}

/** A frequency along one axis, with that axis's factors of the window and of the low pass that is cut out of it. */
interface Tap {
  readonly frequency: number;
  readonly weight: number;
  readonly hole: number;
}

/** The part of a window at one frequency along its face's axis: the product of a list of taps for each axis. */
type Slab = readonly (readonly Tap[])[];

/** The finest scale fades out over this much on each side of Nyquist's frequency. A sharp edge would give its curvelets long tails. By dimension. */
const BEYOND_NYQUIST: Record<number, number> = { 2: 1 / 6, 3: 1 / 12 };
/** How far a wedge reaches into each neighbour, in wedges, by dimension. In 3-D a half would double the coefficients. */
const OVERLAP: Record<number, number> = { 2: 0.5, 3: 0.2 };
const NO_AXIS: readonly Tap[] = [{ frequency: 0, weight: 1, hole: 1 }];

const wrapped = (index: number, length: number): number => index - length * Math.floor(index / length);
const paddedOf = (shape: readonly number[]): number[] => shape.with(-1, pitchOf(shape[shape.length - 1]));

/** From 1 down to 0, such that its square and its mirror image's add up to 1. */
function fade(at: number, from: number, to: number): number {
  const share = (at - from) / (to - from);
  if (share <= 0) return 1;
  return share >= 1 - 1e-9 ? 0 : Math.cos((Math.PI / 2) * share * share * (3 - 2 * share));
}

/** Along one axis, for all that is at this scale or coarser. */
function lowPass(share: number, scale: number, scales: number, beyond: number): number {
  if (scale < 0) return 0;
  if (scale === scales - 1) return fade(Math.abs(share), 1 - beyond, 1 + beyond);
  return fade(Math.abs(share) * 2 ** (scales - 2 - scale), 1 / 3, 2 / 3);
}

function tapsOf(length: number, scale: number, scales: number, beyond: number): Tap[] {
  return Array.from({ length: 2 * length + 1 }, (_, nth) => ({
    frequency: nth - length,
    weight: lowPass((2 * (nth - length)) / length, scale, scales, beyond),
    hole: lowPass((2 * (nth - length)) / length, scale - 1, scales, beyond),
  })).filter(({ weight }) => weight > 0);
}

function slabsOf(
  shape: readonly number[],
  taps: Slab,
  face: number,
  direction: readonly number[],
  width: number,
): Slab[] {
  const [flat, reach] = [-1, 1].map((sign) => width * (0.5 + sign * OVERLAP[shape.length]));
  const across = (axis: number, radius: number): Tap[] => {
    const [middle, perSlope] = [direction[axis], (radius * shape[axis]) / 2];
    const [from, to] = [
      Math.ceil((middle - reach) * perSlope),
      Math.floor((middle + reach) * perSlope) + 1,
    ].map((frequency) => Math.max(0, frequency - taps[axis][0].frequency));
    return taps[axis]
      .slice(from, to)
      .map(({ frequency, weight, hole }) => ({
        frequency,
        weight: weight * fade(Math.abs(frequency / perSlope - middle), flat, reach),
        hole,
      }))
      .filter(({ weight }) => weight > 0);
  };
  return taps[face]
    .filter(({ frequency }) => frequency > 0)
    .map((tap) =>
      shape.map((_, axis) => (axis === face ? [tap] : across(axis, (2 * tap.frequency) / shape[face]))),
    )
    .filter(
      (slab) =>
        slab.every(({ length }) => length > 0) && slab.some((own) => own.some(({ hole }) => hole < 1)),
    );
}

/** As long as the longest wedge and as wide as the widest slab, so that no two frequencies of a wedge wrap to one place. */
function boxOf(wedges: readonly (readonly Slab[])[], dimensions: number, face: number): number[] {
  const box = new Array<number>(dimensions).fill(1);
  for (const slabs of wedges)
    for (const slab of slabs)
      for (const [axis, own] of slab.entries()) {
        const first = axis === face ? slabs[0][face][0] : own[0];
        box[axis] = Math.max(box[axis], own[own.length - 1].frequency - first.frequency + 1);
      }
  return box.map(quickLength);
}

function entriesOf(slabs: readonly Slab[], shape: readonly number[], box: readonly number[]): Entries {
  const most = slabs.reduce((total, slab) => total + countOf(slab.map(({ length }) => length)), 0);
  const [inSpectrum, inBox, weights] = [new Int32Array(most), new Int32Array(most), new Float64Array(most)];
  const inSpace = (values: readonly number[]): readonly number[] =>
    shape.length === 2 ? [1, ...values] : values;
  const [nx, ny, nz] = inSpace(shape);
  const [bx, by, bz] = inSpace(box);
  const [pitch, boxPitch] = [pitchOf((nz >> 1) + 1), pitchOf(bz)];
  let [plain, mirrored] = [0, most];
  for (const slab of slabs) {
    const [xs, ys, zs] = shape.length === 2 ? [NO_AXIS, ...slab] : slab;
    for (const x of xs)
      for (const y of ys) {
        const row = pitch * (wrapped(x.frequency, nx) * ny + wrapped(y.frequency, ny));
        const opposite = pitch * (wrapped(-x.frequency, nx) * ny + wrapped(-y.frequency, ny));
        const boxRow = boxPitch * (wrapped(x.frequency, bx) * by + wrapped(y.frequency, by));
        for (const z of zs) {
          const hole = x.hole * y.hole * z.hole;
          if (hole === 1) continue;
          const column = wrapped(z.frequency, nz);
          const isPlain = 2 * column <= nz;
          const at = isPlain ? plain++ : --mirrored;
          inSpectrum[at] = isPlain ? row + column : opposite + nz - column;
          inBox[at] = boxRow + wrapped(z.frequency, bz);
          weights[at] = x.weight * y.weight * z.weight * Math.sqrt(1 - hole * hole);
        }
      }
  }
  for (const values of [inSpectrum, inBox, weights]) values.copyWithin(plain, mirrored);
  const count = plain + most - mirrored;
  return {
    inSpectrum: inSpectrum.subarray(0, count),
    inBox: inBox.subarray(0, count),
    weights: weights.subarray(0, count),
    firstMirrored: plain,
  };
}

/** The places in the half spectrum whose mirror images are in it too, each with that image. */
export function mirrorPairs(shape: readonly number[]): [number, number][] {
  const [length, strides] = [shape[shape.length - 1], stridesOf(paddedOf(halfShape(shape)))];
  const pairs: [number, number][] = [];
  forEachIndex(shape.slice(0, -1), (indices) => {
    const [row, opposite] = [1, -1].map((sign) =>
      indices.reduce((total, index, axis) => total + strides[axis] * wrapped(sign * index, shape[axis]), 0),
    );
    for (const column of length % 2 === 0 ? [0, length / 2] : [0])
      pairs.push([row + column, opposite + column]);
  });
  return pairs;
}

/**
 * Makes the squares of all windows and their mirror images add up to 1, which they do not yet where faces meet. Each weight
 * also takes the factors that make both FFTs unitary, and the √2 of a complex coefficient that stands for two real ones.
 */
function normalise(tiles: readonly Tile[], shape: readonly number[]): void {
  const cover = new Float64Array(countOf(paddedOf(halfShape(shape))));
  for (const { scale, inSpectrum, weights } of tiles) {
    // The coarsest window is its own mirror image.
    const share = scale === 0 ? 0.5 : 1;
    for (let at = 0; at < weights.length; at++) cover[inSpectrum[at]] += share * weights[at] * weights[at];
  }
  const pairs = mirrorPairs(shape);
  const totals = pairs.map(([place, image]) => cover[place] + cover[image]);
  for (const [nth, [place]] of pairs.entries()) cover[place] = totals[nth];
  for (const { scale, box, inSpectrum, weights } of tiles) {
    const factor = (scale === 0 ? 1 : 2) / (countOf(shape) * countOf(box));
    for (let at = 0; at < weights.length; at++) weights[at] *= Math.sqrt(factor / cover[inSpectrum[at]]);
  }
}

/** From coarse to fine. `angles` is the count of wedges round the second scale, and doubles at every second scale. */
export function tilesOf(shape: readonly number[], scales: number, angles: number): Tile[] {
  const beyond = BEYOND_NYQUIST[shape.length];
  const coarse = shape.map((length) => tapsOf(length, 0, scales, beyond));
  const coarseBox = coarse.map(({ length }) => quickLength(length));
  const tiles: Tile[] = [
    { scale: 0, direction: shape.map(() => 0), box: coarseBox, ...entriesOf([coarse], shape, coarseBox) },
  ];
  for (let scale = 1; scale < scales; scale++) {
    const taps = shape.map((length) => tapsOf(length, scale, scales, beyond));
    const count = (angles / 4) * 2 ** (scale >> 1);
    for (const face of shape.keys()) {
      const directions: number[][] = [];
      forEachIndex(shape.map(() => count).with(face, 1), (indices) => {
        directions.push(
          Array.from(indices, (index, axis) => (axis === face ? 1 : (2 * index + 1) / count - 1)),
        );
      });
      const wedges = directions.map((direction) => slabsOf(shape, taps, face, direction, 2 / count));
      const box = boxOf(wedges, shape.length, face);
      for (const [nth, slabs] of wedges.entries())
        tiles.push({ scale, direction: directions[nth], box, ...entriesOf(slabs, shape, box) });
    }
  }
  normalise(tiles, shape);
  return tiles;
}
