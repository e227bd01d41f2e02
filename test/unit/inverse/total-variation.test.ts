import { expect } from 'chai';
import { Grid } from 'raybeam';
import { dotTest } from 'raybeam/inverse';
import {
  differences,
  proximalTotalVariation,
  transposedDifferences,
} from '../../../dist/inverse/optimise/total-variation.js';
import { below, expectClose } from '../../support/checks.js';
import { onNodes } from '../../support/wave-truths.js';

describe('the total variation', () => {
  const solid = new Grid({ shape: [5, 4, 6], spacing: [0.5, 2, 0.25] });

  it('has the slopes of a plane as its differences, and none beyond the last nodes', () => {
    const slopes = differences(
      solid,
      onNodes(solid, (x, y, z) => 3 * x - y + 7 * z),
    );
    const truth = [3, -1, 7].flatMap((slope, axis) => [
      ...onNodes(solid, (...at) => (at[axis] < solid.end[axis] ? slope : 0)),
    ]);
    expectClose(slopes, truth, 1e-12);
  });

  it('has the transpose of its differences', async () => {
    const gap = await dotTest({
      rows: 3 * solid.size,
      columns: solid.size,
      forward: (values) => differences(solid, values),
      adjoint: (slopes) => transposedDifferences(solid, slopes),
    });
    below('dot test', gap, 1e-10);
  });

  // A jump between flats 4 and 8 nodes wide: each moves by the weight over its width.
  for (const axis of [0, 1]) {
    const grid = new Grid({ shape: axis ? [3, 12] : [12, 3], spacing: axis ? [1, 0.5] : [0.5, 1] });
    const stepOf = (low, high) => onNodes(grid, (...at) => (at[axis] < 2 ? low : high));

    it(`shrinks a jump along the axis ${axis} as the closed form does, within a box too`, () => {
      const options = { iterations: 400 };
      expectClose(proximalTotalVariation(grid, stepOf(0, 1), 0.2, options), stepOf(0.1, 0.95), 1e-4);
      const box = { lower: stepOf(0.3, 0.3), upper: stepOf(2, 2) };
      expectClose(
        proximalTotalVariation(grid, stepOf(0, 1), 0.2, { ...options, box }),
        stepOf(0.3, 0.95),
        1e-4,
      );
      expect(proximalTotalVariation(grid, stepOf(0, 1), 0, { ...options, box })).to.eql(stepOf(0.3, 1));
    });
  }

  it('is isotropic: a corner, which has one slope along each axis, falls by √2 times the weight', () => {
    const grid = new Grid({ shape: [2, 2], spacing: 1 });
    const dual = new Float64Array(8);
    let values = [];
    // Each call goes on from the dual of the last.
    for (let call = 0; call < 40; call++)
      values = proximalTotalVariation(grid, Float64Array.of(1, 0, 0, 0), 0.1, { iterations: 3, dual });
    const fall = 0.1 * Math.SQRT2;
    expectClose(values, [1 - fall, fall / 3, fall / 3, fall / 3], 1e-6);
  });
});
