import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { hamiltonGreenOperator, hamiltonGreenReconstruction, pstdOperator } from 'raybeam/inverse';
import { Solver } from '../../dist/inverse/photoacoustic/hamilton-green/solver.js';
import { below, sameBytes } from '../support/checks.js';
import {
  burstCase,
  byRays,
  byWaves,
  centred,
  channel,
  column,
  lens,
  pulseCase,
  withoutCausticPhase,
} from '../support/hamilton-green.js';
import { gaussianAt, gaussianTrace, ringOf } from '../support/photoacoustics.js';
import { onNodes } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('the Hamilton-Green solver', () => {
  // Section 5.1 of Rullan and Betcke (2018): the depth, then the closed form's greatest and least values.
  for (const [depth, greatest, least] of [
    [10.25, 0.06252, -0.02917],
    [15.35, 0.05115, -0.02375],
    [20.48, 0.04431, -0.02052],
  ]) {
    const sampling = { timeStep: 0.016, steps: 940 };
    const exactIn = (dimensions) =>
      gaussianTrace({ dimensions, distance: depth, speed: 1.5, sigma: 0.4, ...sampling });

    it(`gives the closed form on the paper's grid, from a depth of ${depth}`, async () => {
      const grid = new Grid({ shape: [512, 1024], spacing: 0.025 });
      const trace = await byRays({
        medium: isotropic({ grid, velocity: 1.5 }),
        initial: onNodes(grid, gaussianAt([6.35, depth], 0.4)),
        layout: { sensors: [[6.35, 0]], ...sampling },
      });
      below('2-D', relativeError(trace, exactIn(2)), 1e-4);
      expect(Math.max(...trace)).to.be.closeTo(greatest, 1e-4);
      expect(Math.min(...trace)).to.be.closeTo(least, 1e-4);
    });

    it(`gives the closed form in 3-D, from a depth of ${depth}`, async () => {
      const grid = column(3, 3, depth + 1.5, 0.1);
      const own = pulseCase({ grid, velocity: 1.5, depth, sigma: 0.4, timeStep: 0.016, time: 939 * 0.016 });
      const region = [
        [-1.5, -1.5, depth - 1.4],
        [1.5, 1.5, depth + 1.4],
      ];
      below('3-D', relativeError(await byRays(own, { region }), exactIn(3)), 1e-3);
    });
  }

  it('agrees with PSTD behind a lens, and so does its adjoint', async () => {
    const setting = { grid: column(2, 16, 13, 0.125), depth: 10, sigma: 0.4, timeStep: 0.01, time: 9 };
    const own = pulseCase({ ...setting, velocity: lens([1, 5], 3, 0.05) });
    const truth = await byWaves(own);
    expect(Math.max(...truth)).to.be.closeTo(0.0665, 1e-4);
    for (const jacobian of ['paraxial', 'neighbours'])
      below(jacobian, relativeError(await byRays(own, { jacobian }), truth), 0.015);
    expect(relativeError(await byRays(pulseCase({ ...setting, velocity: 1.5 })), truth)).to.be.above(0.7);
    const operators = [hamiltonGreenOperator, pstdOperator].map((make) =>
      make(own.medium, { ...own.layout, threads: 1 }),
    );
    const [rays, waves] = await Promise.all(operators.map((operator) => operator.adjoint(truth)));
    await Promise.all(operators.map((operator) => operator.close()));
    below('adjoint', relativeError(rays, waves), 0.03);
  });

  it('agrees with PSTD behind a lens in 3-D', async () => {
    const own = pulseCase({
      grid: column(3, 6.4, 7.4, 0.16),
      velocity: lens([0.7, 0.3, 3], 2, 0.04),
      depth: 6,
      sigma: 0.4,
      timeStep: 0.03,
      time: 5.4,
    });
    below(
      '3-D lens',
      relativeError(await byRays(own), await byWaves(own, { layer: 8, referenceVelocity: 1.5 })),
      0.02,
    );
  });

  for (const [name, rates, depth, wavelength, limit] of [
    ['one caustic', [0.5], 9.4, 0.5, 0.025],
    ['two caustics', [0.5], 15.7, 0.5, 0.035],
    ['three caustics', [0.5], 22, 0.5, 0.05],
    ['a line focus in 3-D', [0.7, 0], 6.7, 0.7, 0.09],
    ['a point focus in 3-D', [0.7, 0.7], 6.7, 0.7, 0.13],
  ])
    it(`agrees with PSTD beyond ${name}, but only with the phase`, async () => {
      const isPlane = rates.length === 1;
      const own = burstCase({
        grid: column(
          rates.length + 1,
          isPlane ? 6 : 4.2,
          depth + 2.5 * wavelength,
          wavelength / (isPlane ? 5 : 4),
        ),
        velocity: channel(...rates),
        centre: [...rates.map(() => 0), depth],
        wavelength,
        time: (depth + 2.5 * wavelength) / 1.5,
      });
      const truth = await byWaves(own, { referenceVelocity: 1.5, layer: isPlane ? undefined : 5 });
      below(name, relativeError(await byRays(own), truth), limit);
      const without = relativeError(withoutCausticPhase(own), truth);
      below('without the phase', without, 2.2);
      expect(without).to.be.above(1);
    });

  it('recovers a pulse in 3-D from the closed form, in a region', async () => {
    const grid = centred([21, 21, 21], 0.2);
    const [centre, timeStep, count] = [[0.2, -0.1, 0.15], 0.07, 80];
    // A spiral that covers a sphere evenly.
    const sensors = Array.from({ length: count }, (_, nth) => {
      const [z, turn] = [(2 * nth + 1) / count - 1, nth * Math.PI * (3 - Math.sqrt(5))];
      return [Math.sqrt(1 - z * z) * Math.cos(turn), Math.sqrt(1 - z * z) * Math.sin(turn), z].map(
        (part) => 1.9 * part,
      );
    });
    const data = sensors.map((sensor) =>
      gaussianTrace({
        dimensions: 3,
        distance: Math.hypot(...sensor.map((part, axis) => part - centre[axis])),
        speed: 1.5,
        sigma: 0.4,
        timeStep,
        steps: 40,
      }),
    );
    const region = [
      [-1, -1, -1],
      [1.2, 1, 1.2],
    ];
    const { pressure } = await hamiltonGreenReconstruction(isotropic({ grid, velocity: 1.5 }), {
      sensors,
      timeStep,
      data,
      region,
      iterations: 4,
      threads: 1,
    });
    below('image in 3-D', relativeError(pressure, onNodes(grid, gaussianAt(centre, 0.4))), 0.05);
  });

  describe('in a disc with a sharp edge, from the data of PSTD', () => {
    const grid = centred([101, 101], 0.1);
    const medium = isotropic({ grid, velocity: (x, z) => (Math.hypot(x - 0.4, z) < 3 ? 1.62 : 1.5) });
    const bells = [
      [0, 0],
      [1.5, 1],
      [-1, 1.7],
      [0.3, -2],
    ].map((centre) => gaussianAt(centre, 0.25));
    const initial = Float64Array.from(
      onNodes(grid, (x, z) => bells.reduce((sum, bell) => sum + bell(x, z), 0)),
    );
    const [sensors, timeStep, steps] = [ringOf(96, 4.7), 0.04, 180];

    it('makes an image that a uniform speed does not', async () => {
      const traces = await byWaves({ medium, initial, layout: { sensors, timeStep, steps } });
      const data = sensors.map((_, nth) => traces.slice(nth * steps, (nth + 1) * steps));
      const imageIn = (assumed, iterations) =>
        hamiltonGreenReconstruction(assumed, { sensors, timeStep, data, threads: 1, iterations });
      const [image, blurred] = [await imageIn(medium), await imageIn(isotropic({ grid, velocity: 1.5 }), 3)];
      below('image', relativeError(image.pressure, initial), 0.05);
      below('residual', image.residual, 0.05);
      below('with a uniform speed', relativeError(blurred.pressure, initial), 1);
      expect(relativeError(blurred.pressure, initial)).to.be.above(0.4);
    });

    it('gives the same bytes on any count of threads, whichever fans are kept', async () => {
      const one = hamiltonGreenOperator(medium, { sensors, timeStep, steps, threads: 1 });
      const traces = await one.forward(initial);
      const image = await one.adjoint(traces);
      const three = hamiltonGreenOperator(medium, { sensors, timeStep, steps, threads: 3, megabytes: 3 });
      // Workers do nothing until they have started, so go on until they have had a share of two products.
      const { solve } = Solver.prototype;
      let ownSensors = 0;
      Solver.prototype.solve = function counted(batch) {
        ownSensors += batch.sensors.length;
        return solve.call(this, batch);
      };
      try {
        for (let [round, shared] = [0, 0]; shared < 2; round++) {
          expect(round, 'products without the workers').to.be.below(40);
          ownSensors = 0;
          const product = round % 2 ? await three.adjoint(traces) : await three.forward(initial);
          expect(sameBytes(product, round % 2 ? image : traces)).to.equal(true);
          if (ownSensors < sensors.length) shared++;
        }
      } finally {
        Solver.prototype.solve = solve;
        await Promise.all([one.close(), three.close()]);
      }
      expect(three.notes.join()).to.match(/The fans of [1-8]\d of 96 sensors are traced again/);
    });
  });
});
