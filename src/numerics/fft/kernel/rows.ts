// Transforms along the last axis. Rows are turned into lanes on the way in, and back on the way out.
// Beyond the last row, the lanes repeat it.
import { add, laneCount, mul, splat, sub } from '../../kernel-parts/lanes/index';
import { ELEMENT, IMAGINARY, imaginary, lineBytes, offsetOf, put, real } from './elements';
import { Job } from './job';
import { transformLine } from './line';

function transpose2(a: v128, b: v128, toA: usize, toB: usize): void {
  v128.store(toA, v128.shuffle<f64>(a, b, 0, 2));
  v128.store(toB, v128.shuffle<f64>(a, b, 1, 3));
}

function transpose4(
  a: v128,
  b: v128,
  c: v128,
  d: v128,
  toA: usize,
  toB: usize,
  toC: usize,
  toD: usize,
): void {
  transpose2(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 0, 4, 1, 5), toA, toB);
  transpose2(v128.shuffle<f32>(a, b, 2, 6, 3, 7), v128.shuffle<f32>(c, d, 2, 6, 3, 7), toC, toD);
}

function rowOf(job: Job, array: usize, pitch: usize, row: u32): usize {
  return array + min(row, job.rowCount - 1) * pitch;
}

/** Reads `count` values of the rows from `row` into one part of a line's elements. */
function gather<T>(job: Job, array: usize, pitch: usize, row: u32, count: u32, part: usize): void {
  const a = rowOf(job, array, pitch, row);
  const b = rowOf(job, array, pitch, row + 1);
  const c = rowOf(job, array, pitch, row + 2);
  const d = rowOf(job, array, pitch, row + 3);
  for (let at: usize = 0, to = part; at < count * sizeof<T>(); at += 16, to += laneCount<T>() * ELEMENT) {
    if (sizeof<T>() === 8) transpose2(v128.load(a + at), v128.load(b + at), to, to + ELEMENT);
    else
      transpose4(
        v128.load(a + at),
        v128.load(b + at),
        v128.load(c + at),
        v128.load(d + at),
        to,
        to + ELEMENT,
        to + 2 * ELEMENT,
        to + 3 * ELEMENT,
      );
  }
}

function scaledAt<T>(scale: v128, part: usize, order: usize, index: u32): v128 {
  return mul<T>(scale, v128.load(part + offsetOf(order, index)));
}

function scatter<T>(
  job: Job,
  array: usize,
  pitch: usize,
  row: u32,
  count: u32,
  part: usize,
  order: usize,
): void {
  const a = rowOf(job, array, pitch, row);
  const b = rowOf(job, array, pitch, row + 1);
  const c = rowOf(job, array, pitch, row + 2);
  const d = rowOf(job, array, pitch, row + 3);
  const scale = splat<T>(job.scale);
  for (
    let at: usize = 0, offsets = order;
    at < count * sizeof<T>();
    at += 16, offsets += 4 * laneCount<T>()
  ) {
    const first = scaledAt<T>(scale, part, offsets, 0);
    const second = scaledAt<T>(scale, part, offsets, 1);
    if (sizeof<T>() === 8) transpose2(first, second, a + at, b + at);
    else
      transpose4(
        first,
        second,
        scaledAt<T>(scale, part, offsets, 2),
        scaledAt<T>(scale, part, offsets, 3),
        a + at,
        b + at,
        c + at,
        d + at,
      );
  }
}

/** A unit is a row for each lane. */
export function transformRows<T>(job: Job, from: u32, to: u32, scratch: usize): void {
  const plan = job.plan;
  const line = scratch + lineBytes(plan);
  for (let row = from * laneCount<T>(); row < to * laneCount<T>(); row += laneCount<T>()) {
    gather<T>(job, job.re, job.pitch, row, plan.length, line);
    gather<T>(job, job.im, job.pitch, row, plan.length, line + IMAGINARY);
    transformLine<T>(plan, line, scratch);
    scatter<T>(job, job.re, job.pitch, row, plan.length, line, plan.order);
    scatter<T>(job, job.im, job.pitch, row, plan.length, line + IMAGINARY, plan.order);
  }
}

/**
 * Two real rows a and b go through one transform as z = a + ib, so a unit is two rows for each lane.
 * Then 2A(k) = Z(k) + conj Z(−k) and 2iB(k) = Z(k) − conj Z(−k). The job's scale has the half.
 */
export function transformRealRows<T>(job: Job, from: u32, to: u32, scratch: usize): void {
  const plan = job.plan;
  const length = plan.length;
  const order = plan.order;
  const half = length / 2 + 1;
  const line = scratch + lineBytes(plan);
  const lanes = laneCount<T>();
  for (let row = 2 * from * lanes; row < 2 * to * lanes; row += 2 * lanes) {
    gather<T>(job, job.values, job.valuePitch, row, length, line);
    gather<T>(job, job.values, job.valuePitch, row + lanes, length, line + IMAGINARY);
    transformLine<T>(plan, line, scratch);
    for (let k: u32 = 0; k < half; k++) {
      const ahead = line + offsetOf(order, k);
      const behind = line + offsetOf(order, k === 0 ? 0 : length - k);
      put(
        scratch + k * ELEMENT,
        add<T>(real(ahead), real(behind)),
        sub<T>(imaginary(ahead), imaginary(behind)),
      );
      put(
        scratch + (half + k) * ELEMENT,
        add<T>(imaginary(ahead), imaginary(behind)),
        sub<T>(real(behind), real(ahead)),
      );
    }
    for (let nth: u32 = 0; nth < 2; nth++) {
      const spectrum = scratch + nth * half * ELEMENT;
      scatter<T>(job, job.re, job.pitch, row + nth * lanes, half, spectrum, plan.plainOrder);
      scatter<T>(job, job.im, job.pitch, row + nth * lanes, half, spectrum + IMAGINARY, plan.plainOrder);
    }
  }
}

/** Z = A + iB, with its parts exchanged so that the forward transform inverts it. */
export function restoreRealRows<T>(job: Job, from: u32, to: u32, scratch: usize): void {
  const plan = job.plan;
  const length = plan.length;
  const half = length / 2 + 1;
  const line = scratch + lineBytes(plan);
  const lanes = laneCount<T>();
  for (let row = 2 * from * lanes; row < 2 * to * lanes; row += 2 * lanes) {
    for (let nth: u32 = 0; nth < 2; nth++) {
      const spectrum = scratch + nth * half * ELEMENT;
      gather<T>(job, job.re, job.pitch, row + nth * lanes, half, spectrum);
      gather<T>(job, job.im, job.pitch, row + nth * lanes, half, spectrum + IMAGINARY);
    }
    for (let k: u32 = 0; k < half; k++) {
      const a = scratch + k * ELEMENT;
      const b = a + half * ELEMENT;
      if (k === 0 || 2 * k === length) put(line + k * ELEMENT, real(b), real(a));
      else {
        put(line + k * ELEMENT, add<T>(real(b), imaginary(a)), sub<T>(real(a), imaginary(b)));
        put(line + (length - k) * ELEMENT, sub<T>(real(b), imaginary(a)), add<T>(real(a), imaginary(b)));
      }
    }
    transformLine<T>(plan, line, scratch);
    scatter<T>(job, job.values, job.valuePitch, row, length, line + IMAGINARY, plan.order);
    scatter<T>(job, job.values, job.valuePitch, row + lanes, length, line, plan.order);
  }
}
