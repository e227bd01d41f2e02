import { expect } from 'chai';
import fc from 'fast-check';
import { fft, inverseFft, inverseRealFft, realFft } from 'raybeam/waves';
import { expectRefusal, forAll } from '../../support/checks.js';
import { noise, relativeError } from '../../support/waves.js';

/** The sums of the definition, along one axis after another. */
function definition(values, shape, axes = [...shape.keys()]) {
  return axes.reduce(({ re, im }, axis) => {
    const [n, stride] = [shape[axis], shape.slice(axis + 1).reduce((a, b) => a * b, 1)];
    const result = { re: new Float64Array(re.length), im: new Float64Array(re.length) };
    for (let at = 0; at < re.length; at++) {
      const k = Math.floor(at / stride) % n;
      for (let j = 0; j < n; j++) {
        const [angle, from] = [(2 * Math.PI * ((j * k) % n)) / n, at + (j - k) * stride];
        result.re[at] += re[from] * Math.cos(angle) + im[from] * Math.sin(angle);
        result.im[at] += im[from] * Math.cos(angle) - re[from] * Math.sin(angle);
      }
    }
    return result;
  }, values);
}

function check(shape, axes) {
  const [size, last] = [shape.reduce((a, b) => a * b), shape.at(-1)];
  const [re, im] = [1, 2].map((seed) => Float32Array.from(noise(size, seed)));
  const whole = definition({ re, im }, shape, axes);
  const ofReal = definition({ re, im: im.map(() => 0) }, shape, axes);
  const half = (part) => part.filter((_, at) => at % last <= last / 2);
  for (const [Type, tolerance] of [
    [Float32Array, 1e-6],
    [Float64Array, 1e-14],
  ]) {
    const [values, options, label] = [
      { re: Type.from(re), im: Type.from(im) },
      { shape, axes },
      `${shape} ${Type.name}`,
    ];
    const spectrum = fft(values, options);
    expect(spectrum.re).to.be.instanceOf(Type);
    expect(relativeError(spectrum, whole), label).to.be.below(tolerance);
    expect(relativeError(inverseFft(spectrum, options), values), label).to.be.below(tolerance);
    if (axes && !axes.includes(shape.length - 1)) continue;
    const halved = realFft(values.re, options);
    expect(relativeError(halved, { re: half(ofReal.re), im: half(ofReal.im) }), label).to.be.below(tolerance);
    expect(relativeError(inverseRealFft(halved, options), re), label).to.be.below(tolerance);
  }
}

describe('the Fourier transform', () => {
  it('is its definition at every length to 140, and at long ones with large primes', () => {
    for (let length = 1; length <= 140; length++) check([length]);
    for (const length of [509, 512, 1001, 2 * 331]) check([length]);
  });

  it('is its definition in any shape, along any axes', () => {
    const shapes = fc.array(fc.integer({ min: 1, max: 13 }), { minLength: 2, maxLength: 3 });
    const cases = shapes.chain((shape) =>
      fc.tuple(fc.constant(shape), fc.subarray([...shape.keys()], { minLength: 1 })),
    );
    forAll(
      60,
      fc.property(cases, ([shape, axes]) => check(shape, axes)),
    );
    for (const shape of [
      [67, 37],
      [3, 256],
      [2, 71, 5],
      [2, 3, 4, 5],
    ])
      check(shape);
  });

  it('refuses arrays that do not fit', () => {
    const [six, other] = [new Float32Array(6), new Float64Array(6)];
    expectRefusal(() => realFft(six, { shape: [2, 4] }), 'invalid-argument', '6 values', '2 × 4');
    expectRefusal(() => realFft(six, { shape: [2, 3], axes: [0] }), 'invalid-argument', 'the last');
    expectRefusal(() => fft({ re: six, im: other }), 'invalid-argument', 'one type');
    expectRefusal(() => realFft([1, 2]), 'invalid-argument', 'Float32Array');
    expectRefusal(() => inverseRealFft({ re: six, im: six }, {}), 'invalid-argument', 'shape');
  });
});
