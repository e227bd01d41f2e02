import { expect } from 'chai';
import { fft, inverseFft, realFft } from 'raybeam/waves';
import { inputsOf } from './operations.js';
import { relativeError } from './waves.js';

/** Checks what runOperations returned against plain arithmetic, and the transform that its own test holds. */
export function expectOperations(shape, results, tolerance) {
  const { a, b, row, column, samples } = inputsOf(shape);
  const shared = a.map((value, at) => value * row[at % shape[2]]);
  const [whole, undone, half] = [
    fft({ re: a, im: b }, { shape }),
    inverseFft({ re: a, im: b }, { shape }),
    realFft(a, { shape }),
  ];
  let field = a;
  const recorded = [3, 5].flatMap((gain, tick) => {
    const [first, second, third] = samples.subarray(3 * tick);
    field = field.map((value) => value * gain);
    field[2] += 0.5 * second + 2 * first;
    field[29] += 3 * first + 0.25 * second - third;
    return [0.5 * field[2] + 2 * field[29], 0, 3 * field[29] + 0.25 * field[0] - field[11]];
  });
  const unscaled = (values) => values.map((value) => value * a.length);
  const truth = {
    a: shared.map((value, at) => value + 2 * b[at] * column[Math.floor(at / shape[2]) % shape[1]] - 0.5),
    b: shared.map((value, at) => Math.max(value, b[at])),
    swapped: b,
    restored: unscaled(a),
    field,
    recorded,
    parts: [b.reduce((total, value) => total + value ** 2, 0)],
    ...{ wholeRe: whole.re, wholeIm: whole.im, halfRe: half.re, halfIm: half.im },
    ...{ undoneRe: unscaled(undone.re), undoneIm: unscaled(undone.im) },
  };
  for (const [name, values] of Object.entries(truth))
    expect(relativeError(results[name], values), `${name} on ${shape}`).to.be.below(tolerance);
}
