import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { neumannSeries, recordingTimes } from 'raybeam/inverse';
import { below } from '../support/checks.js';
import {
  centred,
  cubeFaces,
  DISC_ERRORS,
  discPulse,
  errorOf,
  NOTCHED,
  phantomInDisc,
  pointsAlong,
  pulse,
  recorded,
  shuffled,
  twoPulses,
  wavy,
} from '../support/neumann.js';
import { gaussianAt } from '../support/photoacoustics.js';

describe('the Neumann series', () => {
  // The benchmark runs the whole table at the spacing 0.01.
  for (const [name, grid, options, runs] of [
    ['the grid of 0.01', centred(203, 0.01), {}, [[2, [1]]]],
    [
      'the grid of 0.04',
      centred(53, 0.04),
      {},
      [
        [1.2, [1, 2, 3, 4]],
        [2, [1, 2, 3, 4]],
      ],
    ],
    [
      'a mesh',
      centred(53, 0.04),
      { form: 'mesh', meshSize: 0.14 },
      [
        [1.2, [4]],
        [2, [1, 2]],
      ],
    ],
  ])
    it(`has the errors of the exact series in a disc, on ${name}`, async () => {
      for (const [time, counts] of runs) {
        const { survey, truth } = discPulse(time);
        for (const iterations of counts) {
          const image = await neumannSeries(isotropic({ grid, velocity: 1 }), {
            ...survey,
            ...options,
            iterations,
            tolerance: 0,
          });
          const exact = DISC_ERRORS.get(time)[iterations - 1];
          below(
            `T = ${time}, ${iterations} terms, off by`,
            Math.abs(errorOf(image, truth) - exact),
            0.1 * exact + 0.003,
          );
        }
      }
    });

  it("recovers Shepp and Logan's phantom in the paper's first medium", async () => {
    const { medium, survey, truth } = await phantomInDisc();
    const errorAfter = async (iterations, options) =>
      errorOf(await neumannSeries(medium, { ...survey, ...options, iterations }), truth);
    const [one, two] = [await errorAfter(1), await errorAfter(2)];
    below('one term', one, 0.05);
    below('two terms', two, one / 2);
    below('two terms on a coarse mesh', await errorAfter(2, { form: 'mesh', meshSize: 0.09 }), 0.05);
  });

  it('recovers pulses in a notched square from shuffled sensors, where speed and density vary', async () => {
    const properties = { velocity: wavy, density: (x, z) => 1 + gaussianAt([0, -0.4], 0.4)(x, z) };
    const sensors = shuffled(pointsAlong(NOTCHED, 0.07));
    const survey = await recorded(properties, twoPulses, sensors, { count: 89, time: 2.4, timeStep: 0.01 });
    const grid = new Grid({ shape: [56, 63], spacing: [0.04, 2.2 / 62], origin: -1.1 });
    const medium = isotropic({ grid, ...properties });
    const image = await neumannSeries(medium, survey);
    below('grid', errorOf(image, twoPulses), 0.01);
    expect(image.notes.join()).to.include('residual stalled');
    const options = { ...survey, outline: NOTCHED, form: 'mesh', meshSize: 0.13, iterations: 2 };
    below('mesh', errorOf(await neumannSeries(medium, options), twoPulses), 0.02);
  });

  it('recovers a pulse in a cube, with sensors between nodes', async () => {
    const medium = isotropic({ grid: centred(21, 0.105, 3), velocity: 1 });
    const sensors = cubeFaces(Array.from({ length: 11 }, (_, nth) => nth / 5 - 1));
    const { survey, truth } = pulse(sensors, [0.1, -0.15, 0.05], 0.3, 2.2, 0.04);
    below('cube', errorOf(await neumannSeries(medium, { ...survey, iterations: 2, layer: 6 }), truth), 0.01);
    const { depth, longestRay } = recordingTimes(medium, { sensors });
    below('T0', Math.abs(depth - 1), 0.04);
    below('T1', Math.abs(longestRay / Math.sqrt(12) - 1), 0.01);
  });
});
