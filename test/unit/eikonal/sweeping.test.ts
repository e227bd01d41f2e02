import { expect } from 'chai';
import { anisotropic, firstArrivals, Grid, isotropic } from 'raybeam';
import { expectClose, expectRefusal } from '../../support/checks.js';
import { caseG, cube, errorMs, observedOrder } from '../../support/exact.js';
import {
  centredGrid,
  conformalPlane,
  errorsOf,
  HUANG,
  MODES,
  planeStiffness,
  sweepHuang,
  TABLE_1,
  transverseTimes,
} from '../../support/solids.js';

describe('sweeping', () => {
  for (const mode of MODES) {
    it(`gives the paper's plain errors of ${mode} within 1%, in one iteration`, () => {
      for (const row of [0, 1]) {
        const { table, errors } = sweepHuang(TABLE_1[row].nodes, { mode, factor: 'none' });
        expect(errors.mean / TABLE_1[row][mode]).to.be.within(0.99, 1.01);
        expect(table).to.include({ method: 'sweeping', order: 1, iterations: 1, mode });
      }
    });

    it(`is exact for ${mode} in a uniform medium with either factor, at any tilt and from any point`, () => {
      for (const factor of ['additive', 'multiplicative'])
        for (const [degrees, source] of [[0], [45], [90], [38, [1.23, 0.77]]]) {
          const moduli = { ...HUANG, a66: 1.5 };
          expect(
            sweepHuang(51, { mode, factor, source }, (degrees * Math.PI) / 180, moduli).errors.relative,
          ).to.be.below(1e-6);
        }
    });

    it(`converges to ${mode}'s conformal times`, () => {
      const errors = [81, 161].map((nodes) => {
        const { medium, exact } = conformalPlane({ ...HUANG, a66: 1.5 }, nodes);
        return errorsOf(
          firstArrivals(medium, { source: [0, 0], mode, method: 'sweeping', factor: 'additive' }),
          exact(mode),
          { every: 7 },
        ).mean;
      });
      expect(observedOrder(...errors)).to.be.above(0.9);
    });
  }

  it('gives the known times at an offset of (2, 1)', () => {
    const times = [0, Math.PI / 4].flatMap((tilt) =>
      ['qP', 'qSV'].map((mode) => sweepHuang(51, { mode }, tilt).table.at([4.5, 1])),
    );
    expectClose(times, [1.090383, 2.079047, 1.148837, 2.150952], 1e-6);
  });

  it('is the default for a qSV that triplicates, and says that it holds the latest branch', () => {
    const medium = anisotropic({ grid: centredGrid(11, 2), stiffness: planeStiffness(HUANG) });
    const table = firstArrivals(medium, { source: [0, 0], mode: 'qSV' });
    expect(table).to.include({ method: 'sweeping', triplicates: true });
    expect(table.notes[0]).to.include('latest');
    expect(firstArrivals(medium, { source: [0, 0], method: 'sweeping' })).to.deep.include({
      triplicates: false,
      notes: [],
    });
    expectRefusal(
      () => firstArrivals(medium, { source: [0, 0], mode: 'qSV', method: 'marching' }),
      'unsupported',
      'node (0, 0)',
      "'sweeping'",
    );
  });

  it('finds triplications where the closed forms put them', () => {
    const triplicates = (parameters) =>
      firstArrivals(anisotropic({ grid: centredGrid(3, 2), velocity: 2, vs: 1, ...parameters }), {
        source: [0, 0],
        mode: 'qSV',
      }).triplicates;
    // About the axis, 1 + 2σ changes sign, with σ = (ε − δ) v²/vs².
    expect([0.12, 0.13].map((delta) => triplicates({ delta }))).to.deep.equal([false, true]);
    expect([0.1, 0.3].map((epsilon) => triplicates({ epsilon }))).to.deep.equal([false, true]);
  });

  it('converges without a factor when the rays of a triplication lie on both sides of a grid axis', () => {
    for (const [moduli, tilt] of [
      [HUANG, 0.66],
      [{ ...HUANG, a11: 4, a13: 3 }, 0.02],
    ]) {
      const exact = transverseTimes(moduli, 'qSV', tilt);
      const [coarse, fine] = [51, 201].map((nodes) => {
        const medium = anisotropic({ grid: centredGrid(nodes, 2), stiffness: planeStiffness(moduli), tilt });
        return errorsOf(
          firstArrivals(medium, { source: [0, 0], mode: 'qSV', factor: 'none' }),
          (point) => exact(...point),
          { every: 7 },
        ).max;
      });
      // A crease is smeared over the root of the spacing.
      expect(fine / coarse).to.be.below(0.6);
    }
  });

  it('takes an isotropic medium, and goes round its voids', () => {
    expect(
      observedOrder(...[51, 101].map((nodes) => errorMs(caseG, nodes, 2, { method: 'sweeping' }))),
    ).to.be.above(0.9);
    const wall = isotropic({ grid: cube(101, 2), velocity: 2000, mask: (x, z) => x === 2000 && z < 3000 });
    expect(firstArrivals(wall, { source: [1000, 2000], method: 'sweeping' }).at([3000, 2000])).to.be.within(
      Math.SQRT2,
      1.05 * Math.SQRT2,
    );
  });

  it('names the node at which it stalls, and refuses what it cannot take', () => {
    const grid = new Grid({ shape: [41, 41], spacing: 1 });
    const maze = isotropic({
      grid,
      velocity: 1,
      mask: (x, z) => x % 4 === 2 && (x % 8 === 2 ? z < 38 : z > 2),
    });
    expectRefusal(
      () => firstArrivals(maze, { source: [0, 0], method: 'sweeping', maxIterations: 2 }),
      'not-converged',
      'node (',
      'maxIterations',
    );
    const refuses = (medium, ...parts) =>
      expectRefusal(
        () => firstArrivals(medium, { source: medium.grid.origin, method: 'sweeping' }),
        'unsupported',
        ...parts,
        "'marching'",
      );
    refuses(isotropic({ grid: cube(3, 3), velocity: 1 }), '3-D');
    refuses(isotropic({ grid, velocity: 1, sampling: 'cell' }), 'by cell');
    refuses(anisotropic({ grid, stiffness: { ...planeStiffness(HUANG), c15: 0.1 } }), 'c15');
    expectRefusal(
      () => firstArrivals(maze, { source: [0, 0], method: 'sweeping', order: 2 }),
      'invalid-argument',
      'order must be 1',
    );
    expectRefusal(
      () => firstArrivals(maze, { source: [0, 0], method: 'sweeping', stencil: 'cube' }),
      'invalid-argument',
      'stencil does nothing',
    );
    expectRefusal(
      () => firstArrivals(maze, { source: [0, 0], method: 'sweeping', factor: 'averaged' }),
      'invalid-argument',
      'factor must be',
    );
  });
});
