import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { invertPhaseSpace } from 'raybeam/inverse';
import { below, expectClose, expectRejection } from '../../support/checks.js';
import {
  circle,
  EXAMPLES,
  exactRays,
  gridOf,
  hullErrors,
  invertExample,
  modelError,
  startOf,
  withNoise,
} from '../../support/phase-space.js';

const { disc, mirror, hiddenEllipse } = EXAMPLES;

describe('invertPhaseSpace', () => {
  let rays: ReturnType<typeof exactRays>;
  before(() => {
    rays = exactRays(disc, 10, 11);
  });

  it('finds the speed in a disc from a start that is half of it, using more and more rays', async () => {
    const model = await invertExample(disc, 8, rays, { matchEnds: false });
    below('Disc', modelError(disc, model.medium), 1e-4);
    expect(model).to.deep.include({ converged: true, notes: [], hulls: [], accepted: [...rays.keys()] });
    const counts = model.history.map((step) => step.rays);
    expect(counts[0]).to.be.below(rays.length / 4);
    expect(counts).to.deep.equal(counts.toSorted((a, b) => a - b));
  });

  it('gives the same model in millimetres of tissue and in an Earth, wherever the grid is', async () => {
    const { velocity } = (await invertExample(disc, 8, rays)).medium;
    for (const [length, speed] of [
      [1e-3, 1500],
      [6371, 8],
    ]) {
      const stateOf = ([x, z, px, pz]) => [length * (x - 3), length * (z + 2), px / speed, pz / speed];
      const grid = new Grid({ shape: [8, 8], spacing: length / 7, origin: [-3 * length, 2 * length] });
      const { medium } = await invertPhaseSpace(isotropic({ grid, velocity: disc.start * speed }), {
        rays: rays.map(({ entry, exit, time }) => ({
          entry: stateOf(entry),
          exit: stateOf(exit),
          time: (time * length) / speed,
        })),
      });
      expectClose(
        medium.velocity.map((value) => value / speed),
        velocity,
        1e-5,
      );
    }
  });

  it('keeps the axes apart on a grid whose spacings differ', async () => {
    const grid = new Grid({ shape: [11, 7], spacing: [0.1, 0.2] });
    const example = { ...disc, speed: (x, z) => 1 + 0.3 * x * x - 0.2 * z };
    const { medium } = await invertPhaseSpace(isotropic({ grid, velocity: 1 }), {
      rays: exactRays(example, 10, 11),
    });
    below('Uneven grid', modelError(example, medium), 5e-4);
  });

  it('rejects bad picks, which spoil a fit to every ray', async () => {
    const isBad = (nth) => nth % 17 === 5;
    const spoilt = rays.map((ray, nth) => (isBad(nth) ? { ...ray, time: 1.5 * ray.time } : ray));
    const model = await invertExample(disc, 8, spoilt);
    below('Disc with bad picks', modelError(disc, model.medium), 1e-4);
    expect(model.accepted).to.deep.equal([...rays.keys()].filter((nth) => !isBad(nth)));
    expect(model.converged).to.equal(true);
    expect(model.notes.join()).to.include('7 of 110 rays miss');
    const unselected = await invertExample(disc, 8, spoilt, { adaptive: false });
    expect(modelError(disc, unselected.medium)).to.be.above(0.01);
    expect(unselected.converged).to.equal(false);
  });

  it('uses the rays that a known mirror reflects', async () => {
    const broken = exactRays(mirror, 16, 12);
    const model = await invertExample(mirror, 9, broken);
    below('Mirror', modelError(mirror, model.medium), 2e-3);
    const reflected = [...broken.keys()].filter((nth) => broken[nth].reflections);
    expect(reflected.filter((nth) => model.accepted.includes(nth)).length).to.be.above(
      0.9 * reflected.length,
    );
    // The nodes at the mirror's centre and at a source's side.
    expect(model.coverage[4 * 9 + 4]).to.equal(0);
    expect(model.coverage[1]).to.be.at.least(12);
  });

  it('finds the hull of an unknown obstacle, and without findObstacles says that the model does not fit', async () => {
    const broken = exactRays(hiddenEllipse, 20, 15);
    const model = await invertExample(hiddenEllipse, 7, broken);
    expect(model.converged).to.equal(true);
    expect(model.accepted).to.deep.equal([...broken.keys()].filter((nth) => !broken[nth].reflections));
    expect(model.hulls).to.have.length(1);
    const [{ gap, cut }] = hullErrors(hiddenEllipse, model.hulls);
    below('Hull of the ellipse', gap, 0.08);
    below('Cut into the ellipse', cut, 1e-3);
    const blind = await invertExample(hiddenEllipse, 7, broken, { findObstacles: false });
    expect(blind).to.deep.include({ converged: false, hulls: [] });
    expect(blind.notes.join()).to.include('an obstacle may be missing');
  });

  it('says when it ran out of iterations, when noise is above the tolerance, and when rays are too few', async () => {
    const early = await invertExample(disc, 8, rays, { matchEnds: false, iterations: 2 });
    expect(early.converged).to.equal(false);
    expect(early.notes[0]).to.include('after 2 iterations');
    const noisy = await invertExample(disc, 8, withNoise(rays, 0.05));
    expect(noisy.converged).to.equal(false);
    expect(noisy.notes.join()).to.include('noisier');
    expect((await invertExample(disc, 12, [rays[5], rays[38]])).notes.join()).to.include(
      '2 rays are too few',
    );
  });

  it('leaves a start that is right as it is', async () => {
    const start = isotropic({ grid: gridOf(disc, 5), velocity: 2 });
    const straight = [0.2, 0.5, 0.8].map((x) => ({ entry: [x, 0, 0, 0.5], exit: [x, 1, 0, 0.5], time: 0.5 }));
    const { medium, converged } = await invertPhaseSpace(start, { rays: straight });
    expectClose(medium.velocity, start.velocity, 1e-9);
    expect(converged).to.equal(true);
  });

  it('reports progress, and can be cancelled', async () => {
    const [controller, seen] = [new AbortController(), []];
    const onProgress = ({ done }) => seen.push(done) === 3 && controller.abort();
    const options = { matchEnds: false, signal: controller.signal, onProgress };
    await expectRejection(invertExample(disc, 8, rays, options), 'cancelled');
    expect(seen).to.deep.equal([0, 1, 2]);
  });

  it('refuses bad input', async () => {
    const refuses = (options, ...expected) =>
      expectRejection(invertExample(disc, 8, rays, options), ...expected);
    const withRay = (change) => ({ rays: rays.with(3, { ...rays[3], ...change }) });
    const inOtherUnits = rays.map((ray) => ({ ...ray, time: 1000 * ray.time }));
    await refuses({ rays: [] }, 'invalid-argument', 'list');
    await refuses(withRay({ time: -1 }), 'invalid-argument', 'Ray 3', 'time');
    await refuses(withRay({ exit: [0.5, 0.9] }), 'invalid-argument', 'Ray 3', 'px');
    await refuses(withRay({ exit: [0.5, 0.9, 0, 0] }), 'invalid-argument', 'slowness of 0');
    await refuses(withRay({ exit: [0.5, Number.NaN, 0, 1] }), 'invalid-argument', 'finite');
    await refuses(withRay({ exit: rays[3].entry }), 'invalid-argument', 'same');
    await refuses(withRay({ entry: [5, 0, 0, 1] }), 'outside-grid', 'Ray 3');
    await refuses({ rays: inOtherUnits }, 'invalid-argument', 'units');
    await refuses({ obstacles: [circle(0.5, 0.15, 0.1).curve] }, 'invalid-argument', 'Ray 0', 'inside');
    await refuses({ findObstacles: true, adaptive: false }, 'invalid-argument', 'needs adaptive');
    await refuses({ tolerance: 0 }, 'invalid-argument', 'tolerance');
    await refuses({ smoothing: 0 }, 'invalid-argument', 'smoothing');
    await refuses({ iterations: 1.5 }, 'invalid-argument', 'iterations');
    await refuses({ beta: 1 }, 'unknown-option', 'beta');
    const cube = isotropic({ grid: new Grid({ shape: [5, 5, 5], spacing: 1 }), velocity: 1 });
    await expectRejection(invertPhaseSpace(cube, { rays }), 'unsupported', '3-D');
    await expectRejection(invertPhaseSpace(startOf(disc, 3), { rays }), 'unsupported', '3 × 3');
    await expectRejection(
      invertPhaseSpace(startOf({ ...disc, start: 1500 }, 8), { rays }),
      'invalid-argument',
      'starting model',
    );
  });
});
