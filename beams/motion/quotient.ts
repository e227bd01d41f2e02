// P Q⁻¹ and det Q, for complex matrices on a record's axes. It allocates nothing.
import type { Beam } from '../beam.js';
import { CURVATURE, SHARPNESS } from '../layout.js';

const NEXT = [1, 2, 0];
const IM = 9;

export class Quotient {
  /** P and Q by rows: nine real parts, then nine imaginary ones. Only the used axes need be set. */
  readonly above = new Float64Array(18);
  readonly below = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1, ...new Float64Array(9));
  /** Of det Q. */
  modulus = Number.NaN;
  argument = Number.NaN;
  private readonly cofactors = new Float64Array(18);
  private readonly first: number;

  constructor(firstAxis: number) {
    this.first = firstAxis;
  }

  /** Sets a beam's M to the symmetric part of factor × P Q⁻¹. */
  divide(factor: number, out: Beam): void {
    const { above: p, below: q, cofactors, first } = this;
    this.setCofactors();
    let re = 0;
    let im = 0;
    for (let at = 6 + first; at < 9; at++) {
      re += q[at] * cofactors[at] - q[at + IM] * cofactors[at + IM];
      im += q[at] * cofactors[at + IM] + q[at + IM] * cofactors[at];
    }
    const square = re * re + im * im;
    this.modulus = Math.sqrt(square);
    this.argument = Math.atan2(im, re);
    const scale = factor / (2 * square);
    for (let i = first; i < 3; i++)
      for (let j = i; j < 3; j++) {
        let sumRe = 0;
        let sumIm = 0;
        for (let a = 3 * i + first, b = 3 * j + first; a < 3 * i + 3; a++, b++) {
          sumRe +=
            p[a] * cofactors[b] -
            p[a + IM] * cofactors[b + IM] +
            p[b] * cofactors[a] -
            p[b + IM] * cofactors[a + IM];
          sumIm +=
            p[a] * cofactors[b + IM] +
            p[a + IM] * cofactors[b] +
            p[b] * cofactors[a + IM] +
            p[b + IM] * cofactors[a];
        }
        out[CURVATURE + 3 * i + j] = out[CURVATURE + 3 * j + i] = scale * (sumRe * re + sumIm * im);
        out[SHARPNESS + 3 * i + j] = out[SHARPNESS + 3 * j + i] = scale * (sumIm * re - sumRe * im);
      }
  }

  private setCofactors(): void {
    const { below: q, cofactors, first } = this;
    for (let i = first; i < 3; i++)
      for (let j = first; j < 3; j++) {
        const a = 3 * NEXT[i] + NEXT[j];
        const b = 3 * NEXT[NEXT[i]] + NEXT[NEXT[j]];
        const c = 3 * NEXT[i] + NEXT[NEXT[j]];
        const d = 3 * NEXT[NEXT[i]] + NEXT[j];
        cofactors[3 * i + j] = q[a] * q[b] - q[a + IM] * q[b + IM] - q[c] * q[d] + q[c + IM] * q[d + IM];
        cofactors[3 * i + j + IM] = q[a] * q[b + IM] + q[a + IM] * q[b] - q[c] * q[d + IM] - q[c + IM] * q[d];
      }
  }
}
