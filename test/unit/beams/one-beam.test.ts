import { expect } from 'chai';
import { reflectAtClamp } from '../../../dist/beams/motion/reflection.js';
import { sharpen, split, widestAxis } from '../../../dist/beams/motion/splitting.js';
import { beamOf, diagonal, flown, partsOf, sumAt, unitBox } from '../../support/beams.js';
import { below, expectClose } from '../../support/checks.js';
import { add, asParts, cis, mul, sizeOf } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

const inverse = ({ re, im }) => cis(-Math.atan2(im, re), 1 / Math.hypot(re, im));
const expectSame = (actual, expected, tolerance) =>
  expect(sizeOf(add(actual, mul(expected, cis(Math.PI))))).to.be.below(tolerance);
const radians = (degrees) => (degrees * Math.PI) / 180;

/** By Sylvester's rule. */
function expectPositive(hessian) {
  const [[a, b, c], [, d, e], [, , f]] = hessian.map((row) => row.map(({ im }) => im));
  for (const minor of [a, a * d - b * b, a * (d * f - e * e) - b * (b * f - c * e) + c * (b * e - c * d)])
    expect(minor).to.be.above(0);
}

describe('one beam', () => {
  it('B2: spreads by the closed form in a uniform medium, through a point focus', () => {
    const [c, k, t] = [2, 50, 3];
    const start = [
      { re: -40, im: 3 },
      { re: -25, im: 5 },
      { re: 7, im: 11 },
    ];
    const given = {
      position: [0.1, 0.2, 0.3],
      wavenumber: [0, 0, k],
      curvature: diagonal(...start.map(({ re }) => re)),
      sharpness: diagonal(...start.map(({ im }) => im)),
    };
    const { position, hessian, amplitude } = partsOf(
      flown(unitBox(8, 3), 'periodic', [c], beamOf(given), t)[0],
    );
    const spreads = start.map((m, axis) => add(cis(0), mul(m, cis(0, axis < 2 ? (t * c) / k : 0))));
    expectClose(position, given.position, 1e-9);
    for (const [axis, m] of start.entries())
      expectSame(hessian[axis][axis], mul(m, inverse(spreads[axis])), 1e-8);
    expectSame(
      amplitude[0],
      spreads.map((q) => cis(-Math.atan2(q.im, q.re) / 2, sizeOf(q) ** -0.5)).reduce(mul),
      1e-8,
    );
  });

  it('B2: stretches exponentially in a linear speed', () => {
    const [beta, t] = [0.7, 0.5];
    const beam = beamOf({ position: [0.3], wavenumber: [90], curvature: [[20]], sharpness: [[300]] });
    const { position, wavenumber, hessian, amplitude } = partsOf(
      flown(unitBox(60, 1, 2), 'dirichlet', [(z) => 1 + beta * z], beam, t)[0],
    );
    const growth = Math.exp(beta * t);
    expect(1 + beta * position[2]).to.be.closeTo(1.21 * growth, 1e-8);
    expect(wavenumber[2] * growth).to.be.closeTo(90, 1e-6);
    expectSame(mul(hessian[2][2], cis(0, growth ** 2)), { re: 20, im: 300 }, 3e-6);
    expectSame(amplitude[0], cis(0, Math.sqrt(growth)), 1e-8);
  });

  it('B2: keeps its frequency, its width and a shear polarisation across the ray in any medium', () => {
    const vs = (x, y, z) => 1 + 0.2 * (x - 0.5) ** 2 + 0.3 * x * y - 0.2 * y * z * z;
    const beam = beamOf({
      position: [0.3, 0.3, 0.3],
      wavenumber: [60, 0, 80],
      sharpness: diagonal(200, 300, 400),
      amplitude: [0.48, 0.8, -0.36],
      mode: 1,
    });
    const [landed] = flown(unitBox(24, 3), 'dirichlet', [3, vs], beam, 0.4);
    const { position, wavenumber, hessian, amplitude } = partsOf(landed);
    expect(vs(...position) * Math.hypot(...wavenumber)).to.be.closeTo(100 * vs(0.3, 0.3, 0.3), 1e-6);
    expectPositive(hessian);
    expectSame(
      amplitude.map((part, axis) => mul(part, cis(0, wavenumber[axis] / 100))).reduce(add),
      cis(0, 0),
      1e-8,
    );
    expect(Math.hypot(...landed.subarray(24, 30))).to.be.closeTo(1, 1e-8);
  });

  describe('B6: at a clamped wall', () => {
    const speeds = [5, 2].map((square) => ({ value: Math.sqrt(square), gradient: [0.3, -0.2, 0.1] }));
    const sharpness = [
      [300, 40, 10],
      [40, 200, -30],
      [10, -30, 250],
    ];
    const reflected = (mode, degrees, amplitude?) => {
      const [sin, cos] = [Math.sin(radians(degrees)), Math.cos(radians(degrees))];
      const beam = beamOf({
        position: [0, 0, 0],
        wavenumber: [-90 * cos, 90 * sin, 0],
        curvature: diagonal(30, -20, 5),
        sharpness,
        mode,
        amplitude: amplitude ?? (mode === 0 ? [-cos, sin, 0] : [sin, cos, 0]),
      });
      return { beam, beams: reflectAtClamp(beam, speeds, 0).beams };
    };

    for (const [mode, degrees, toP, toS] of [
      [0, 30, 0.677219, -0.883972],
      [0, 60, -0.062746, -0.97015],
      [1, 20, -0.659004, -0.620752],
      [1, 60, undefined, { re: 0.730769, im: -0.682625 }],
    ])
      it(`${'PS'[mode]} at ${degrees}° has the right coefficients, keeps its energy, and stays a beam`, () => {
        const beams = reflected(mode, degrees).beams.map(partsOf);
        expect(beams.map((beam) => beam.mode)).to.deep.equal(toP === undefined ? [1] : [0, 1]);
        for (const { mode: own, wavenumber, amplitude, hessian } of beams) {
          const [cos, sin] = wavenumber.map((part) => part / Math.hypot(...wavenumber));
          const expected = own === 0 ? toP : toS;
          const along = (own === 0 ? [cos, sin] : [-sin, cos])
            .map((part, axis) => mul(amplitude[axis], cis(0, part)))
            .reduce(add);
          expectSame(along, typeof expected === 'number' ? cis(0, expected) : expected, 1e-6);
          expectPositive(hessian);
        }
        expect(beams.reduce((total, { energy }) => total + energy, 0)).to.be.closeTo(1, 1e-12);
      });

    it('SH turns over, and S makes P only up to the critical angle', () => {
      const shear = reflected(1, 25, [0, 0, 1])
        .beams.map(partsOf)
        .find(({ mode }) => mode === 1);
      expectSame(shear.amplitude[2], cis(Math.PI), 1e-12);
      expect([39.2, 39.24].map((degrees) => reflected(1, degrees).beams.length)).to.deep.equal([2, 1]);
    });

    it('the waves cancel along the wall before and after the hit, to the order of the beams', () => {
      const grid = unitBox(20, 3, 4);
      const speedsAt = [(x, y) => 2.2 + 0.1 * x + 0.05 * y, (x, y) => 1.4 + 0.1 * x - 0.05 * y];
      const start = beamOf({
        position: [0.2, 2, 2],
        wavenumber: [-8000, 6000, 0],
        sharpness: diagonal(1e4, 1e4, 1e4),
        amplitude: [-0.8, 0.6, 0],
      });
      const hit = 0.25 / 2.31;
      const [before] = flown(grid, 'dirichlet', speedsAt, start, hit - 0.002);
      expect(partsOf(before).position[0]).to.be.within(0, 0.01);
      // The incoming wave, had it gone on through the wall.
      const moved = start.slice();
      moved[0] += 1;
      const [through] = flown(
        grid,
        'dirichlet',
        speedsAt.map((speed) => (x, y) => speed(x - 1, y)),
        moved,
        hit + 0.003,
      );
      through[0] -= 1;
      const all = [through, ...flown(grid, 'dirichlet', speedsAt, start, hit + 0.003)];
      expect(all).to.have.length(3);
      for (const offset of [-0.008, 0, 0.008]) {
        const point = [0, through[1] + offset, 2.004];
        expect(sizeOf(sumAt([through], point))).to.be.above(0.2);
        for (const component of [0, 1]) expect(sizeOf(sumAt(all, point, component))).to.be.below(0.02);
      }
    });
  });

  describe('B8: is replaced by narrower ones', () => {
    const square = Math.PI ** 2;
    const beam = beamOf({
      position: [0, 0.1, 0.1],
      wavenumber: [36 * Math.PI, 20, 0],
      curvature: diagonal(36 * Math.PI, 7 * square, 4 * square),
      sharpness: [
        [36, 12, 0],
        [12, 36, 0],
        [0, 0, 36],
      ].map((row) => row.map((entry) => entry * square)),
      amplitude: [100],
    });
    const axis = widestAxis(beam, 3);
    const line = (beams) =>
      asParts(
        Array.from({ length: 201 }, (_, nth) =>
          sumAt(
            beams,
            [0, 0.1, 0.1].map((part, i) => part + 0.004 * (nth - 100) * axis.direction[i]),
          ),
        ),
      );

    it('by Lemma 7.1, with its height kept', () => {
      expect(axis.sharpness).to.be.closeTo(24 * square, 1e-9);
      expectSame(sumAt(sharpen(beam, axis), [0, 0.1, 0.1]), cis(0, 100), 1e-10);
      expectClose(
        [1, 2, 4].map((q) => relativeError(line(sharpen(beam, axis, q)), line([beam]))),
        [0.134, 0.047, 0.013],
        6e-4,
      );
    });

    it('by a partition of unity, at half the width', () => {
      const parts = split(beam, axis);
      below('B8', relativeError(line(parts), line([beam])), 2e-4);
      expect(widestAxis(parts[3], 3).sharpness).to.be.closeTo(36 * square, 1e-9);
      expect(parts.reduce((total, part) => total + partsOf(part).energy, 0)).to.be.closeTo(1, 1e-3);
    });
  });
});
