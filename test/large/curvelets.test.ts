import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { curveletReconstruction, timeReversal } from 'raybeam/inverse';
import { below } from '../support/checks.js';
import { drawn, finerTraces, vesselCase, vesselScore } from '../support/curvelets.js';
import { gaussianAt, gaussianTrace, ringOf } from '../support/photoacoustics.js';
import { onNodes } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('curveletReconstruction of vessels from a quarter of a flat array', () => {
  let vessels: Awaited<ReturnType<typeof vesselCase>>;
  let baseline: number;
  before(async () => {
    vessels = await vesselCase();
    // Doubled, since a plane hears half of each wave. That is 3 dB better than plain time reversal.
    baseline = vesselScore(await timeReversal(vessels.medium, { ...vessels.some, threads: 1 }), 2).psnr;
  });

  for (const [name, options, gain] of [
    ['FISTA', { iterations: 40 }, 5],
    ['ADMM, with no value below 0', { nonNegative: true, iterations: 10 }, 5],
    ['SALSA in the data domain', { domain: 'data', iterations: 30 }, 1.5],
  ])
    it(`beats time reversal by ${gain} dB: ${name}`, async () => {
      const image = await curveletReconstruction(vessels.medium, { ...vessels.some, ...options, threads: 1 });
      below('dB, less than time reversal', baseline - vesselScore(image).psnr, -gain);
      expect(image.pressure.some((value) => value < 0)).to.equal(!options.nonNegative);
    });
});

describe('curveletReconstruction', () => {
  it('needs no options for a few sensors on a ring, between nodes, where the speed varies', async () => {
    const grid = new Grid({ shape: [33, 33], spacing: 1e-4, origin: -1.6e-3 });
    const velocity = (x, z) => 1500 + 1e5 * x + 5e4 * z;
    const [round, small] = [gaussianAt([3e-4, 2e-4], 3e-4), gaussianAt([-5e-4, -4e-4], 2e-4)];
    const truth = (x, z) => 1e6 * (round(x, z) + small(x, z));
    const [sensors, timeStep] = [ringOf(11, 1.45e-3), 2.5e-8];
    const data = await finerTraces(grid, velocity, truth, { sensors, timeStep, steps: 90 });
    const image = await curveletReconstruction(isotropic({ grid, velocity }), {
      sensors,
      timeStep,
      data,
      threads: 1,
      iterations: 50,
    });
    below('error', relativeError(image.pressure, onNodes(grid, truth)), 0.15);
  });

  const exact = (sensors, centre, sigma, timeStep, steps) => ({
    sensors,
    timeStep,
    data: sensors.map((sensor) =>
      gaussianTrace({
        ...{ dimensions: centre.length, speed: 1.5, sigma, timeStep, steps },
        distance: Math.hypot(...sensor.map((part, axis) => part - centre[axis])),
      }),
    ),
  });

  it('images a ball in 3-D in both domains, from 40% of an array', async () => {
    const medium = isotropic({ grid: new Grid({ shape: [20, 20, 12], spacing: 0.1 }), velocity: 1.5 });
    const places = Array.from({ length: 400 }, (_, nth) => [0.1 * Math.floor(nth / 20), 0.1 * (nth % 20), 0]);
    const survey = (sensors) => exact(sensors, [0.9, 1, 0.5], 0.17, 0.03, 44);
    const some = {
      ...survey(
        drawn(
          160,
          places.map(() => 1),
          7,
        ).map((nth) => places[nth]),
      ),
      threads: 1,
    };
    const truth = onNodes(medium.grid, gaussianAt([0.9, 1, 0.5], 0.17));
    const solved = await curveletReconstruction(medium, { ...some, nonNegative: true, iterations: 8 });
    below('image domain', relativeError(solved.pressure, truth), 0.3);
    const completed = await curveletReconstruction(medium, { ...some, domain: 'data', iterations: 30 });
    const whole = await timeReversal(medium, { ...survey(places), threads: 1 });
    below(
      'data domain, against the whole array',
      relativeError(
        completed.pressure,
        whole.pressure.map((value) => 2 * value),
      ),
      0.1,
    );
  });

  it('upscales the speed, the density and the loss with the grid', async () => {
    const mediumOn = (shape, spacing) =>
      isotropic({
        grid: new Grid({ shape, spacing }),
        velocity: (x, z) => 1.5 + 0.1 * x + 0.2 * z,
        density: (x) => 1 + 0.3 * x,
        absorption: { coefficient: (_, z) => 0.01 + 0.02 * z, exponent: 1.4 },
      });
    const survey = {
      ...exact(ringOf(3, 0.6, [0.8, 0.8]), [0.7, 0.8], 0.2, 0.02, 30),
      iterations: 3,
      threads: 1,
    };
    const upscaled = await curveletReconstruction(mediumOn([9, 9], 0.2), { ...survey, upscaling: 2 });
    const direct = await curveletReconstruction(mediumOn([17, 17], 0.1), survey);
    below('gap', relativeError(upscaled.pressure, direct.pressure), 1e-4);
  });

  it('upscales in both domains, from an array that is off the nodes', async () => {
    const velocity = 1.5;
    const medium = isotropic({ grid: new Grid({ shape: [33, 9], spacing: 0.2 }), velocity });
    const places = Array.from({ length: 42 }, (_, nth) => [0.07 + 0.15 * nth, 0]);
    const survey = (sensors) => exact(sensors, [3.1, 0.8], 0.25, 0.04, 70);
    const some = {
      ...survey(places.filter((_, nth) => (nth * nth) % 7 !== 2)),
      upscaling: 2.5,
      threads: 1,
      iterations: 30,
    };
    const solved = await curveletReconstruction(medium, some);
    expect(solved.grid.shape).to.eql([81, 21]);
    below(
      'image domain',
      relativeError(solved.pressure, onNodes(solved.grid, gaussianAt([3.1, 0.8], 0.25))),
      0.3,
    );
    const completed = await curveletReconstruction(medium, { ...some, domain: 'data' });
    const nodes = Array.from({ length: 78 }, (_, nth) => [0.08 * (nth + 1), 0]);
    const whole = await timeReversal(isotropic({ grid: solved.grid, velocity }), {
      ...survey(nodes),
      threads: 1,
    });
    below(
      'data domain, against a sensor at each node',
      relativeError(
        completed.pressure,
        whole.pressure.map((value) => 2 * value),
      ),
      0.1,
    );
  });
});
