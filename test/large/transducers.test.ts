// The survey's comparison of nonlinear methods, on a smaller piston that is driven harder.
import { expect } from 'chai';
import { Grid, isotropic, propagate } from 'raybeam';
import { disc, transducerField } from 'raybeam/waves';
import { below } from '../support/checks.js';
import { harmonicOf, sizeOf } from '../support/wave-truths.js';

describe('a nonlinear piston in lossy water', function () {
  this.timeout(400_000);
  const [velocity, density, frequency, spacing, radius] = [1482, 1000, 1e6, 1.5e-4, 3e-3];
  const amplitude = 3e6 / (density * velocity);
  const grid = new Grid({ shape: [57, 57, 77], spacing, origin: [-28 * spacing, -28 * spacing, 0] });
  const medium = isotropic({
    grid,
    velocity,
    density,
    nonlinearity: 4.96,
    absorption: { decibels: 0.75, exponent: 1.5 },
  });
  const receivers = [
    [0, 0, 7.5e-3],
    [0, 0, 10.5e-3],
    [0.9e-3, 0, 10.5e-3],
  ];
  let truth: number[][];

  before(async () => {
    const velocityAt = (t) =>
      amplitude *
      Math.sin(2 * Math.PI * frequency * t) *
      Math.sin((Math.PI / 2) * Math.min(1, t / 2e-6)) ** 2;
    const sources = [
      { surface: disc({ centre: [0, 0, 0], radius, spacing: spacing / 2 }), velocity: velocityAt },
    ];
    const { traces } = await propagate(medium, { sources, receivers, timeStep: 2.5e-8, time: 12e-6 });
    truth = traces.map((trace) => [1, 2, 3].map((order) => sizeOf(harmonicOf(trace.subarray(-40), order))));
    expect(truth[1][2] / truth[1][0]).to.be.above(0.01);
  });

  for (const [method, decibels] of [
    ['incs', 0.8],
    ['split-step', 0.8],
    ['kzk', 2],
  ])
    it(`has the harmonics of PSTD by ${method}`, async () => {
      const { spectra } = await transducerField(medium, {
        method,
        elements: [{ radius }],
        frequency,
        amplitude,
        harmonics: 4,
        receivers,
      });
      const gaps = spectra.flatMap(({ re, im }, nth) =>
        truth[nth].map((size, order) => Math.abs(20 * Math.log10(Math.hypot(re[order], im[order]) / size))),
      );
      below(`${method}, dB`, Math.max(...gaps), decibels);
    });
});
