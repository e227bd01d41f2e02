import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { curveletTransform, dotTest, flatSensorOperator } from 'raybeam/inverse';
import { below, expectRefusal, randomStream } from '../../support/checks.js';
import { onNodes } from '../../support/wave-truths.js';

const noiseOf = (length, seed = 5) =>
  new Float64Array(length).map(randomStream(seed)).map((value) => value - 0.5);
const DEGREES = 180 / Math.PI;

function dot(a, b) {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

const partOf = (coefficients, { first, shape }) =>
  coefficients.subarray(first, first + shape.reduce((count, length) => count * length));
const energyOf = (coefficients, wedge) => dot(partOf(coefficients, wedge), partOf(coefficients, wedge));

/** The errors of the norm, the round trip and the adjoint. */
function frameErrors(transform) {
  const values = noiseOf(transform.columns);
  const coefficients = transform.forward(values);
  const gap = transform.adjoint(coefficients).map((value, at) => value - values[at]);
  const other = coefficients.toReversed();
  const size = dot(values, values);
  return [
    Math.abs(dot(coefficients, coefficients) / size - 1),
    Math.sqrt(dot(gap, gap) / size),
    Math.abs(dot(coefficients, other) - dot(values, transform.adjoint(other))) / size,
  ];
}

describe('curveletTransform', () => {
  for (const [shape, options] of [
    [[158, 645], { scales: 4, angles: 128 }],
    [[591, 172], { scales: 4, angles: 152 }],
    [[40, 48, 36], {}],
  ])
    it(`keeps the norm, and is undone by its adjoint: ${shape.join(' × ')}`, () => {
      const errors = frameErrors(curveletTransform(shape, options));
      for (const [nth, name] of ['norm', 'round trip', 'adjoint'].entries()) below(name, errors[nth], 1e-12);
    });

  it('does so for tiny, thin and prime sizes', () => {
    for (const shape of [
      [1, 1],
      [2, 3],
      [1, 9],
      [67, 2],
      [13, 71],
      [2, 2, 2],
      [7, 1, 12],
      [5, 11, 9],
    ])
      for (const options of [{}, { angles: 12, scales: Math.max(...shape) > 7 ? 3 : 2 }])
        expect(Math.max(...frameErrors(curveletTransform(shape, options))), `${shape}`).to.be.below(1e-12);
  });

  it('doubles the angles at every second scale', () => {
    const countsOf = ({ scales, wedges }) =>
      Array.from({ length: scales }, (_, own) => wedges.filter(({ scale }) => scale === own).length);
    expect(countsOf(curveletTransform([32, 32], { scales: 5 }))).to.eql([1, 16, 32, 32, 64]);
    expect(countsOf(curveletTransform([8, 8, 8], { scales: 3, angles: 8 }))).to.eql([1, 24, 96]);
  });

  it('has curvelets that are needles, each at its own place and across its direction', () => {
    const transform = curveletTransform([96, 96], { scales: 4 });
    for (const wedge of transform.wedges.filter(({ scale }, nth) => scale === 3 && nth % 7 === 0)) {
      const [coefficients, indices] = [
        new Float64Array(transform.rows),
        wedge.shape.map((count) => count >> 1),
      ];
      coefficients[wedge.first + indices[0] * wedge.shape[1] + indices[1]] = 1;
      const [x0, z0] = indices.map((index, axis) => (96 * index) / wedge.shape[axis]);
      const [a, b] = wedge.direction.map((part) => part / Math.hypot(...wedge.direction));
      const curvelet = transform.adjoint(coefficients);
      const needle = curvelet.filter((_, at) => {
        const [x, z] = [Math.floor(at / 96) - x0, (at % 96) - z0];
        return Math.abs(a * x + b * z) < 5 && Math.abs(b * x - a * z) < 16;
      });
      expect(dot(needle, needle) / dot(curvelet, curvelet)).to.be.above(0.97);
    }
  });

  it('keeps 128 of 152 angles where a wave crosses 0.3 cells in a sample', async () => {
    const transform = curveletTransform([24, 60], { scales: 2, angles: 152, bowTie: 0.3 });
    expect(transform.wedges.filter(({ scale, kept }) => scale === 1 && kept)).to.have.length(128);
    const values = noiseOf(transform.columns);
    const [some, all] = [transform, curveletTransform([24, 60], { scales: 2, angles: 152 })].map((own) =>
      own.forward(values),
    );
    for (const wedge of transform.wedges)
      expect(energyOf(some, wedge)).to.equal(wedge.kept ? energyOf(all, wedge) : 0);
    below('dot test', await dotTest(transform), 1e-12);
  });

  it('keeps a cone in 3-D, and not the pyramid round it', () => {
    const transform = curveletTransform([20, 20, 20], { scales: 2, angles: 32, bowTie: [1.25, 1.25] });
    const shareOf = (i, j, k) => {
      const wave = onNodes(new Grid({ shape: [20, 20, 20], spacing: Math.PI / 10 }), (x, y, t) =>
        Math.cos(i * x + j * y + k * t),
      );
      const coefficients = transform.forward(wave);
      return dot(coefficients, coefficients) / dot(wave, wave);
    };
    expect(shareOf(5, 0, 8)).to.be.closeTo(1, 1e-12);
    expect(shareOf(5, 5, 7)).to.be.below(1e-12);
  });

  it('finds a plane wave of 30° at 26.565° in the data', async () => {
    const grid = new Grid({ shape: [96, 64], spacing: 1 });
    const sensors = Array.from({ length: 96 }, (_, x) => [x, 0]);
    const operator = flatSensorOperator(isotropic({ grid, velocity: 1 }), {
      sensors,
      timeStep: 0.3,
      steps: 240,
    });
    const packet = (x, z) =>
      Math.exp(-((x - 58) ** 2 + (z - 32) ** 2) / 144) *
      Math.cos(2 * (x * Math.sin(Math.PI / 6) + z * Math.cos(Math.PI / 6)));
    const traces = await operator.forward(onNodes(grid, packet));
    const transform = curveletTransform([96, 240], { scales: 4, angles: 152, bowTie: 0.3 });
    const coefficients = transform.forward(traces);
    const wedges = transform.wedges.filter(({ scale, kept }) => scale > 0 && kept);
    const energies = wedges.map((wedge) => energyOf(coefficients, wedge) / dot(traces, traces));
    const angles = wedges.map(({ direction: [k, omega] }) => DEGREES * Math.atan((0.3 * k) / omega));
    below('energy outside the bow-tie', Math.abs(1 - energies.reduce((sum, part) => sum + part)), 1e-3);
    below('error in degrees', Math.abs(dot(energies, angles) - 26.565), 0.2);
  });

  it('refuses bad shapes, options and arrays', () => {
    const refuses = (action, ...parts) => expectRefusal(action, 'invalid-argument', ...parts);
    refuses(() => curveletTransform([8]), '2 or 3');
    refuses(() => curveletTransform([8, 8], { angles: 18 }), 'multiple of 4');
    refuses(() => curveletTransform([8, 8], { scales: 9 }), 'scales');
    refuses(() => curveletTransform([8, 8, 8], { angles: 1024 }), 'fewer angles');
    refuses(() => curveletTransform([8, 8], { bowTie: [1, 1] }), 'bowTie');
    expectRefusal(() => curveletTransform([8, 8], { angle: 8 }), 'unknown-option', 'angle');
    refuses(() => curveletTransform([8, 8]).forward(new Float64Array(63)), '64');
    refuses(() => curveletTransform([8, 8]).forward(new Float64Array(64).fill(Number.NaN, 5)), 'index 5');
    const used = curveletTransform([9, 7]);
    refuses(() => used.adjoint(new Float64Array(used.rows).fill(1 / 0, -1)), `index ${used.rows - 1}`);
    expect(Math.max(...frameErrors(used))).to.be.below(1e-12);
    expectRefusal(() => curveletTransform([600, 600, 600]), 'too-large', 'coarser');
  });
});
