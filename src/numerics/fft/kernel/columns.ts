// Transforms along any axis but the last, where neighbouring lines lie side by side as the lanes need them.
import { mul, splat } from '../../kernel-parts/lanes/index';
import { ELEMENT, imaginary, lineBytes, offsetOf, put, real } from './elements';
import { Job } from './job';
import { transformLine } from './line';

/** A unit of work is this many bytes of columns, so that it uses whole cache lines. ../stages.ts counts with it. */
const WIDTH: usize = 128;

export function transformColumns<T>(job: Job, from: u32, to: u32, scratch: usize): void {
  const plan = job.plan;
  const length = plan.length;
  const order = plan.order;
  const pitch = job.pitch;
  const bytes = lineBytes(plan);
  const toImaginary = job.im - job.re;
  const unitsAcross = (pitch + WIDTH - 1) / WIDTH;
  const scale = splat<T>(job.scale);
  const lines = scratch + bytes;
  for (let unit = from; unit < to; unit++) {
    const left = (unit % unitsAcross) * WIDTH;
    const width = min(WIDTH, pitch - left);
    const top = job.re + (unit / unitsAcross) * length * pitch + left;
    for (let index: u32 = 0, row = top; index < length; index++, row += pitch)
      for (let at = row, element = lines + index * ELEMENT; at < row + width; at += 16, element += bytes)
        put(element, v128.load(at), v128.load(at + toImaginary));
    for (let nth: usize = 0; nth < width / 16; nth++) transformLine<T>(plan, lines + nth * bytes, scratch);
    for (let index: u32 = 0, row = top; index < length; index++, row += pitch)
      for (
        let at = row, element = lines + offsetOf(order, index);
        at < row + width;
        at += 16, element += bytes
      ) {
        v128.store(at, mul<T>(scale, real(element)));
        v128.store(at + toImaginary, mul<T>(scale, imaginary(element)));
      }
  }
}
