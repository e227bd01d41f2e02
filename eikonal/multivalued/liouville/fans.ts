// What both schemes leave for each target: the starting point φ of its rays, as a function of their arrival angle.
import { allocateFloats } from '../../../src/index.js';
import { hermiteCeiling, hermiteFloor } from '../hermite.js';
import { firstFrom } from '../targets.js';

/**
 * The numbers of a sample. Rates are by the angle. EXCESS is above 0 if the ray has left the aperture or the model, in
 * cells. TARGET is the target's place in its row, and −1 unless a piece of curve joins the sample to the one before.
 */
export const [ANGLE, START, START_RATE, EXCESS, TARGET, TIME, TIME_RATE, TAKEOFF, CAUSTICS, T_STAR] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];
export const SAMPLE = 10;

/** Polishing finds all the rest anew, so it needs only the first numbers. */
export function strideOf(polishes: boolean): number {
  return polishes ? TIME : SAMPLE;
}

/** Pieces are kept that are this near to valid, since a ray between their ends may be. */
export const DOUBTFUL_EXCESS = 1;
/** Samples are stored as float32, which can move a root beside a sample into the next piece. */
const ROUNDING = 2 ** -22;

/** Collects a row's pieces of curve. Only those that pass a source are kept, so a few sources take little memory. */
export class FanWriter {
  private readonly sources: Float64Array;
  private readonly stride: number;
  private values = new Float32Array(1 << 12);
  private length = 0;
  private last?: Float64Array;

  /** The sources' x are rising. */
  constructor(sources: Float64Array, polishes: boolean) {
    this.sources = sources;
    this.stride = strideOf(polishes);
  }

  /** A target's pieces come in the order of their angles. A sample that two pieces share is the same object. */
  add(target: number, from: Float64Array, to: Float64Array): void {
    const span = to[ANGLE] - from[ANGLE];
    const m0 = span * from[START_RATE];
    const m1 = span * to[START_RATE];
    const margin = ROUNDING * (Math.abs(from[START]) + Math.abs(to[START]));
    const next = firstFrom(this.sources, hermiteFloor(from[START], to[START], m0, m1) - margin);
    const passes =
      next < this.sources.length &&
      this.sources[next] <= hermiteCeiling(from[START], to[START], m0, m1) + margin;
    const isKept = passes && Math.min(from[EXCESS], to[EXCESS]) <= DOUBTFUL_EXCESS;
    if (isKept && from !== this.last) this.push(from, -1);
    if (isKept) this.push(to, target);
    this.last = isKept ? to : undefined;
  }

  /** Returns the row, and starts the next. */
  finish(): Float32Array {
    const block = allocateFloats(this.length, 'float32') as Float32Array;
    block.set(this.values.subarray(0, this.length));
    this.length = 0;
    this.last = undefined;
    return block;
  }

  private push(sample: Float64Array, target: number): void {
    if (this.length + this.stride > this.values.length) {
      const larger = new Float32Array(2 * this.values.length);
      larger.set(this.values);
      this.values = larger;
    }
    for (let slot = 0; slot < this.stride; slot++) this.values[this.length + slot] = sample[slot];
    this.values[this.length + TARGET] = target;
    this.length += this.stride;
  }
}
