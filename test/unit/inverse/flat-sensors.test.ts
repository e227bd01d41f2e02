import { Grid, isotropic } from 'raybeam';
import { dotTest, flatSensorOperator, flatSensorReconstruction } from 'raybeam/inverse';
import { below, expectRefusal } from '../../support/checks.js';
import { gaussianAt, gaussianTrace } from '../../support/photoacoustics.js';
import { onNodes } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

describe('flatSensorOperator', () => {
  for (const [shape, centre, sensors] of [
    [
      [33, 24],
      [1.7, 1.3],
      [
        [0, 0.04],
        [1.234, 0.04],
        [3.2, 0.04],
      ],
    ],
    [
      [21, 22, 23],
      [1, 1.05, 1.2],
      [
        [0.1, 0.3, 0],
        [1.55, 2.07, 0],
      ],
    ],
  ])
    it(`gives the closed form, and passes the dot test, in ${shape.length}-D`, async () => {
      const grid = new Grid({ shape, spacing: 0.1 });
      const clock = { timeStep: 0.05, steps: 45 };
      const operator = flatSensorOperator(isotropic({ grid, velocity: 1.5 }), { sensors, ...clock });
      const exact = sensors.flatMap((sensor) => {
        const distance = Math.hypot(...sensor.map((part, axis) => part - centre[axis]));
        return [...gaussianTrace({ dimensions: shape.length, distance, speed: 1.5, sigma: 0.3, ...clock })];
      });
      below(
        'closed form',
        relativeError(operator.forward(onNodes(grid, gaussianAt(centre, 0.3))), exact),
        2e-4,
      );
      below('dot test', await dotTest(operator), 1e-10);
    });
});

describe('flatSensorReconstruction', () => {
  const grid = new Grid({ shape: [101, 24], spacing: 0.1 });
  const medium = isotropic({ grid, velocity: 1.5 });

  it('recovers a level layer whole, from a sparser array in any order', () => {
    // Half of a layer goes each way, as a plane wave. The array is long enough that its ends are not heard in the middle.
    const layer = (z) => Math.exp(-(((z - 1) / 0.3) ** 2));
    const sensors = Array.from({ length: 41 }, (_, nth) => [((7 * nth) % 41) / 4, 0]);
    const data = sensors.map(() => Array.from({ length: 40 }, (_, step) => layer(0.075 * step) / 2));
    const { pressure } = flatSensorReconstruction(medium, { sensors, timeStep: 0.05, data });
    const exact = Array.from({ length: 24 }, (_, row) => layer(row / 10));
    below('layer', relativeError(pressure.subarray(50 * 24, 51 * 24), exact), 0.01);
  });

  it('recovers a pulse from the closed form, the better the wider the array is', () => {
    const centre = [5, 0.8];
    const errorFor = (reach) => {
      const sensors = Array.from({ length: 10 * reach + 1 }, (_, nth) => [5 - reach + nth / 5, 0]);
      const data = sensors.map(([x]) =>
        gaussianTrace({
          dimensions: 2,
          distance: Math.hypot(x - 5, 0.8),
          speed: 1.5,
          sigma: 0.3,
          timeStep: 0.1,
          steps: 45,
        }),
      );
      const { pressure } = flatSensorReconstruction(medium, { sensors, timeStep: 0.1, data });
      return Math.abs(
        pressure[50 * 24 + 8] / gaussianAt(centre, 0.3)(5, 0.8) - (2 * Math.atan(reach / 0.8)) / Math.PI,
      );
    };
    // The peak is the share of all directions that meet the array.
    below('narrow', errorFor(2), 0.03);
    below('wide', errorFor(5), 0.03);
  });

  it('refuses what is no whole flat array in a uniform medium', () => {
    const run = (own, sensors) => () =>
      flatSensorReconstruction(own, { sensors, timeStep: 0.1, data: sensors.map(() => [0, 1]) });
    expectRefusal(
      run(medium, [
        [0, 0],
        [1, 0],
        [3, 0],
      ]),
      'invalid-argument',
      'evenly spaced',
    );
    expectRefusal(
      run(medium, [
        [0, 0],
        [1, 0.5],
      ]),
      'unsupported',
      'sensor 1',
    );
    expectRefusal(
      run(isotropic({ grid, velocity: (x) => 1 + x }), [
        [0, 0],
        [1, 0],
      ]),
      'unsupported',
      'not uniform',
    );
  });
});
