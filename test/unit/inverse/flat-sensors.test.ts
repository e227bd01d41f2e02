import { Grid, isotropic, propagate } from 'raybeam';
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

  for (const shape of [
    [61, 28],
    [25, 25, 22],
  ])
    it(`recovers a packet that heads for the array from PSTD's traces, in ${shape.length}-D`, async () => {
      const own = isotropic({ grid: new Grid({ shape, spacing: 0.125 }), velocity: 1.5 });
      const centre = own.grid.end.map((end) => end / 2);
      const initial = (...place) => gaussianAt(centre, 0.5)(...place) * Math.cos(12 * place.at(-1));
      const line = Array.from(
        { length: Math.floor(own.grid.end[0] / 0.2) + 1 },
        (_, nth) => 0.2 * nth,
      ).reverse();
      const sensors = line.flatMap((x) => (shape.length === 2 ? [[x, 0]] : line.map((y) => [x, y, 0])));
      const { traces } = await propagate(own, {
        initial,
        receivers: sensors,
        timeStep: 0.045,
        steps: 55,
        layer: 6,
        threads: 1,
      });
      const { pressure } = flatSensorReconstruction(own, { sensors, timeStep: 0.045, data: traces });
      below('packet', relativeError(pressure, onNodes(own.grid, initial)), 0.01);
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
