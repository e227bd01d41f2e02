// A line of complex elements in scratch memory. Each lane belongs to another line of the array, so no butterfly shuffles.
import { add, mul, splatAt, sub } from '../../kernel-parts/lanes/index';

/** In bytes: the real lanes, and then the imaginary ones. */
export const ELEMENT: usize = 32;
export const IMAGINARY: usize = 16;

/** As ../stages.ts writes them. */
@unmanaged
export class Pass {
  radix!: u32;
  /** For each butterfly of a block, the factors of its results 1 to radix − 1. */
  twiddles!: usize;
  /** The radix-th roots of 1. */
  roots!: usize;
}

@unmanaged
export class Plan {
  length!: u32;
  /** The length that the passes transform. It is longer for Bluestein's convolution. */
  size!: u32;
  passCount!: u32;
  passes!: usize;
  /** Where the passes leave each frequency, in bytes. */
  passOrder!: usize;
  /** Where the whole transform leaves it. */
  order!: usize;
  /** Offsets that leave each element in its place. */
  plainOrder!: usize;
  chirp!: usize;
  filter!: usize;
}

export function real(element: usize): v128 {
  return v128.load(element);
}

export function imaginary(element: usize): v128 {
  return v128.load(element, IMAGINARY);
}

export function put(element: usize, re: v128, im: v128): void {
  v128.store(element, re);
  v128.store(element, im, IMAGINARY);
}

/** Stores (re + i im) times the nth complex number of a table. */
export function putTimes<T>(element: usize, re: v128, im: v128, table: usize, nth: usize): void {
  const cos = splatAt<T>(table, 2 * nth);
  const sin = splatAt<T>(table, 2 * nth + 1);
  put(element, sub<T>(mul<T>(re, cos), mul<T>(im, sin)), add<T>(mul<T>(re, sin), mul<T>(im, cos)));
}

export function offsetOf(order: usize, index: u32): usize {
  return load<u32>(order + (index << 2));
}

/** The bytes that a line takes. Rows are moved four elements at a time, so it has that many to spare. */
export function lineBytes(plan: Plan): usize {
  return (plan.size + 6) * ELEMENT;
}
