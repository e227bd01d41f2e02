import { expect } from 'chai';
import { dotTest, minimise, screenedExtension, sobolevSmoother } from 'raybeam/inverse';
import { below, expectRejection } from '../../support/checks.js';
import { noise } from '../../support/waves.js';

const rosenbrock = ([x, y]) => ({
  value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
  gradient: Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)),
});
const gap = (a, b) => Math.max(...Array.from(a, (value, at) => Math.abs(value - b[at])));

describe('minimise', () => {
  it("follows Rosenbrock's valley to its end, and never rises", async () => {
    const { model, history, evaluations } = await minimise(rosenbrock, [-1.2, 1], { target: 1e-20 });
    below('error', gap(model, [1, 1]), 1e-9);
    expect(evaluations).to.be.below(70);
    expect(history).to.deep.equal(history.toSorted((a, b) => b - a));
  });

  it('finds a minimum on a bound, and tries nothing beyond it', async () => {
    const guarded = (model) => {
      expect(model[0]).to.be.at.most(0.5);
      return rosenbrock(model);
    };
    const { model } = await minimise(guarded, [-1.2, 1], { upper: [0.5, Infinity] });
    below('error', gap(model, [0.5, 0.25]), 1e-7);
  });

  it('needs two steps when the preconditioner is the inverse Hessian', async () => {
    const weights = new Float64Array(50).map((_, at) => 1.4 ** at);
    const bowl = (model) => ({
      value: model.reduce((sum, value, at) => sum + (weights[at] * (value - 1) ** 2) / 2, 0),
      gradient: model.map((value, at) => weights[at] * (value - 1)),
    });
    const precondition = (gradient) => gradient.map((value, at) => value / weights[at]);
    const { model } = await minimise(bowl, noise(50, 1), { precondition, iterations: 2 });
    below('error', gap(model, new Array(50).fill(1)), 1e-9);
  });

  it('steps back from models that cannot be used', async () => {
    const barrier = ([x]) => ({ value: x > 0 ? x - Math.log(x) : Infinity, gradient: [1 - 1 / x] });
    below('error', gap((await minimise(barrier, [3], { firstStep: 50 })).model, [1]), 1e-6);
  });

  it('keeps the best model when the line search stalls, and says so', async () => {
    const lying = ([x]) => ({ value: x * x, gradient: [Math.abs(x) > 1 ? 2 * x : -Math.sign(x)] });
    const { model, value, stop, history } = await minimise(lying, [4]);
    expect(stop).to.equal('stalled');
    expect(value)
      .to.equal(model[0] ** 2)
      .and.equal(Math.min(...history))
      .and.be.below(1);
  });

  it('refuses crossed bounds and results that are not numbers', async () => {
    await expectRejection(minimise(rosenbrock, [0, 0], { lower: 1, upper: 0 }), 'invalid-argument', 'lower');
    await expectRejection(
      minimise(() => ({ value: 1, gradient: [NaN] }), [0]),
      'invalid-argument',
      'gradient',
    );
    await expectRejection(
      minimise(() => ({ value: NaN, gradient: [0] }), [0]),
      'invalid-argument',
      'value',
    );
  });
});

describe('sobolevSmoother', () => {
  const lattice = { shape: [7, 5, 6], spacing: [0.5, 1, 0.3] };
  const strides = [30, 6, 1];
  for (const edges of ['zero', 'free']) {
    it(`inverts the differences, and is symmetric, with ${edges} edges`, async () => {
      const [smooth, given] = [sobolevSmoother(lattice, 0.7, edges), noise(210, 3)];
      const smoothed = smooth(given);
      for (const [node, value] of smoothed.entries()) {
        const indices = strides.map((stride, axis) => Math.floor(node / stride) % lattice.shape[axis]);
        if (edges === 'zero' && indices.some((index, axis) => index % (lattice.shape[axis] - 1) === 0)) {
          expect(Math.abs(value)).to.equal(0);
          continue;
        }
        let laplacian = 0;
        for (const [axis, index] of indices.entries())
          for (const side of [-1, 1].filter((way) => index + way >= 0 && index + way < lattice.shape[axis]))
            laplacian += (smoothed[node + side * strides[axis]] - value) / lattice.spacing[axis] ** 2;
        expect(value - 0.7 * laplacian).to.be.closeTo(given[node], 1e-12);
      }
      below('dot test', await dotTest({ rows: 210, columns: 210, forward: smooth, adjoint: smooth }), 1e-13);
    });
  }

  it('extends edge values to second order', () => {
    const [coarse, fine] = [17, 33].map((count) => {
      const step = 2 / (count - 1);
      const exact = new Float64Array(count ** 2).map((_, at) =>
        Math.exp(step * (0.6 * Math.floor(at / count) + 0.8 * (at % count))),
      );
      return gap(screenedExtension({ shape: [count, count], spacing: [step, step] }, 1, exact), exact);
    });
    expect(coarse / fine).to.be.closeTo(4, 0.1);
  });
});
