// Bellhop's .shd file of pressures: records of one length, of which ten are the header.
import type { ComplexArray } from '../../numerics/fft/index.js';
import type { Environment } from './environment.js';

type Layout = Pick<
  Environment,
  'title' | 'frequency' | 'sourceDepths' | 'receiverDepths' | 'receiverRanges' | 'isPaired'
>;

const TITLE_BYTES = 80;

/** In words of four bytes. */
function recordWords({ sourceDepths, receiverDepths, receiverRanges }: Layout): number {
  return Math.max(41, sourceDepths.length, receiverDepths.length, 2 * receiverRanges.length);
}

export function shadeHeader(layout: Layout): Uint8Array {
  const { title, frequency, sourceDepths, receiverDepths, receiverRanges, isPaired } = layout;
  const words = recordWords(layout);
  const bytes = new Uint8Array(10 * 4 * words);
  const put = (
    record: number,
    offset: number,
    { buffer }: Int32Array | Float32Array | Float64Array | Uint8Array,
  ): void => bytes.set(new Uint8Array(buffer), 4 * words * record + offset);
  const ascii = (text: string): Uint8Array =>
    Uint8Array.from(text.replace(/[^ -~]/g, '?'), (letter) => letter.charCodeAt(0));
  put(0, 0, Int32Array.of(words));
  put(0, 4, ascii(`raybeam- ${title}`.slice(0, TITLE_BYTES).padEnd(TITLE_BYTES)));
  put(1, 0, ascii(isPaired ? 'irregular ' : 'rectilin  '));
  // One frequency, one bearing, and one x and y of the sources. The last three are 0.
  put(2, 0, Int32Array.of(1, 1, 1, 1, sourceDepths.length, receiverDepths.length, receiverRanges.length));
  put(2, 28, Float32Array.of(frequency));
  put(3, 0, Float64Array.of(frequency));
  for (const [nth, list] of [sourceDepths, receiverDepths, receiverRanges].entries())
    put(7 + nth, 0, Float32Array.from(list));
  return bytes;
}

/** One source's pressures, which have the range fastest. Each depth is a record. */
export function shadeBlock(layout: Layout, { re, im }: ComplexArray): Uint8Array {
  const [words, ranges] = [recordWords(layout), layout.receiverRanges.length];
  const values = new Float32Array((words * re.length) / ranges);
  for (let nth = 0; nth < re.length; nth++)
    values.set([re[nth], im[nth]], words * Math.floor(nth / ranges) + 2 * (nth % ranges));
  return new Uint8Array(values.buffer);
}
