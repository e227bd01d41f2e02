import { expect } from 'chai';
import {
  Curve,
  Differences,
  DormandPrince,
  Extrapolation,
  readerOf,
  Spline,
  stepsFor,
} from '../../../dist/src/numerics/index.js';
import { expectClose } from '../../support/checks.js';

function sampled(shape, formula) {
  const lattice = { shape, origin: shape.map(() => -1), spacing: shape.map((count) => 2 / (count - 1)) };
  const points = shape.reduce(
    (heads, count) =>
      heads.flatMap((head) => Array.from({ length: count }, (_, i) => [...head, -1 + (2 * i) / (count - 1)])),
    [[]],
  );
  return { lattice, values: points.map((point) => formula(...point)) };
}

function splineOf(shape, formula) {
  const { lattice, values } = sampled(shape, formula);
  return new Spline(lattice, values);
}

function jet(field, point) {
  field.evaluate(Float64Array.from(point), 2);
  return [field.value, ...field.gradient, ...field.hessian];
}

describe('the spline', () => {
  it('reproduces a cubic and its derivatives, up to the edges and beyond', () => {
    const spline = splineOf([4, 7, 5], (x, y, z) => x ** 3 + x * y * y - 2 * y * z + x * z ** 3);
    for (const [x, y, z] of [
      [0.1, 0.2, 0.3],
      [-1, 1, -0.99],
      [1.1, -1.05, 1],
    ]) {
      const gradient = [3 * x * x + y * y + z ** 3, 2 * x * y - 2 * z, 3 * x * z * z - 2 * y];
      const hessian = [6 * x, 2 * y, 3 * z * z, 2 * y, 2 * x, -2, 3 * z * z, -2, 6 * x * z];
      expectClose(
        jet(spline, [x, y, z]),
        [x ** 3 + x * y * y - 2 * y * z + x * z ** 3, ...gradient, ...hessian],
        1e-12,
      );
    }
    expectClose(
      jet(
        splineOf([2, 3], (x, z) => x + z * z),
        [0.3, 0.5],
      ),
      [0.55, 1, 1, 0, 0, 0, 2],
      1e-13,
    );
  });

  it('converges at order 4', () => {
    const errors = [17, 33].map((nodes) => {
      const spline = splineOf([nodes, nodes], (x, z) => Math.sin(2 * x + z));
      return Math.max(
        ...Array.from({ length: 400 }, (_, i) =>
          Math.abs(jet(spline, [i / 200 - 1, 0.3])[0] - Math.sin(i / 100 - 1.7)),
        ),
      );
    });
    expect(Math.log2(errors[0] / errors[1])).to.be.above(3.7);
  });

  it('has continuous second derivatives across cells of rough data', () => {
    const spline = splineOf([9, 9], (x, z) => Math.sin(91 * x + 37 * z * z));
    expectClose(jet(spline, [0.25 - 1e-10, -0.5 - 1e-10]), jet(spline, [0.25 + 1e-10, -0.5 + 1e-10]), 1e-6);
  });
});

describe('a curve through uneven points', () => {
  const knots = [0, 0.3, 1, 1.2, 2.5, 3];
  const places = Array.from({ length: 61 }, (_, index) => index / 20);
  const valuesOf = (values, kind) => {
    const read = readerOf(new Curve(1, 0, knots, values, kind));
    return places.map((x) => read(Float64Array.of(x)));
  };

  it('reproduces a cubic as a spline', () => {
    const cubic = (x) => x ** 3 - 2 * x * x + 5;
    expectClose(valuesOf(knots.map(cubic), 'spline'), places.map(cubic), 1e-12);
  });

  it('keeps a step monotone as a pchip, where a spline overshoots', () => {
    const step = [0, 0, 0.1, 5, 5.1, 5.1];
    expect(
      valuesOf(step, 'pchip').every((value, index, all) => value >= (all[index - 1] ?? 0) - 1e-12),
    ).to.equal(true);
    expect(Math.max(...valuesOf(step, 'spline'))).to.be.above(6);
  });
});

describe('differences of a formula', () => {
  const stepsOf = (formula) => {
    const { lattice, values } = sampled([21, 21], formula);
    return stepsFor((at) => formula(...at), lattice, values);
  };

  it('find a step that suits a feature far smaller than the grid', () => {
    const bump = (x, z) => 1 + Math.exp(-400 * (x * x + z * z));
    const [x, z] = [0.03, -0.02];
    const e = bump(x, z) - 1;
    const exact = [
      1 + e,
      -800 * x * e,
      -800 * z * e,
      (640000 * x * x - 800) * e,
      640000 * x * z * e,
      640000 * x * z * e,
      (640000 * z * z - 800) * e,
    ];
    expectClose(jet(new Differences((at) => bump(...at), stepsOf(bump)), [x, z]), exact, 1e-6);
  });

  it('are refused for a jump, a kink, and a formula that ends at the edge', () => {
    for (const formula of [
      (_x, z) => (z < 0.123 ? 1 : 2),
      (x) => 1 + Math.abs(x - 0.317),
      (_x, z) => 1 + (z + 1) ** 2.5,
    ])
      expect(stepsOf(formula), String(formula)).to.equal(undefined);
  });
});

describe('the steppers, on an oscillator', () => {
  const oscillator = (allowed) => ({
    size: 2,
    rate: (state, rate) => rate.set([state[1], -state[0]]),
    allowErrors: (_state, errors) => errors.fill(allowed),
  });
  function errorsOf(stepper, limit) {
    stepper.after.set([0, 1]);
    stepper.restart();
    let [time, dense] = [0, 0];
    while (time < 4 - 1e-9) {
      stepper.limit = limit;
      expect(stepper.advance()).to.equal(true);
      dense = Math.max(dense, Math.abs(stepper.componentAt(0, 0.4) - Math.sin(time + 0.4 * stepper.step)));
      time += stepper.step;
    }
    return [Math.hypot(stepper.after[0] - Math.sin(time), stepper.after[1] - Math.cos(time)), dense];
  }

  it('Dormand-Prince is of order 5, also between its steps', () => {
    const [coarse, fine] = [0.2, 0.1].map((step) => errorsOf(new DormandPrince(oscillator(1)), step));
    for (const kind of [0, 1]) expect(Math.log2(coarse[kind] / fine[kind])).to.be.within(4.7, 5.4);
  });

  it('both meet a tolerance', () => {
    for (const Stepper of [DormandPrince, Extrapolation])
      for (const error of errorsOf(new Stepper(oscillator(1e-11)), 1)) expect(error).to.be.below(2e-10);
  });
});
