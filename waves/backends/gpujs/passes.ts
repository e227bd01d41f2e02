// gpu.js gives each thread one result and no shared memory. So a transform is Stockham's passes, each a sparse matrix
// along one axis: out[k] = Σ over j of onRe[k][j] × re[index[k][j]] + onIm[k][j] × im[index[k][j]].
import { primeFactors } from '../../../src/numerics/fft/index.js';

const LARGEST_PRODUCT = 8;

/** For each result and each of its terms: the index, and the two weights. */
export interface Matrix {
  readonly results: number;
  readonly terms: number;
  readonly table: Float32Array;
}

export interface AxisPass {
  readonly re: Matrix;
  /** The last pass of a real inverse has none. */
  readonly im?: Matrix;
}

function radicesOf(length: number): number[] {
  const radices = [1];
  for (const prime of primeFactors(length)) {
    const last = radices[radices.length - 1];
    if (last === 1 || last * prime <= LARGEST_PRODUCT) radices[radices.length - 1] *= prime;
    else radices.push(prime);
  }
  return radices;
}

export function largestTable(length: number): number {
  return 3 * length * Math.max(...radicesOf(length));
}

/** A real forward transform ignores `im` in its first pass. A real inverse starts from half a spectrum. */
export function passesOf(length: number, isInverse: boolean, isReal: boolean): AxisPass[] {
  let done = 1;
  return radicesOf(length).map((terms, nth, all) => {
    const [isFirst, isLast, span] = [nth === 0, nth === all.length - 1, done * terms];
    const results = isReal && !isInverse && isLast ? (length >> 1) + 1 : length;
    const [re, im] = [0, 1].map(() => ({ results, terms, table: new Float32Array(3 * results * terms) }));
    for (let result = 0; result < results; result++)
      for (let term = 0; term < terms; term++) {
        const index = Math.floor(result / span) * done + (result % done) + (term * length) / terms;
        const angle = ((isInverse ? 2 : -2) * Math.PI * ((term * result) % span)) / span;
        const isHalf = isReal && isFirst;
        // What multiplies the imaginary part that is stored.
        const sign = !isHalf ? 1 : isInverse && index > 0 ? Math.sign(length - 2 * index) : 0;
        const stored = isHalf && isInverse ? Math.min(index, length - index) : index;
        re.table.set([stored, Math.cos(angle), -sign * Math.sin(angle)], 3 * (result * terms + term));
        im.table.set([stored, Math.sin(angle), sign * Math.cos(angle)], 3 * (result * terms + term));
      }
    done = span;
    return isReal && isInverse && isLast ? { re } : { re, im };
  });
}
