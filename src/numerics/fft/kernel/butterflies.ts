// Butterflies of decimation in frequency, in place. Their elements are `step` bytes apart. Those of the last pass
// have no twiddles, and `isLast` is a constant wherever they are inlined.
import { add, mul, splat, splatAt, sub } from '../../kernel-parts/lanes';
import { ELEMENT, imaginary, put, putTimes, real } from './elements';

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
