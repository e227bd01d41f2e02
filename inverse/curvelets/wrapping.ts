// The transform's arithmetic: one real FFT, and a small complex one for each tile, in memory that it keeps.
import { countOf } from '../../src/index.js';
import {
  fftKernel,
  halfShape,
  linePlanOf,
  pitchOf,
  type Stage,
  StageWriter,
  Workspace,
} from '../../src/numerics/fft/index.js';
import { mirrorPairs, type Tile } from './tiling.js';

/** A tile, and where its coefficients start: the real parts, and then, but for the coarsest, the imaginary ones. */
export interface PlacedTile extends Tile {
  readonly first: number;
}

interface Complex {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** An array in the workspace, with its unscaled transforms. */
interface Planned extends Complex {
  readonly forward: readonly Stage[];
  readonly inverse: readonly Stage[];
}

const paddedSize = (shape: readonly number[]): number =>
  countOf(shape.with(-1, pitchOf(shape[shape.length - 1])));

/** Rows are too short here for `set` to pay. */
function unpad(
  padded: Float64Array,
  length: number,
  values: Float64Array,
  first: number,
  count: number,
): void {
  const gap = pitchOf(length) - length;
  if (gap === 0) values.set(padded.subarray(0, count), first);
  else
    for (let from = 0, to = first; to < first + count; from += gap)
      for (const end = to + length; to < end; ) values[to++] = padded[from++];
}

function pad(values: Float64Array, first: number, count: number, padded: Float64Array, length: number): void {
  const gap = pitchOf(length) - length;
  if (gap === 0) padded.set(values.subarray(first, first + count));
  else
    for (let from = first, to = 0; from < first + count; ) {
      for (const end = from + length; from < end; ) padded[to++] = values[from++];
      // What is left in the padding would grow with each transform, and overflow.
      for (const end = to + gap; to < end; ) padded[to++] = 0;
    }
}

function wrap({ inSpectrum, inBox, weights, firstMirrored }: Tile, { re, im }: Complex, box: Complex): void {
  const [boxRe, boxIm] = [box.re.fill(0), box.im.fill(0)];
  for (let at = 0; at < weights.length; at++) {
    const from = inSpectrum[at];
    const to = inBox[at];
    const weight = weights[at];
    boxRe[to] = weight * re[from];
    boxIm[to] = (at < firstMirrored ? weight : -weight) * im[from];
  }
}

function unwrap(
  { inSpectrum, inBox, weights, firstMirrored }: Tile,
  box: Complex,
  { re, im }: Complex,
): void {
  const [boxRe, boxIm] = [box.re, box.im];
  for (let at = 0; at < weights.length; at++) {
    const from = inBox[at];
    const to = inSpectrum[at];
    const weight = weights[at];
    re[to] += weight * boxRe[from];
    im[to] += (at < firstMirrored ? weight : -weight) * boxIm[from];
  }
}

export class Wrapping {
  private readonly shape: readonly number[];
  private readonly values: Float64Array;
  private readonly spectrum: Planned;
  private readonly boxes = new Map<readonly number[], Planned>();
  private readonly pairs: Int32Array;
  private readonly run: (stages: readonly Stage[]) => void;

  constructor(shape: readonly number[], tiles: readonly Tile[]) {
    const workspace = new Workspace();
    const [kernel, writer] = [fftKernel(workspace.memory), new StageWriter(workspace, linePlanOf)];
    const reserve = (size: number): number => workspace.reserve(8 * size);
    const view = (address: number, size: number): Float64Array =>
      workspace.floats(address, size, 'float64') as Float64Array;
    let scratchBytes = 0;
    const plan = (own: readonly number[], [re, im]: number[], size: number, values?: number): Planned => {
      const [forward, inverse] = [false, true].map((isInverse) =>
        writer.stagesOf({
          ...{ shape: own, axes: [...own.keys()], isInverse, precision: 'float64', re, im, values },
          // The adjoint takes the spectrum's Hermitian part, which is half of a sum.
          scale: isInverse && values !== undefined ? 0.5 : 1,
        }),
      );
      scratchBytes = Math.max(scratchBytes, ...[...forward, ...inverse].map((stage) => stage.scratchBytes));
      return { re: view(re, size), im: view(im, size), forward, inverse };
    };
    const [values, half] = [reserve(paddedSize(shape)), paddedSize(halfShape(shape))];
    [this.shape, this.values] = [shape, view(values, paddedSize(shape))];
    this.spectrum = plan(shape, [half, half].map(reserve), half, values);
    // All boxes take turns in the same memory, which so stays in the cache.
    const boxes = [...new Set(tiles.map(({ box }) => box))];
    const largest = Math.max(...boxes.map(paddedSize));
    const shared = [largest, largest].map(reserve);
    for (const box of boxes) this.boxes.set(box, plan(box, shared, paddedSize(box)));
    this.pairs = Int32Array.from(
      mirrorPairs(shape)
        .filter(([place, image]) => place <= image)
        .flat(),
    );
    const scratch = workspace.reserve(scratchBytes);
    this.run = (stages) => {
      for (const { name, job, units } of stages) kernel[name](job, 0, units, scratch, 1, 0);
    };
  }

  analyse(values: Float64Array, tiles: readonly PlacedTile[], coefficients: Float64Array): Float64Array {
    const last = this.shape.length - 1;
    pad(values, 0, values.length, this.values, this.shape[last]);
    this.run(this.spectrum.forward);
    for (const tile of tiles) {
      const [box, count] = [this.boxes.get(tile.box) as Planned, countOf(tile.box)];
      wrap(tile, this.spectrum, box);
      this.run(box.inverse);
      unpad(box.re, tile.box[last], coefficients, tile.first, count);
      if (tile.scale > 0) unpad(box.im, tile.box[last], coefficients, tile.first + count, count);
    }
    return coefficients;
  }

  synthesise(coefficients: Float64Array, tiles: readonly PlacedTile[]): Float64Array {
    const { shape, spectrum, pairs } = this;
    const [re, im, last] = [spectrum.re.fill(0), spectrum.im.fill(0), shape.length - 1] as const;
    for (const tile of tiles) {
      const [box, count] = [this.boxes.get(tile.box) as Planned, countOf(tile.box)];
      pad(coefficients, tile.first, count, box.re, tile.box[last]);
      if (tile.scale > 0) pad(coefficients, tile.first + count, count, box.im, tile.box[last]);
      else box.im.fill(0);
      this.run(box.forward);
      unwrap(tile, box, spectrum);
    }
    for (let at = 0; at < pairs.length; at += 2) {
      const place = pairs[at];
      const image = pairs[at + 1];
      const odd = im[place] - im[image];
      re[place] = re[image] = re[place] + re[image];
      im[place] = odd;
      im[image] = -odd;
    }
    this.run(spectrum.inverse);
    const values = new Float64Array(countOf(shape));
    unpad(this.values, shape[last], values, 0, values.length);
    return values;
  }
}
