import { expect } from 'chai';
import fc from 'fast-check';
import { dotTest, leastSquares, sparseOperator } from 'raybeam/inverse';
import { crosswell, crosswellSlowness } from '../../../dist/compare/cases/inverse/traveltimes/crosswell.js';
import { expectClose, expectRefusal, expectRejection, forAll } from '../../support/checks.js';
import { noise } from '../../support/waves.js';

const METHODS = ['lsqr', 'conjugate-gradients', 'conjugate-directions'];

const dense = (rows, columns, seed) =>
  sparseOperator(
    Array.from({ length: rows }, (_, row) => ({
      columns: [...new Array(columns).keys()],
      values: noise(columns * (row + 2), seed).slice(-columns),
    })),
    columns,
  );

describe('least squares with resolution', () => {
  const operator = crosswell(4, 4);
  const slowness = crosswellSlowness();
  const times = operator.forward(slowness);

  for (const method of METHODS)
    it(`E1: by ${method}, reaches the rank with the true resolution and trace`, async () => {
      const found = await leastSquares(operator, times, { method });
      expect(found).to.deep.include({
        iterations: 12,
        converged: true,
        orthogonalityLostAt: undefined,
        notes: [],
      });
      expect(operator.squaredNorm).to.be.closeTo(641 / 9, 1e-12);
      expectClose(
        [0, 4, 9, 11].map((step) => found.traces[step]),
        [22.0147, 47.7016, 66.1063, 71.2222],
        1e-4,
      );
      expectClose(
        found.modelResolution,
        Array.from(slowness, (_, cell) => (cell < 4 || cell >= 12 ? 0.7 : 0.8)),
        1e-8,
      );
      expect(found.dataResolution.reduce((a, b) => a + b)).to.be.closeTo(12, 1e-8);
      expectClose(found.model, [...found.resolve(slowness)], 1e-8);
    });

  it('E1: tells when orthogonality is lost, which early vectors put off more than late ones', async () => {
    const plain = await leastSquares(operator, times, {
      reorthogonalise: 'none',
      iterations: 20,
      tolerance: 0,
    });
    expect(plain.orthogonalityLostAt).to.be.within(2, 16);
    expect(plain.notes.join()).to.include('no longer orthogonal');
    const larger = crosswell(8, 16);
    const data = larger.forward(noise(128).map((value) => 1 + value / 5));
    const lostAt = async (reorthogonalise) =>
      (await leastSquares(larger, data, { reorthogonalise, iterations: 200, tolerance: 0 }))
        .orthogonalityLostAt;
    expect(await lostAt({ first: 35 })).to.be.above((await lostAt({ last: 35 })) + 10);
  });

  it('meets the normal equations by every method, for any shape and scale, and inverts other data alike', async () => {
    const side = fc.integer({ min: 1, max: 7 });
    await forAll(
      25,
      fc.asyncProperty(
        side,
        side,
        fc.constantFrom(...METHODS),
        fc.constantFrom(1e-9, 1, 1e9),
        async (rows, columns, method, scale) => {
          const matrix = dense(rows, columns, rows + 7 * columns);
          const [data, other] = [3, 4].map((seed) => noise(rows, seed).map((value) => value * scale));
          const { model, pseudoinverse } = await leastSquares(matrix, data, { method });
          for (const [values, solution] of [
            [data, model],
            [other, pseudoinverse(other)],
          ])
            expectClose(
              matrix.adjoint(matrix.forward(solution).map((value, row) => value - values[row])),
              new Array(columns).fill(0),
              1e-8 * scale,
            );
        },
      ),
    );
  });

  it('keeps to the space that a preconditioner allows, with products that take their time', async () => {
    const slow = { ...operator, forward: async (model) => operator.forward(model) };
    const byRows = (gradient) =>
      gradient.map((_, cell) => gradient.subarray(cell & 12, (cell & 12) + 4).reduce((a, b) => a + b));
    const layers = Float64Array.from(slowness, (_, cell) => 1 + (cell >> 2) ** 2 / 10);
    const found = await leastSquares(slow, operator.forward(layers), {
      method: 'conjugate-directions',
      precondition: byRows,
    });
    expect(found.iterations).to.equal(4);
    expectClose(found.model, [...layers], 1e-9);
    expectClose(found.modelResolution, new Array(16).fill(0.25), 1e-9);
  });

  it('says when it stops early, and gives 0 for no data', async () => {
    expect((await leastSquares(operator, times, { iterations: 3 })).notes.join()).to.include(
      'stopped after 3',
    );
    for (const method of METHODS)
      expect(await leastSquares(operator, new Array(16).fill(0), { method })).to.deep.include({
        iterations: 0,
        model: new Float64Array(16),
      });
  });

  it('has a dot test that a wrong adjoint fails', async () => {
    expect(await dotTest(operator)).to.be.below(1e-14);
    expect(await dotTest({ ...operator, adjoint: operator.forward })).to.be.above(0.01);
  });

  it('refuses wrong lengths, columns and products', async () => {
    expectRefusal(
      () => sparseOperator([{ columns: [4], values: [1] }], 4),
      'invalid-argument',
      'row 0',
      '0 to 3',
    );
    await expectRejection(leastSquares(operator, [1, 2]), 'invalid-argument', '16 numbers');
    await expectRejection(leastSquares(operator, times.with(3, Number.NaN)), 'invalid-argument', 'index 3');
    await expectRejection(
      leastSquares({ ...operator, adjoint: () => [1] }, times),
      'invalid-argument',
      'adjoint product',
    );
    await expectRejection(
      leastSquares(operator, times, { precondition: (gradient) => gradient }),
      'unknown-option',
      'precondition',
    );
  });
});
