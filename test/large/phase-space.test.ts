// The examples of Chung, Qian, Uhlmann and Zhao (2011), with fewer rays than the paper's, and some on coarser grids.
import { expect } from 'chai';
import { below } from '../support/checks.js';
import {
  EXAMPLES,
  exactRays,
  hullErrors,
  invertExample,
  modelError,
  withNoise,
} from '../support/phase-space.js';

const { checkerboard, mirror, kite, hiddenKite, hiddenKites, hiddenFlower } = EXAMPLES;

async function expectFound(label, limit, example, ...rest) {
  const model = await invertExample(example, ...rest);
  below(label, modelError(example, model.medium), limit);
  expect(model.converged, model.notes.join()).to.equal(true);
  return model;
}

describe('phase-space tomography', () => {
  it('finds the checkerboard of Example 1 from sources on one side', async () => {
    await expectFound('Example 1', 0.02, checkerboard, 14, exactRays(checkerboard, 20, 50));
  });

  it('finds the speed round the mirror of Example 2 with 5% noise, where only the second selection takes in every reflected ray', async () => {
    const rays = exactRays(mirror, 32, 24);
    const options = { tolerance: 0.05, matchEnds: false };
    const { accepted } = await expectFound(
      'Example 2 with noise',
      0.005,
      mirror,
      20,
      withNoise(rays, 0.05),
      options,
    );
    expect(accepted).to.include.members([...rays.keys()].filter((ray) => rays[ray].reflections));
  });

  it('uses multiple reflections from the kite of Example 5, where it fails without selection and says so', async () => {
    const rays = exactRays(kite, 24, 20);
    const { accepted } = await expectFound('Example 5', 5e-4, kite, 12, rays);
    expect(accepted.filter((ray) => rays[ray].reflections > 1).length).to.be.at.least(3);
    const unselected = await invertExample(kite, 12, rays, { adaptive: false });
    expect(modelError(kite, unselected.medium)).to.be.above(2e-3);
    expect(unselected.converged).to.equal(false);
  });

  it('closes in on the convex hull of an unknown kite as rays are added, and is not bent by those that graze it', async () => {
    const gaps = [];
    for (const [sources, directions, nodes] of [
      [40, 30, 6],
      [76, 100, 20],
    ]) {
      const rays = exactRays(hiddenKite, sources, directions);
      const { hulls } = await expectFound('Round the kite', 1e-5, hiddenKite, nodes, rays);
      const [{ gap, cut }] = hullErrors(hiddenKite, hulls);
      below('Cut into the hull', cut / hiddenKite.side, 1e-3);
      gaps.push(gap / hiddenKite.side);
    }
    below('Hull of the kite', gaps[1], Math.min(0.025, (gaps[0] * 40) / 76));
  });

  it('gives each of two unknown obstacles its hull', async () => {
    const { hulls } = await expectFound(
      'Round two kites',
      1e-5,
      hiddenKites,
      10,
      exactRays(hiddenKites, 40, 30),
    );
    expect(hulls).to.have.length(2);
    for (const { gap } of hullErrors(hiddenKites, hulls))
      below('Hull of a small kite', gap / hiddenKites.side, 0.05);
  });

  it('finds an unknown flower and the unknown speed round it, from the unbroken rays alone', async () => {
    const rays = exactRays(hiddenFlower, 40, 30);
    const { accepted, hulls } = await expectFound('Round the flower', 0.01, hiddenFlower, 14, rays);
    expect(accepted).to.deep.equal([...rays.keys()].filter((ray) => !rays[ray].reflections));
    below('Hull of the flower', hullErrors(hiddenFlower, hulls)[0].gap / hiddenFlower.side, 0.08);
  });

  it('does not take a sharp slow patch for an obstacle', async () => {
    const speed = (x, z) => 1 - 0.5 * Math.exp(-((((x - 0.5) ** 2 + (z - 0.5) ** 2) / 0.02) ** 2));
    const example = { low: 0, side: 1, start: 0.8, hidden: true, speed };
    const model = await invertExample(example, 12, exactRays(example, 32, 24));
    expect(model).to.deep.include({ converged: false, hulls: [] });
    expect(model.notes.join()).to.match(/region round .*0\.[45].*not single reflections/);
  });
});
