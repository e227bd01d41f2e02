// WGSL that transforms the lines which a workgroup holds. It reads and writes them as `line[at(nth, element)]`.
import { type LinePlan, type Pass, phaseTable } from '../../../src/numerics/fft/index.js';
import { complexAt, literal, type Pages } from './pages.js';
import { GROUP } from './shaders.js';

export const TIMES = `fn times(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }`;

export interface Lines {
  readonly count: number;
  /** Makes each thread's writes to the lines visible to the others. */
  readonly barrier: string;
}

/** Runs `body` for each `index` below `length` of each line `nth`. */
export function forEachElement(
  { count, barrier }: Lines,
  length: number,
  body: string,
  isByLine = false,
): string {
  const [nth, index] = isByLine ? [`/ ${length}u`, `% ${length}u`] : [`% ${count}u`, `/ ${count}u`];
  return `
    for (var task = thread; task < ${count * length}u; task += ${GROUP}u) {
      let nth = task ${nth};
      let index = task ${index};
      ${body}
    }
    ${barrier}`;
}

/** Result `result` of a small transform of x0, x1 and so on. Its constants come from float64, as WGSL's sine is coarse. */
function resultOf(radix: number, result: number): string {
  const roots = phaseTable(radix, (root) => root / radix);
  const terms = Array.from({ length: radix }, (_, nth) => {
    const root = (nth * result) % radix;
    const quarters = [
      `x${nth}`,
      `vec2f(x${nth}.y, -x${nth}.x)`,
      `(-x${nth})`,
      `vec2f(-x${nth}.y, x${nth}.x)`,
    ];
    return (
      quarters[(4 * root) / radix] ??
      `times(x${nth}, vec2f(${literal(roots[2 * root])}, ${literal(roots[2 * root + 1])}))`
    );
  });
  return terms.join(' + ');
}

/** Transposed, a pass has its twiddles before its butterflies. The passes in reverse then take scrambled input to plain output. */
function passText(
  lines: Lines,
  size: number,
  { radix, step }: Pass,
  twiddle: (index: string) => string,
  isTransposed: boolean,
): string {
  const legs = Array.from({ length: radix }, (_, leg) => leg);
  const element = (leg: number): string => `line[at(nth, first + ${leg * step}u)]`;
  const turned = (value: string, leg: number, isDue: boolean): string =>
    isDue && leg > 0 && step > 1
      ? `times(${value}, ${twiddle(`index % ${step}u * ${radix - 1}u + ${leg - 1}u`)})`
      : value;
  return forEachElement(
    lines,
    size / radix,
    `let first = index / ${step}u * ${step * radix}u + index % ${step}u;
      ${legs.map((leg) => `let x${leg} = ${turned(element(leg), leg, isTransposed)};`).join('\n')}
      ${legs.map((leg) => `${element(leg)} = ${turned(resultOf(radix, leg), leg, !isTransposed)};`).join('\n')}`,
  );
}

export interface LineTransform {
  text(lines: Lines): string;
  /** WGSL for the element that holds a frequency afterwards. */
  placeOf(frequency: string): string;
}

export function lineTransform({ length, passes, order, bluestein }: LinePlan, pages: Pages): LineTransform {
  const size = order.length;
  const tables = passes.map(({ twiddles }) => pages.addFloats(twiddles));
  const passTexts = (lines: Lines, isTransposed: boolean): string[] =>
    passes.map((pass, nth) =>
      passText(lines, size, pass, (index) => complexAt(tables[nth], index), isTransposed),
    );
  if (!bluestein) {
    const places = pages.addFloats(order);
    return {
      text: (lines) => passTexts(lines, false).join(''),
      placeOf: (frequency) => `u32(page${places.page}[${places.offset}u + ${frequency}])`,
    };
  }
  const scrambled = new Float64Array(2 * size);
  for (const [frequency, place] of order.entries())
    scrambled.set(bluestein.filter.subarray(2 * frequency, 2 * frequency + 2), 2 * place);
  const [chirp, filter] = [bluestein.chirp, scrambled].map((table) =>
    complexAt(pages.addFloats(table), 'index'),
  );
  const own = 'line[at(nth, index)]';
  return {
    text: (lines) =>
      [
        forEachElement(
          lines,
          size,
          `if (index < ${length}u) { ${own} = times(${own}, ${chirp}); } else { ${own} = vec2f(); }`,
        ),
        ...passTexts(lines, false),
        forEachElement(lines, size, `${own} = times(${own}, ${filter}).yx;`),
        ...passTexts(lines, true).reverse(),
        forEachElement(lines, length, `${own} = times(${own}.yx, ${chirp});`),
      ].join(''),
    placeOf: (frequency) => frequency,
  };
}
