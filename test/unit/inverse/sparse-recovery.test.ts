import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import {
  curveletReconstruction,
  curveletTransform,
  imageQuality,
  sparseOperator,
  sparseRecovery,
} from 'raybeam/inverse';
import { below, expectClose, expectRefusal, expectRejection } from '../../support/checks.js';
import { gaussianStream } from '../../support/curvelets.js';
import { relativeError } from '../../support/waves.js';

const SOLVERS = ['fista', 'salsa', 'admm'];
const identity = (size) => ({ rows: size, columns: size, forward: (x) => x, adjoint: (x) => x });
const noiseOf = (length, seed) => new Float64Array(length).map(gaussianStream(seed));
const randomMatrix = (rows, columns) =>
  sparseOperator(
    Array.from({ length: rows }, (_, row) => ({
      columns: [...Array(columns).keys()],
      values: noiseOf(rows * columns, 3).subarray(row * columns, (row + 1) * columns),
    })),
    columns,
  );
const CONVEX = { reweight: false, tolerance: 1e-11, iterations: 5000 };

describe('sparseRecovery', () => {
  for (const solver of SOLVERS)
    it(`gives the soft threshold where all operators are the identity: ${solver}`, async () => {
      const data = noiseOf(40, 1);
      const { model, converged } = await sparseRecovery(identity(40), data, {
        ...CONVEX,
        frame: identity(40),
        solver,
        tau: 0.4,
      });
      const soft = data.map(
        (value) => Math.max(0, value - 0.4) + (solver === 'admm' ? 0 : Math.min(0, value + 0.4)),
      );
      below('error', Math.max(...model.map((value, at) => Math.abs(value - soft[at]))), 1e-6);
      expect(converged).to.equal(true);
    });

  const matrix = randomMatrix(24, 48);
  const spikes = new Float64Array(48).map((_, at) => ({ 3: 1, 17: -0.7, 30: 0.5, 41: 0.9 })[at] ?? 0);
  const measured = matrix.forward(spikes);

  for (const solver of SOLVERS)
    it(`meets the conditions for a minimum with a random matrix, and reweighting takes out its bias: ${solver}`, async () => {
      const options = { frame: identity(48), solver, nonNegative: false, tau: 0.5 };
      const { model } = await sparseRecovery(matrix, measured, { ...options, ...CONVEX, tolerance: 1e-9 });
      const pull = matrix.adjoint(matrix.forward(model).map((value, row) => measured[row] - value));
      for (const [at, value] of model.entries())
        if (Math.abs(value) > 1e-6) expect(pull[at]).to.be.closeTo(0.5 * Math.sign(value), 1e-5);
        else expect(Math.abs(pull[at])).to.be.below(0.5 + 1e-5);
      // With the floor of 1e-4 under the weights, the pull on each coefficient is τ × largest/its size.
      const sharp = await sparseRecovery(matrix, measured, {
        ...options,
        tau: 0.02,
        sparsity: 12,
        tolerance: 1e-9,
        iterations: 3000,
      });
      const sharpPull = matrix.adjoint(
        matrix.forward(sharp.model).map((value, row) => measured[row] - value),
      );
      for (const [at, value] of sharp.model.entries())
        if (spikes[at]) expect(sharpPull[at] * value).to.be.closeTo(0.02 * sharp.model[3], 2e-5);
        else expect(Math.abs(value)).to.be.below(1e-6);
    });

  it('finds one minimum by FISTA and by SALSA in a restricted frame, with nothing outside the bow-tie', async () => {
    const frame = curveletTransform([8, 10], { angles: 8, bowTie: 0.8 });
    const found = [];
    for (const solver of ['fista', 'salsa'])
      found.push(
        await sparseRecovery(identity(80), noiseOf(80, 2), {
          ...CONVEX,
          frame,
          solver,
          tau: 0.3,
          tolerance: 1e-6,
          ...(solver === 'salsa' && { mu: 0.3 }),
        }),
      );
    below('gap', relativeError(found[0].model, found[1].model), 1e-3);
    const excluded = frame.wedges.filter(({ kept }) => !kept);
    expect(excluded).to.have.length(4);
    for (const { first, shape } of excluded)
      for (const { coefficients } of found)
        expect(Math.hypot(...coefficients.subarray(first, first + shape[0] * shape[1]))).to.be.below(1e-3);
  });

  it('follows the scale of the data and of the operator', async () => {
    const scaled = {
      ...matrix,
      forward: (x) => matrix.forward(x).map((value) => 1e-9 * value),
      adjoint: (y) => matrix.adjoint(y).map((value) => 1e-9 * value),
    };
    for (const solver of SOLVERS) {
      const options = { frame: identity(48), solver, iterations: 15 };
      const plain = await sparseRecovery(matrix, measured, options);
      const other = await sparseRecovery(
        scaled,
        measured.map((value) => 1e200 * value),
        options,
      );
      expectClose(
        other.model.map((value) => value / 1e209),
        plain.model,
        1e-8,
      );
      expect(plain.notes[0]).to.include('after 15 iterations');
    }
  });

  it('shortens the step of FISTA for an eigenvalue that power iteration missed', async () => {
    const stretch = (x) => x.with(984, 1.28 * x[984]);
    const operator = { rows: 1000, columns: 1000, forward: stretch, adjoint: stretch };
    const data = new Float64Array(1000).fill(1).with(984, 1e-3);
    const { model } = await sparseRecovery(operator, data, {
      frame: identity(1000),
      tau: 0,
      tolerance: 0,
      iterations: 100,
    });
    expect(model[984]).to.be.closeTo(1e-3 / 1.28, 1e-2);
  });

  it('gives 0 for data of 0, and a note if τ leaves nothing', async () => {
    for (const solver of SOLVERS) {
      const none = await sparseRecovery(matrix, new Float64Array(24), { frame: identity(48), solver });
      expect([Math.hypot(...none.model), none.converged, none.notes]).to.eql([0, true, []]);
    }
    const { notes } = await sparseRecovery(matrix, measured, { frame: identity(48), tau: 1e4 });
    expect(notes.join()).to.include('100% of the data');
  });

  it('reports progress, and stops at a signal', async () => {
    const [controller, seen] = [new AbortController(), []];
    const onProgress = ({ done }) => seen.push(done) === 3 && controller.abort();
    await expectRejection(
      sparseRecovery(matrix, measured, { frame: identity(48), signal: controller.signal, onProgress }),
      'cancelled',
    );
    expect(seen).to.eql([0, 1, 2]);
  });

  it('refuses frames and options that do not fit', async () => {
    for (const [options, part] of [
      [{ frame: identity(47) }, 'must agree'],
      [{ frame: matrix }, 'tight frame'],
      [{ frame: undefined }, 'An operator has'],
      [{ mu: 1 }, 'leave mu out'],
      [{ nonNegative: true }, '"admm"'],
      [{ tau: -1 }, 'tau'],
      [{ tau: 1, noise: 1 }, 'default of tau'],
      [{ sparsity: 3, reweight: false }, 'Leave out one'],
    ])
      await expectRejection(
        sparseRecovery(matrix, measured, { frame: identity(48), ...options }),
        'invalid-argument',
        part,
      );
  });
});

describe('imageQuality', () => {
  it('gives the closed forms for level images', () => {
    const { mse, psnr, ssim } = imageQuality(new Float64Array(60).fill(1.8), new Float64Array(60).fill(2), {
      shape: [3, 4, 5],
    });
    expectClose([mse, psnr, ssim], [0.04, 20, 1.8001 / 1.8101], 1e-12);
  });

  it('gives the closed form for a checkerboard of less contrast', () => {
    const board = (size) => new Float64Array(61 * 61).map((_, at) => 0.5 + (at % 2 ? size : -size));
    const { ssim } = imageQuality(board(0.02), board(0.1), { shape: [61, 61], peak: 1 });
    expect(ssim).to.be.closeTo((2 * 0.002 + 9e-4) / (0.0104 + 9e-4), 1e-4);
  });

  it('refuses images that do not fit, and a truth of 0', () => {
    expectRefusal(() => imageQuality([1, 2], [1, 2, 3], { shape: [3] }), 'invalid-argument', 'The image');
    expectRefusal(() => imageQuality([1, 2], [0, 0], { shape: [2] }), 'invalid-argument', 'peak');
  });
});

describe('curveletReconstruction', () => {
  const medium = isotropic({ grid: new Grid({ shape: [16, 8], spacing: 1 }), velocity: 1 });
  const surveyOf = (sensors) => ({
    sensors,
    timeStep: 0.3,
    data: sensors.map((_, nth) => noiseOf(32, nth)),
    iterations: 2,
    threads: 1,
  });
  const row = surveyOf([0, 1, 4, 9, 15].map((x) => [x, 0]));

  it('matches the count of data with its finer grid, which covers the same box', async () => {
    const { grid, pressure } = await curveletReconstruction(medium, { ...row, upscaling: 'match' });
    expect([grid.shape, grid.end, pressure.length]).to.eql([[31, 15], [15, 7], 465]);
  });

  it('sets τ by the noise that it finds under the waves', async () => {
    const wave = (value, step) => 0.05 * value + 0.1 * Math.sin(0.5 * step);
    const survey = {
      ...row,
      data: row.sensors.map((_, nth) => noiseOf(400, 99 + nth).map(wave)),
      timeStep: 0.03,
      iterations: 1,
    };
    const [found, told, doubled] = await Promise.all(
      [undefined, 0.05, 0.1].map((noise) => curveletReconstruction(medium, { ...survey, noise })),
    );
    expect(found.tau / told.tau).to.be.closeTo(1, 0.1);
    expect(doubled.tau / told.tau).to.be.closeTo(2, 1e-9);
  });

  it('uses an operator that is given, and passes on its notes', async () => {
    const operator = { ...randomMatrix(2, 128), notes: ['Mine.'] };
    const { pressure, notes, residual } = await curveletReconstruction(medium, {
      sensors: [[0, 0]],
      timeStep: 1,
      data: [[1, 2]],
      operator,
      iterations: 20,
    });
    expectClose(operator.forward(pressure), [1, 2], 0.2);
    expect([notes[0], residual < 0.1]).to.eql(['Mine.', true]);
  });

  it('says why sensors do not suit the data domain', async () => {
    for (const [sensors, part] of [
      [
        [
          [0, 0],
          [1, 0],
          [2, 0.5],
        ],
        'sensor 2 has z = 0.5',
      ],
      [[0, 1, Math.E, Math.PI, 7.77, 11.03, 14.6].map((x) => [x, 0]), 'no even spacing'],
      [
        [
          [0, 0],
          [1, 0],
          [1, 0],
        ],
        'sensors 1 and 2',
      ],
      [[[3, 0]], 'all have x = 3'],
    ])
      await expectRejection(
        curveletReconstruction(medium, { ...surveyOf(sensors), domain: 'data' }),
        'unsupported',
        part,
        'image domain',
      );
  });

  it('refuses options that it could not follow', async () => {
    for (const [options, part] of [
      [{ domain: 'data', nonNegative: true }, 'nonNegative is for the image domain'],
      [{ domain: 'data', operator: identity(128) }, 'operator is for the image domain'],
      [{ operator: identity(128) }, '5 traces of 32 samples'],
      [{ operator: { ...identity(128), rows: 160 }, layer: 4 }, 'layer is for the default operator'],
      [{ upscaling: 0.5 }, 'upscaling'],
      [{ threads: 0 }, 'threads'],
    ])
      await expectRejection(curveletReconstruction(medium, { ...row, ...options }), 'invalid-argument', part);
    await expectRejection(curveletReconstruction(medium, { ...row, bowTie: 1 }), 'unknown-option', 'bowTie');
  });
});
