// A transform as one shader for each axis. A workgroup loads some lines, transforms them in its own memory, and stores them.
import { countOf } from '../../../src/index.js';
import { linePlanOf } from '../../../src/numerics/fft/index.js';
import { axesOf, type Fourier } from '../computation.js';
import { forEachElement, type Lines, type LineTransform, lineTransform, TIMES } from './butterflies.js';
import { floatAt, type Pages, type Slot } from './pages.js';
import type { Shader, SlotOf } from './shaders.js';

/** A butterfly lives in registers. Larger primes go by Bluestein's convolution. */
const LARGEST_RADIX = 13;
/** Neighbouring lines are loaded together, so that threads read neighbouring words. */
const MOST_LINES = 16;

/** The lines along one axis. */
interface Walk {
  readonly lines: Lines;
  readonly length: number;
  readonly lineCount: number;
  /** Between the elements of a line. */
  readonly stride: number;
  readonly re: Slot;
  readonly im: Slot;
  readonly transform: LineTransform;
}

/** For each element of the lines that exist, with the `number` of its line. */
function moving({ lines, lineCount, stride }: Walk, length: number, body: string): string {
  return forEachElement(
    lines,
    length,
    `let number = group * ${lines.count}u + nth; if (number < ${lineCount}u) { ${body} }`,
    stride === 1,
  );
}

function complexText(walk: Walk): string {
  const { length, stride, transform } = walk;
  const node = `let node = (number / ${stride}u * ${length}u + index) * ${stride}u + number % ${stride}u;`;
  const [re, im] = [walk.re, walk.im].map((slot) => floatAt(slot, 'node'));
  return [
    moving(walk, length, `${node} line[at(nth, index)] = vec2f(${re}, ${im});`),
    transform.text(walk.lines),
    moving(
      walk,
      length,
      `${node} let z = line[at(nth, ${transform.placeOf('index')})]; ${re} = z.x; ${im} = z.y;`,
    ),
  ].join('');
}

/** Two real rows a and b share a line, as on the CPU. After an odd number of rows, b repeats a and is not stored. */
function realText(walk: Walk, values: Slot, rowCount: number, isInverse: boolean): string {
  const { length, re, im, transform } = walk;
  const half = (length >> 1) + 1;
  const rows = `let a = 2u * number; let b = min(a + 1u, ${rowCount - 1}u);`;
  const value = (row: string): string => floatAt(values, `${row} * ${length}u + index`);
  const part = (slot: Slot, row: string): string => floatAt(slot, `${row} * ${half}u + index`);
  const placed = (frequency: string): string => `line[at(nth, ${transform.placeOf(frequency)})]`;
  const mirror = `(${length}u - index) % ${length}u`;
  if (!isInverse)
    return [
      moving(walk, length, `${rows} line[at(nth, index)] = vec2f(${value('a')}, ${value('b')});`),
      transform.text(walk.lines),
      moving(
        walk,
        half,
        `${rows}
        let ahead = 0.5 * ${placed('index')};
        let behind = 0.5 * ${placed(mirror)};
        ${part(re, 'b')} = ahead.y + behind.y;
        ${part(im, 'b')} = behind.x - ahead.x;
        ${part(re, 'a')} = ahead.x + behind.x;
        ${part(im, 'a')} = ahead.y - behind.y;`,
      ),
    ].join('');
  return [
    moving(
      walk,
      half,
      `${rows}
      let reals = vec2f(${part(re, 'b')}, ${part(re, 'a')});
      let turned = select(vec2f(${part(im, 'a')}, -${part(im, 'b')}), vec2f(), index == ${mirror});
      line[at(nth, index)] = reals + turned;
      line[at(nth, ${mirror})] = reals - turned;`,
    ),
    transform.text(walk.lines),
    moving(walk, length, `${rows} let z = ${placed('index')}; ${value('b')} = z.x; ${value('a')} = z.y;`),
  ].join('');
}

/** Lines that are too long for a workgroup's memory lie in a buffer of their own, `line`. */
export interface FourierShader extends Shader {
  readonly spillBytes: number;
}

export class FourierWriter {
  private readonly pages: Pages;
  private readonly slotOf: SlotOf;
  private readonly workgroupBytes: number;
  private readonly transforms = new Map<number, LineTransform>();

  constructor(pages: Pages, slotOf: SlotOf, workgroupBytes: number) {
    this.pages = pages;
    this.slotOf = slotOf;
    this.workgroupBytes = workgroupBytes;
  }

  shadersOf(operation: Fourier): FourierShader[] {
    const axes = axesOf(operation);
    return (operation.isInverse ? axes : axes.toReversed()).map((axis) => this.shaderAlong(operation, axis));
  }

  private shaderAlong({ spectrum, values, isInverse }: Fourier, axis: number): FourierShader {
    const { shape } = spectrum.re;
    const real = axis === 2 ? values : undefined;
    const length = (real ?? spectrum.re).shape[axis];
    const plan = linePlanOf(length, LARGEST_RADIX);
    const transform = this.transforms.get(length) ?? lineTransform(plan, this.pages);
    this.transforms.set(length, transform);
    const rowCount = countOf(shape) / shape[axis];
    const lineCount = real ? Math.ceil(rowCount / 2) : rowCount;
    const fitting = Math.floor(this.workgroupBytes / (8 * plan.order.length));
    const count = Math.max(1, Math.min(fitting, MOST_LINES, lineCount));
    const [groups, elements] = [Math.ceil(lineCount / count), count * plan.order.length];
    const parts = [spectrum.re, spectrum.im].map(this.slotOf);
    const [re, im] = isInverse && !real ? parts.toReversed() : parts;
    const lines = { count, barrier: fitting > 0 ? 'workgroupBarrier();' : 'storageBarrier();' };
    const walk = { lines, length, lineCount, stride: countOf(shape.slice(axis + 1)), re, im, transform };
    const spillBytes = fitting > 0 ? 0 : 8 * groups * elements;
    return {
      head: `
        ${fitting > 0 ? `var<workgroup> line: array<vec2f, ${elements}>;` : ''}
        var<private> start: u32;
        fn at(nth: u32, element: u32) -> u32 { return start + element * ${count}u + nth; }
        ${TIMES}`,
      body: `start = group * ${fitting > 0 ? 0 : elements}u;
        ${real ? realText(walk, this.slotOf(real), rowCount, isInverse) : complexText(walk)}`,
      groups,
      bytes:
        8 * countOf(shape) +
        (real ? 4 * countOf(real.shape) : 8 * countOf(shape)) +
        2 * plan.passes.length * spillBytes,
      spillBytes,
    };
  }
}
