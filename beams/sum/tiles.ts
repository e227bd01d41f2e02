// Sums beams into pieces of the field's spectrum. Beams of like wavenumber share a tile: a grid so coarse that it
// resolves only their envelopes, once their common carrier is taken out. So a beam touches a few hundred nodes at any frequency.
import { countOf, type KernelArray, stridesOf, wrappedIndex } from '../../src/index.js';
import { type ComplexArray, fft } from '../../src/numerics/fft/index.js';
import { outerOf } from '../../waves/index.js';
import { type Beam, bandOf, reachOf, setCovariance } from '../beam.js';
import { fadingAt, type Span } from '../frame.js';
import { POSITION, RECORD, WAVENUMBER } from '../layout.js';
import { inThreeAxes, NO_OFFSET } from '../packets/tiling.js';
import type { Machine } from './machine.js';

/** A block of the spectrum, with its own bin 0 at `centre`. */
export interface Tile {
  readonly shape: readonly number[];
  readonly centre: readonly number[];
  readonly spectra: readonly ComplexArray[];
}

/** Fading across a margin widens a spectrum by this many cycles in the margin. */
const FADING_BAND = 2;
/** Beams that are held at a time. More would share tiles a little better. */
const CAPACITY = 1 << 15;
/** Cycles in the scale that the smallest tile spans. Each size has √2 times the last. */
const SMALLEST = 12;

/** Nodes for a band of so many bins: 2^n or 3 × 2^n. */
function nodesFor(bins: number): number {
  const power = 2 ** Math.max(2, Math.ceil(Math.log2(bins) - 1e-9));
  return bins <= 0.75 * power && power > 4 ? 0.75 * power : power;
}

export class TileSum {
  private readonly machine: Machine;
  private readonly spans: readonly Span[];
  private readonly scale: number;
  private readonly components: number;
  private readonly records: KernelArray<Float64Array>;
  private readonly covariance = new Float64Array(9);
  private readonly shapes: number[][] = [];
  private readonly weights = new Map<readonly number[], Float64Array>();
  /** For each key, the tile's place and the numbers of its beams. */
  private readonly groups = new Map<number, Omit<Tile, 'spectra'> & { members: number[] }>();
  private view: Float64Array;
  private count = 0;
  private readonly tiles: Tile[] = [];

  constructor(machine: Machine, spans: readonly Span[], scale: number, components: number) {
    this.machine = machine;
    this.spans = spans;
    this.scale = scale;
    this.components = components;
    this.records = machine.arena.allocate(Float64Array, CAPACITY * RECORD);
    this.view = this.records.view();
  }

  add(beam: Beam): void {
    const { spans } = this;
    const size = this.sizeFor(beam);
    this.shapes[size] ??= spans.map(({ count, period }) =>
      Math.min(count, nodesFor((SMALLEST * Math.SQRT2 ** size * period) / this.scale)),
    );
    const shape = this.shapes[size];
    let key = size;
    for (let axis = 0; axis < spans.length; axis++)
      key = 8192 * key + 4096 + this.placeAlong(beam, shape, axis);
    let group = this.groups.get(key);
    if (!group) {
      group = {
        shape,
        centre: shape.map((count, axis) => (count / 2) * this.placeAlong(beam, shape, axis)),
        members: [],
      };
      this.groups.set(key, group);
    }
    if (this.view.length === 0) this.view = this.records.view();
    this.view.set(beam, RECORD * this.count);
    group.members.push(this.count);
    if (++this.count === CAPACITY) this.flush();
  }

  /** The tiles of the beams since the last call. */
  take(): Tile[] {
    this.flush();
    return this.tiles.splice(0);
  }

  /** Tiles overlap by half, so a beam's band must fit into a quarter of one. */
  private sizeFor(beam: Beam): number {
    const { spans, covariance } = this;
    setCovariance(beam, covariance);
    let cycles = 0;
    for (let axis = 0, own = 3 - spans.length; axis < spans.length; axis++, own++) {
      const { inner, extent, sides } = spans[axis];
      const [place, reach] = [beam[POSITION + own], reachOf(beam, covariance, own)];
      const low = sides[0] === 'absorbing' && place - reach < inner[0] ? 1 / inner[0] : 0;
      const high = sides[1] === 'absorbing' && place + reach > inner[1] ? 1 / (extent - inner[1]) : 0;
      cycles = Math.max(
        cycles,
        Math.sqrt(
          (bandOf(beam, covariance, own) / (2 * Math.PI)) ** 2 + (FADING_BAND * Math.max(low, high)) ** 2,
        ),
      );
    }
    return Math.max(0, Math.ceil(2 * Math.log2((4 * cycles * this.scale) / SMALLEST)));
  }

  /** The tile's centre, in half tiles. One that spans the axis has no carrier. */
  private placeAlong(beam: Beam, shape: readonly number[], axis: number): number {
    const { count, period } = this.spans[axis];
    return shape[axis] === count
      ? 0
      : Math.round((beam[WAVENUMBER + 3 - shape.length + axis] * period) / (Math.PI * shape[axis]));
  }

  private flush(): void {
    for (const { shape, centre, members } of this.groups.values())
      this.tiles.push({ shape, centre, spectra: this.spectraOf(shape, centre, members) });
    this.groups.clear();
    this.count = 0;
  }

  private spectraOf(
    shape: readonly number[],
    centre: readonly number[],
    members: readonly number[],
  ): ComplexArray[] {
    const { spans, components, machine } = this;
    const { kernel } = machine;
    const size = countOf(shape);
    const sums = machine.zeros(2 * components * size);
    for (let axis = 0; axis < 3 - spans.length; axis++) kernel.setTileAxis(axis, 1, 1, 0, 0, 0);
    spans.forEach(({ period, sides }, axis) => {
      const count = shape[axis];
      const isOpen = sides.includes('absorbing');
      // With a wall at the start, its mirror image lies before it.
      const first = !isOpen ? -(2 ** 30) : sides[0] === 'absorbing' ? 0 : -Math.floor(count / 2);
      kernel.setTileAxis(
        3 - spans.length + axis,
        count,
        period / count,
        (2 * Math.PI * centre[axis]) / period,
        first,
        isOpen ? first + count - 1 : 2 ** 30,
      );
    });
    kernel.setTile(sums.address, components, size);
    for (const member of members) kernel.addToTile(this.records.address + 8 * RECORD * member);
    const weights = this.weightsOn(shape);
    const values = sums.view();
    for (let start = 0; start < 2 * components * size; start += size)
      for (let node = 0; node < size; node++) values[start + node] *= weights[node];
    const part = (nth: number): Float32Array => values.subarray(nth * size, (nth + 1) * size);
    return Array.from({ length: components }, (_, nth) =>
      fft({ re: part(2 * nth), im: part(2 * nth + 1) }, { shape }),
    );
  }

  /** The fading, times the fine nodes that a coarse one stands for. */
  private weightsOn(shape: readonly number[]): Float64Array {
    const known = this.weights.get(shape);
    if (known) return known;
    const lines = this.spans.map((span, axis) =>
      new Float64Array(shape[axis]).map(
        (_, node) => (fadingAt(span, (node * span.period) / shape[axis]) * span.count) / shape[axis],
      ),
    );
    const weights = outerOf(lines, (a, b) => a * b);
    this.weights.set(shape, weights);
    return weights;
  }
}

/** Adds a tile to the whole spectra. */
export function addTile(
  { shape, centre, spectra }: Tile,
  whole: readonly ComplexArray[],
  wholeShape: readonly number[],
): void {
  const strides = stridesOf(wholeShape);
  const offsets = shape.map((count, axis) =>
    new Int32Array(count).map(
      (_, bin) =>
        strides[axis] * wrappedIndex(centre[axis] + (2 * bin < count ? bin : bin - count), wholeShape[axis]),
    ),
  );
  const [xs, ys, zs] = inThreeAxes(offsets, NO_OFFSET);
  spectra.forEach(({ re, im }, component) => {
    const { re: wholeRe, im: wholeIm } = whole[component];
    for (let i = 0, at = 0; i < xs.length; i++)
      for (let j = 0; j < ys.length; j++)
        for (let k = 0, row = xs[i] + ys[j]; k < zs.length; k++, at++) {
          wholeRe[row + zs[k]] += re[at];
          wholeIm[row + zs[k]] += im[at];
        }
  });
}
