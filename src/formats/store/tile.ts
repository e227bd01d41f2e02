// One tile of a compact store. A time is start + distance × smooth part. The smooth part of each node
// is predicted from those already kept, and what is stored is the whole number of quanta that it is off.
import { countOf, type FloatArray, type Precision } from '../../grid/indexing.js';
import { viewOf } from '../bytes.js';
import { badFile } from '../stored-array.js';
import { type Pass, passesOf, predict } from './passes.js';
import { BitReader, BitWriter } from './range-coder.js';
import { CONTEXTS, codeFlags, codeResiduals, RESIDUAL_BITS } from './symbols.js';

/** What is taken out of the times to leave their smooth part. */
export interface Cone {
  readonly start: number;
  /** Nearer than this the quantum stops growing, since errors there would spread to nodes further out. */
  readonly near: number;
  fill(distances: Float64Array): void;
}

const NO_CONE: Cone = { start: 0, near: 1, fill: (distances) => distances.fill(1) };

// A tile's first byte is RAW, or a sum of the other two.
const FACTORED = 1;
const HAS_UNREACHED = 2;
const RAW = 4;
/** That byte, the quantum as a float32, and the first node's smooth part as a float64. */
const HEAD_BYTES = 13;

/** At this share of `near` from the source, time over distance is all rounding. */
const ON_SOURCE = 1e-5;
const RESIDUAL_LIMIT = 2 ** RESIDUAL_BITS;

/** Packs and unpacks tiles of three axes, one after another in the same memory. */
export class TileCodec {
  private readonly isSingle: boolean;
  private readonly passes = new Map<string, Pass[]>();
  private readonly distances: Float64Array;
  /** The smooth part. In packing, each node's exact value gives way to the one that a reader will find. */
  private readonly smooth: Float64Array;
  private readonly predicted: Float64Array;
  private readonly unreached: Uint8Array;
  private readonly residuals: Int32Array;
  private readonly restored: FloatArray;

  constructor(mostNodes: number, precision: Precision) {
    this.isSingle = precision === 'float32';
    this.distances = new Float64Array(mostNodes);
    this.smooth = new Float64Array(mostNodes);
    this.predicted = new Float64Array(mostNodes);
    this.unreached = new Uint8Array(mostNodes);
    this.residuals = new Int32Array(mostNodes);
    this.restored = this.isSingle ? new Float32Array(mostNodes) : new Float64Array(mostNodes);
  }

  /** Each way is checked against the very numbers that a reader will get. The last keeps every bit. */
  pack(times: FloatArray, shape: readonly number[], tolerance: number, cone?: Cone): Uint8Array {
    const packed =
      (cone && this.packWith(cone, times, shape, tolerance)) ??
      this.packWith(NO_CONE, times, shape, tolerance);
    if (packed) return packed;
    const raw = new Uint8Array(1 + times.byteLength).fill(RAW, 0, 1);
    raw.set(new Uint8Array(times.buffer, times.byteOffset, times.byteLength), 1);
    return raw;
  }

  /** The result is valid until the next call. */
  unpack(bytes: Uint8Array, shape: readonly number[], sourceCone?: Cone): FloatArray {
    const count = countOf(shape);
    const kind = bytes[0];
    if (kind === RAW && bytes.length === 1 + count * this.restored.BYTES_PER_ELEMENT) {
      new Uint8Array(this.restored.buffer).set(bytes.subarray(1));
      return this.restored.subarray(0, count);
    }
    const cone = kind & FACTORED ? sourceCone : NO_CONE;
    if (kind >= RAW || bytes.length <= HEAD_BYTES || !cone) throw badFile('A tile is of no known kind.');
    const head = viewOf(bytes);
    const reader = new BitReader(CONTEXTS, bytes.subarray(HEAD_BYTES));
    cone.fill(this.distances);
    const hasUnreached = (kind & HAS_UNREACHED) !== 0;
    if (hasUnreached) codeFlags(reader, this.unreached, shape);
    this.smooth[0] = head.getFloat64(5, true);
    for (const pass of this.passesFor(shape)) {
      this.residuals.fill(0, 0, countOf(pass.shape));
      codeResiduals(reader, this.residuals, pass.shape, false);
      this.refine(pass, head.getFloat32(1, true) * pass.fineness, cone.near);
    }
    return this.restore(count, cone.start, hasUnreached);
  }

  private packWith(
    cone: Cone,
    times: FloatArray,
    shape: readonly number[],
    tolerance: number,
  ): Uint8Array | undefined {
    cone.fill(this.distances);
    const { longest, hasUnreached } = this.factor(times, cone.start, cone.near);
    // Rounding to the output type adds half a last place, and never more than the error before it.
    const rounding = longest * (this.isSingle ? 2 ** -24 : 2 ** -50);
    const quantum = Math.fround(1.9999 * Math.max(tolerance - rounding, tolerance / 2));
    const writer = new BitWriter(CONTEXTS);
    if (hasUnreached) codeFlags(writer, this.unreached, shape);
    for (const pass of this.passesFor(shape)) {
      const hasAny = this.quantise(pass, quantum * pass.fineness, cone.near);
      codeResiduals(writer, this.residuals, pass.shape, hasAny);
    }
    if (!isWithinTolerance(this.restore(times.length, cone.start, hasUnreached), times, tolerance))
      return undefined;

    const stream = writer.finish();
    const bytes = new Uint8Array(HEAD_BYTES + stream.length);
    bytes[0] = (cone === NO_CONE ? 0 : FACTORED) + (hasUnreached ? HAS_UNREACHED : 0);
    viewOf(bytes).setFloat32(1, quantum, true);
    viewOf(bytes).setFloat64(5, this.smooth[0], true);
    bytes.set(stream, HEAD_BYTES);
    return bytes;
  }

  /** Fills in the exact smooth parts, and which nodes no wave reaches. */
  private factor(times: FloatArray, start: number, near: number): { longest: number; hasUnreached: boolean } {
    const { distances, smooth, unreached } = this;
    const count = times.length;
    const least = ON_SOURCE * near;
    let longest = 0;
    let missing = 0;
    let onSource = -1;
    unreached.fill(0);
    for (let node = 0; node < count; node++) {
      const time = times[node];
      const distance = distances[node];
      smooth[node] = (time - start) / distance;
      if (Math.abs(time) > longest) {
        if (time === Number.POSITIVE_INFINITY) {
          unreached[node] = 1;
          missing++;
        } else longest = Math.abs(time);
      }
      if (distance < least) onSource = node;
    }
    if (onSource >= 0) {
      // Any value gives the right time here. That of a neighbour in z keeps the predictions smooth.
      const beside = [onSource + 1, onSource - 1].filter(
        (node) => node >= 0 && node < count && !unreached[node],
      );
      const [nearest] = beside.sort((a, b) => distances[a] - distances[b]);
      smooth[onSource] = smooth[nearest] ?? 0;
    }
    if (unreached[0]) smooth[0] = missing < count ? smooth[unreached.indexOf(0)] : 0;
    return { longest, hasUnreached: missing > 0 };
  }

  /** Finds a pass's residuals, and leaves its nodes as a reader will find them. Says if any residual is not 0. */
  private quantise(pass: Pass, quantum: number, near: number): boolean {
    const { distances, smooth, unreached, residuals, predicted } = this;
    const { offsets, lines } = pass;
    const count = lines.length;
    const half = quantum / 2;
    let hasAny = false;
    residuals.fill(0, 0, offsets.length * count);
    for (let plane = 0; plane < offsets.length; plane++) {
      const offset = offsets[plane];
      predict(smooth, pass, plane, predicted);
      for (let line = 0; line < count; line++) {
        const node = lines[line] + offset;
        const gap = smooth[node] - predicted[line];
        smooth[node] = predicted[line];
        if (Math.abs(gap * distances[node]) <= half && Math.abs(gap * near) <= half) continue;
        const reach = Math.max(distances[node], near);
        const residual = Math.floor((gap * reach) / quantum + 0.5);
        // One that is too large, or NaN, is left at 0, and the tile then fails its check.
        if (unreached[node] || !(Math.abs(residual) < RESIDUAL_LIMIT)) continue;
        residuals[plane * count + line] = residual;
        smooth[node] += (residual * quantum) / reach;
        hasAny = true;
      }
    }
    return hasAny;
  }

  /** Predicts a pass's nodes, and adds their residuals. */
  private refine(pass: Pass, quantum: number, near: number): void {
    const { distances, smooth, residuals, predicted } = this;
    const { offsets, lines } = pass;
    const count = lines.length;
    for (let plane = 0; plane < offsets.length; plane++) {
      const offset = offsets[plane];
      predict(smooth, pass, plane, predicted);
      for (let line = 0; line < count; line++) {
        const node = lines[line] + offset;
        const residual = residuals[plane * count + line];
        smooth[node] = predicted[line];
        if (residual !== 0) smooth[node] += (residual * quantum) / Math.max(distances[node], near);
      }
    }
  }

  private restore(count: number, start: number, hasUnreached: boolean): FloatArray {
    const { distances, smooth, unreached, restored } = this;
    for (let node = 0; node < count; node++) restored[node] = start + distances[node] * smooth[node];
    if (hasUnreached)
      for (let node = 0; node < count; node++) if (unreached[node]) restored[node] = Number.POSITIVE_INFINITY;
    return restored.subarray(0, count);
  }

  private passesFor(shape: readonly number[]): Pass[] {
    const passes = this.passes.get(shape.join()) ?? passesOf(shape);
    this.passes.set(shape.join(), passes);
    return passes;
  }
}

function isWithinTolerance(restored: FloatArray, times: FloatArray, tolerance: number): boolean {
  for (let node = 0; node < times.length; node++)
    if (!(Math.abs(restored[node] - times[node]) <= tolerance) && restored[node] !== times[node])
      return false;
  return true;
}
