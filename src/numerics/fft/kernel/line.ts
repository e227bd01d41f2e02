// The forward transform of one line of elements. The inverse is the same with the two parts exchanged.
import { splat } from '../../kernel-parts/lanes/index';
import { butterfly2, butterfly3, butterfly4, butterfly5, butterfly8, oddButterfly } from './butterflies';
import { ELEMENT, imaginary, offsetOf, Pass, Plan, put, putTimes, real } from './elements';

/** The butterflies of one block. */
function runBlock<T>(pass: Pass, start: usize, step: usize, spare: usize): void {
  const radix = pass.radix;
  const end = start + step;
  const advance = 2 * (radix - 1) * sizeof<T>();
  let twiddles = pass.twiddles;
  let a = start;
  if (radix === 4) for (; a < end; a += ELEMENT, twiddles += advance) butterfly4<T>(a, step, twiddles, false);
  else if (radix === 2)
    for (; a < end; a += ELEMENT, twiddles += advance) butterfly2<T>(a, step, twiddles, false);
  else if (radix === 3)
    for (; a < end; a += ELEMENT, twiddles += advance) butterfly3<T>(a, step, twiddles, false);
  else if (radix === 5)
    for (; a < end; a += ELEMENT, twiddles += advance) butterfly5<T>(a, step, twiddles, false);
  else
    for (; a < end; a += ELEMENT, twiddles += advance)
      oddButterfly<T>(a, step, twiddles, radix, pass.roots, spare);
}

function runLastPass<T>(radix: u32, line: usize, end: usize): void {
  let a = line;
  if (radix === 4) for (; a < end; a += 4 * ELEMENT) butterfly4<T>(a, ELEMENT, 0, true);
  else if (radix === 8) for (; a < end; a += 8 * ELEMENT) butterfly8<T>(a);
  else if (radix === 2) for (; a < end; a += 2 * ELEMENT) butterfly2<T>(a, ELEMENT, 0, true);
  else if (radix === 3) for (; a < end; a += 3 * ELEMENT) butterfly3<T>(a, ELEMENT, 0, true);
  else for (; a < end; a += 5 * ELEMENT) butterfly5<T>(a, ELEMENT, 0, true);
}

function runPasses<T>(plan: Plan, line: usize, spare: usize): void {
  const end = line + plan.size * ELEMENT;
  let block = end - line;
  for (let nth: u32 = 0; nth < plan.passCount; nth++) {
    const pass = changetype<Pass>(plan.passes + nth * offsetof<Pass>());
    const step = block / pass.radix;
    if (step === ELEMENT && (pass.radix <= 5 || pass.radix === 8)) runLastPass<T>(pass.radix, line, end);
    else for (let start = line; start < end; start += block) runBlock<T>(pass, start, step, spare);
    block = step;
  }
}

/** Bluestein: the transform is chirp × (conj(chirp) ∗ (chirp × line)), and the convolution has a quick size. */
function convolve<T>(plan: Plan, line: usize, spare: usize): void {
  for (let index: u32 = 0; index < plan.size; index++) {
    const element = line + index * ELEMENT;
    if (index < plan.length) putTimes<T>(element, real(element), imaginary(element), plan.chirp, index);
    else put(element, splat<T>(0), splat<T>(0));
  }
  runPasses<T>(plan, line, 0);
  for (let index: u32 = 0; index < plan.size; index++) {
    const from = line + offsetOf(plan.passOrder, index);
    const to = spare + index * ELEMENT;
    putTimes<T>(to, real(from), imaginary(from), plan.filter, index);
    put(to, imaginary(to), real(to));
  }
  runPasses<T>(plan, spare, 0);
  for (let index: u32 = 0; index < plan.length; index++) {
    const from = spare + offsetOf(plan.passOrder, index);
    putTimes<T>(line + index * ELEMENT, imaginary(from), real(from), plan.chirp, index);
  }
}

/** Leaves the frequencies in `plan.order`. `spare` is another line, which it may overwrite. */
export function transformLine<T>(plan: Plan, line: usize, spare: usize): void {
  if (plan.size === plan.length) runPasses<T>(plan, line, spare);
  else convolve<T>(plan, line, spare);
}
