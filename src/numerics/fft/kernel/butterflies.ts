// Butterflies of decimation in frequency, in place. Their elements are `step` bytes apart. Those of the last pass
// have no twiddles, and `isLast` is a constant wherever they are inlined.
import { add, mul, splat, splatAt, sub } from '../../kernel-parts/lanes/index';
import { ELEMENT, IMAGINARY, imaginary, put, putTimes, real } from './elements';

function putResult<T>(element: usize, re: v128, im: v128, twiddles: usize, nth: usize, isLast: bool): void {
  if (isLast) put(element, re, im);
  else putTimes<T>(element, re, im, twiddles, nth - 1);
}

export function butterfly2<T>(a: usize, step: usize, twiddles: usize, isLast: bool): void {
  const aRe = real(a);
  const aIm = imaginary(a);
  const bRe = real(a + step);
  const bIm = imaginary(a + step);
  put(a, add<T>(aRe, bRe), add<T>(aIm, bIm));
  putResult<T>(a + step, sub<T>(aRe, bRe), sub<T>(aIm, bIm), twiddles, 1, isLast);
}

/** Stores the results even ∓ i odd, which are the nth from each end. */
function putMirrored<T>(
  a: usize,
  step: usize,
  nth: usize,
  radix: usize,
  evenRe: v128,
  evenIm: v128,
  oddRe: v128,
  oddIm: v128,
  twiddles: usize,
  isLast: bool,
): void {
  const mirror = radix - nth;
  putResult<T>(a + nth * step, add<T>(evenRe, oddIm), sub<T>(evenIm, oddRe), twiddles, nth, isLast);
  putResult<T>(a + mirror * step, sub<T>(evenRe, oddIm), add<T>(evenIm, oddRe), twiddles, mirror, isLast);
}

export function butterfly3<T>(a: usize, step: usize, twiddles: usize, isLast: bool): void {
  const b = a + step;
  const c = b + step;
  const half = splat<T>(0.5);
  const sine = splat<T>(0.8660254037844386);
  const sumRe = add<T>(real(b), real(c));
  const sumIm = add<T>(imaginary(b), imaginary(c));
  const oddRe = mul<T>(sine, sub<T>(real(b), real(c)));
  const oddIm = mul<T>(sine, sub<T>(imaginary(b), imaginary(c)));
  const evenRe = sub<T>(real(a), mul<T>(half, sumRe));
  const evenIm = sub<T>(imaginary(a), mul<T>(half, sumIm));
  put(a, add<T>(real(a), sumRe), add<T>(imaginary(a), sumIm));
  putMirrored<T>(a, step, 1, 3, evenRe, evenIm, oddRe, oddIm, twiddles, isLast);
}

export function butterfly4<T>(a: usize, step: usize, twiddles: usize, isLast: bool): void {
  const b = a + step;
  const c = b + step;
  const d = c + step;
  const acRe = add<T>(real(a), real(c));
  const evenRe = sub<T>(real(a), real(c));
  const acIm = add<T>(imaginary(a), imaginary(c));
  const evenIm = sub<T>(imaginary(a), imaginary(c));
  const bdRe = add<T>(real(b), real(d));
  const oddRe = sub<T>(real(b), real(d));
  const bdIm = add<T>(imaginary(b), imaginary(d));
  const oddIm = sub<T>(imaginary(b), imaginary(d));
  put(a, add<T>(acRe, bdRe), add<T>(acIm, bdIm));
  putResult<T>(c, sub<T>(acRe, bdRe), sub<T>(acIm, bdIm), twiddles, 2, isLast);
  putMirrored<T>(a, step, 1, 4, evenRe, evenIm, oddRe, oddIm, twiddles, isLast);
}

/** The four results of a transform of a, b, c and d, in every other element from `first`. */
function putFour<T>(
  first: usize,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  cRe: v128,
  cIm: v128,
  dRe: v128,
  dIm: v128,
): void {
  const acRe = add<T>(aRe, cRe);
  const acIm = add<T>(aIm, cIm);
  const bdRe = add<T>(bRe, dRe);
  const bdIm = add<T>(bIm, dIm);
  put(first, add<T>(acRe, bdRe), add<T>(acIm, bdIm));
  put(first + 4 * ELEMENT, sub<T>(acRe, bdRe), sub<T>(acIm, bdIm));
  putMirrored<T>(
    first,
    2 * ELEMENT,
    1,
    4,
    sub<T>(aRe, cRe),
    sub<T>(aIm, cIm),
    sub<T>(bRe, dRe),
    sub<T>(bIm, dIm),
    0,
    true,
  );
}

/** Of an element and the fourth after it, in one part. */
function sumOf<T>(part: usize): v128 {
  return add<T>(v128.load(part), v128.load(part + 4 * ELEMENT));
}

function gapOf<T>(part: usize): v128 {
  return sub<T>(v128.load(part), v128.load(part + 4 * ELEMENT));
}

/** Only for the last pass. The sums give the even results, and the gaps, turned by eighths, the odd ones. */
export function butterfly8<T>(a: usize): void {
  const b = a + ELEMENT;
  const c = b + ELEMENT;
  const d = c + ELEMENT;
  const root = splat<T>(Math.SQRT1_2);
  const aRe = gapOf<T>(a);
  const aIm = gapOf<T>(a + IMAGINARY);
  const bRe = mul<T>(root, add<T>(gapOf<T>(b + IMAGINARY), gapOf<T>(b)));
  const bIm = mul<T>(root, sub<T>(gapOf<T>(b + IMAGINARY), gapOf<T>(b)));
  const cRe = gapOf<T>(c + IMAGINARY);
  const cIm = v128.neg<T>(gapOf<T>(c));
  const dRe = mul<T>(root, sub<T>(gapOf<T>(d + IMAGINARY), gapOf<T>(d)));
  const dIm = mul<T>(splat<T>(-Math.SQRT1_2), add<T>(gapOf<T>(d + IMAGINARY), gapOf<T>(d)));
  putFour<T>(
    a,
    sumOf<T>(a),
    sumOf<T>(a + IMAGINARY),
    sumOf<T>(b),
    sumOf<T>(b + IMAGINARY),
    sumOf<T>(c),
    sumOf<T>(c + IMAGINARY),
    sumOf<T>(d),
    sumOf<T>(d + IMAGINARY),
  );
  putFour<T>(b, aRe, aIm, bRe, bIm, cRe, cIm, dRe, dIm);
}

function blend<T>(u: v128, a: v128, v: v128, b: v128): v128 {
  return add<T>(mul<T>(u, a), mul<T>(v, b));
}

export function butterfly5<T>(a: usize, step: usize, twiddles: usize, isLast: bool): void {
  const b = a + step;
  const c = b + step;
  const d = c + step;
  const e = d + step;
  // Of 72° and 144°.
  const cos1 = splat<T>(0.30901699437494745);
  const cos2 = splat<T>(-0.8090169943749475);
  const sin1 = splat<T>(0.9510565162951535);
  const sin2 = splat<T>(0.5877852522924731);
  const aRe = real(a);
  const aIm = imaginary(a);
  const outerRe = add<T>(real(b), real(e));
  const outerIm = add<T>(imaginary(b), imaginary(e));
  const innerRe = add<T>(real(c), real(d));
  const innerIm = add<T>(imaginary(c), imaginary(d));
  const outerGapRe = sub<T>(real(b), real(e));
  const outerGapIm = sub<T>(imaginary(b), imaginary(e));
  const innerGapRe = sub<T>(real(c), real(d));
  const innerGapIm = sub<T>(imaginary(c), imaginary(d));
  put(a, add<T>(aRe, add<T>(outerRe, innerRe)), add<T>(aIm, add<T>(outerIm, innerIm)));
  putMirrored<T>(
    a,
    step,
    1,
    5,
    add<T>(aRe, blend<T>(cos1, outerRe, cos2, innerRe)),
    add<T>(aIm, blend<T>(cos1, outerIm, cos2, innerIm)),
    blend<T>(sin1, outerGapRe, sin2, innerGapRe),
    blend<T>(sin1, outerGapIm, sin2, innerGapIm),
    twiddles,
    isLast,
  );
  putMirrored<T>(
    a,
    step,
    2,
    5,
    add<T>(aRe, blend<T>(cos2, outerRe, cos1, innerRe)),
    add<T>(aIm, blend<T>(cos2, outerIm, cos1, innerIm)),
    sub<T>(mul<T>(sin2, outerGapRe), mul<T>(sin1, innerGapRe)),
    sub<T>(mul<T>(sin2, outerGapIm), mul<T>(sin1, innerGapIm)),
    twiddles,
    isLast,
  );
}

/** For any odd radix. `spare` holds the sums and the differences of mirrored elements. */
export function oddButterfly<T>(
  a: usize,
  step: usize,
  twiddles: usize,
  radix: usize,
  roots: usize,
  spare: usize,
): void {
  const aRe = real(a);
  const aIm = imaginary(a);
  for (let nth: usize = 1; nth <= radix >> 1; nth++) {
    const near = a + nth * step;
    const far = a + (radix - nth) * step;
    const sum = spare + 2 * nth * ELEMENT;
    put(sum, add<T>(real(near), real(far)), add<T>(imaginary(near), imaginary(far)));
    put(sum + ELEMENT, sub<T>(real(near), real(far)), sub<T>(imaginary(near), imaginary(far)));
    put(a, add<T>(real(a), real(sum)), add<T>(imaginary(a), imaginary(sum)));
  }
  for (let result: usize = 1; result <= radix >> 1; result++) {
    let evenRe = aRe;
    let evenIm = aIm;
    let oddRe = splat<T>(0);
    let oddIm = oddRe;
    for (let nth: usize = 1, root = result; nth <= radix >> 1; nth++) {
      const sum = spare + 2 * nth * ELEMENT;
      const cos = splatAt<T>(roots, 2 * root);
      const sin = splatAt<T>(roots, 2 * root + 1);
      evenRe = add<T>(evenRe, mul<T>(cos, real(sum)));
      evenIm = add<T>(evenIm, mul<T>(cos, imaginary(sum)));
      oddRe = sub<T>(oddRe, mul<T>(sin, real(sum + ELEMENT)));
      oddIm = sub<T>(oddIm, mul<T>(sin, imaginary(sum + ELEMENT)));
      root += result;
      if (root >= radix) root -= radix;
    }
    putMirrored<T>(a, step, result, radix, evenRe, evenIm, oddRe, oddIm, twiddles, false);
  }
}
