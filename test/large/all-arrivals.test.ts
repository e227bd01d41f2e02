// All-arrival tomography on the paper's cases. The data come from rays, never from Liouville's equation.
import { expect } from 'chai';
import {
  byFirstArrivals,
  byLiouville,
  CASES,
  evenly,
  startOn,
  WIDE_APERTURE,
  waveguidePicks,
  wideGrid,
} from '../../bench/all-arrival-cases.js';
import { errorsOf, mediumOf, surveyOf, WAVEGUIDE, withoutAngles } from '../../bench/paraxial-rays.js';
import { errorsInC1, gapOf, offGuide } from '../support/all-arrivals.js';
import { below } from '../support/checks.js';

/** The RMS errors of the start and the result. */
async function reconstruct(name, nodes) {
  const { speed, data, reach } = CASES[name];
  const start = startOn(mediumOf(nodes, () => 1).grid, speed);
  const { medium } = await byLiouville(start, data(), 50);
  return [start, medium].map((model) => errorsOf(model, speed, reach).rms);
}

describe('allArrivalGradient', () => {
  it('meets case C1 at 129², and better than at 65²', () => {
    const [coarse, fine] = [65, 129].map(errorsInC1);
    for (const nth of [0, 1]) below('C1 at 129²', fine[nth], Math.min(0.001, coarse[nth] / 2));
  });

  it('nears differences of the misfit on all faces, though the inflow makes jumps', () => {
    const data = { survey: surveyOf(WAVEGUIDE), allFaces: true };
    const [coarse, fine] = [17, 33].map((nodes) => gapOf(nodes, offGuide, data));
    below('gap', fine, Math.min(0.05, coarse / 2));
  });
});

describe('invertAllArrivals', () => {
  for (const [name, limit] of [
    ['c = 1, all faces', 0.003],
    ['G, all faces', 0.008],
    ['G, all faces, 5% noise', 0.015],
    ['W, fans of picks', 0.04],
    ['W, 5 receivers', 0.06],
    ['G, 5 receivers', 0.042],
  ]) {
    it(`reconstructs ${name}`, async () => {
      const [before, after] = await reconstruct(name, 33);
      expect(before).to.be.above(0.055);
      below(name, after, limit);
    });
  }

  it('improves on first arrivals in W from their model, and says so when it fails from a far start', async () => {
    const start = startOn(wideGrid(16), WAVEGUIDE);
    const { all, first } = waveguidePicks([0], evenly(5, 0.2));
    const data = { picks: withoutAngles(all), aperture: WIDE_APERTURE, angles: 65 };
    expect(data.picks).to.have.length(15);
    const baseline = await byFirstArrivals(start, first, 50);
    const refined = await byLiouville(baseline.medium, data, 50);
    const [before, after] = [baseline, refined].map(({ medium }) => errorsOf(medium, WAVEGUIDE, 0.3).rms);
    below('core', after, Math.min(0.06, before / 2));
    expect(refined.strayShare).to.equal(0);
    expect((await byLiouville(start, data, 5)).notes[0]).to.include('leave by a side');
  });
});
