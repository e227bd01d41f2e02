import { expect } from 'chai';
import { Grid, isotropic, propagate } from 'raybeam';
import { dotTest, pstdOperator, timeReversal } from 'raybeam/inverse';
import { below, expectRefusal, expectRejection } from '../../support/checks.js';
import { gaussianAt, gaussianTrace, ringOf } from '../../support/photoacoustics.js';
import { onNodes } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

const centred = (shape, spacing) =>
  new Grid({ shape, spacing, origin: shape.map((count) => (-spacing * (count - 1)) / 2) });
const bumpy =
  (size) =>
  (...place) =>
    size * (1 + 0.1 * Math.sin(place.reduce((sum, part, axis) => sum + (2 + axis) * part, 0)));

describe('pstdOperator', () => {
  const grid = centred([15, 12], 0.2);
  const lossy = { coefficient: bumpy(0.01), exponent: 1.4 };
  const CASES = {
    'a uniform medium': [{ grid, velocity: 1.5 }, {}],
    'speed and density, with samples three steps apart': [
      { grid, velocity: bumpy(1.5), density: bumpy(2) },
      { timeStep: 0.15 },
    ],
    'loss and walls': [
      { grid, velocity: bumpy(1.5), density: bumpy(2), absorption: lossy },
      { boundary: ['periodic', ['dirichlet', 'absorbing']] },
    ],
    'loss, and a rigid box': [
      { grid, velocity: bumpy(1.5), absorption: lossy },
      { boundary: 'neumann', layer: undefined },
    ],
    '3-D': [
      { grid: centred([7, 6, 8], 0.2), velocity: bumpy(1.5) },
      {
        sensors: [
          [0.1, 0.23, -0.4],
          [0.6, 0.5, 0.7],
        ],
      },
    ],
  };
  for (const [name, [properties, own]] of Object.entries(CASES))
    it(`has the traces of propagate, and passes the dot test: ${name}`, async () => {
      const medium = isotropic(properties);
      const options = {
        sensors: [
          [0.33, -0.7],
          [-1.4, 0.1],
        ],
        timeStep: 0.04,
        steps: 70,
        layer: 4,
        precision: 'float64',
        threads: 1,
        ...own,
      };
      const operator = pstdOperator(medium, options);
      below('dot test', await dotTest(operator), 1e-10);
      const initial = onNodes(
        medium.grid,
        gaussianAt(
          medium.grid.origin.map(() => 0.1),
          0.4,
        ),
      );
      const { sensors, timeStep, steps, ...rest } = options;
      const stride = Math.round(timeStep / 0.05);
      const { traces } = await propagate(medium, {
        ...rest,
        initial,
        receivers: sensors,
        timeStep: timeStep / stride,
        steps: (steps - 1) * stride + 1,
      });
      const expected = traces.flatMap((trace) => Array.from(trace).filter((_, step) => step % stride === 0));
      below('traces', relativeError(await operator.forward(initial), expected), 1e-10);
      await operator.close();
    });

  it('gives the closed form, in any unit of pressure', async () => {
    const medium = isotropic({ grid: centred([41, 41], 0.1), velocity: 1.5 });
    const operator = pstdOperator(medium, { sensors: [[1.13, 0.9]], timeStep: 0.05, steps: 40 });
    const traces = await operator.forward(
      onNodes(medium.grid, gaussianAt([0, 0], 0.4)).map((value) => 1e-50 * value),
    );
    const exact = gaussianTrace({
      dimensions: 2,
      distance: Math.hypot(1.13, 0.9),
      speed: 1.5,
      sigma: 0.4,
      timeStep: 0.05,
      steps: 40,
    });
    below(
      'closed form',
      relativeError(
        traces.map((value) => 1e50 * value),
        exact,
      ),
      1e-4,
    );
    await operator.close();
    await expectRejection(operator.adjoint(exact), 'invalid-argument', 'closed');
  });

  it('refuses a sensor outside the grid', () => {
    const options = {
      sensors: [
        [0, 0],
        [9, 0],
      ],
      timeStep: 0.04,
      steps: 9,
    };
    expectRefusal(() => pstdOperator(isotropic({ grid, velocity: 1 }), options), 'outside-grid', 'Sensor 1');
  });
});

describe('timeReversal', () => {
  const medium = isotropic({ grid: centred([49, 49], 0.05), velocity: 1 });
  const [centre, sigma] = [[0.2, -0.1], 0.2];
  const dataAt = (sensors) =>
    sensors.map(([x, z]) =>
      gaussianTrace({
        dimensions: 2,
        distance: Math.hypot(x - centre[0], z - centre[1]),
        speed: 1,
        sigma,
        timeStep: 0.05,
        steps: 81,
      }),
    );
  const inside = (values) => values.filter((_, node) => Math.hypot(...medium.grid.position(node)) < 0.9);
  const square = [...Array(40).keys()].flatMap((nth) => [
    [nth / 20 - 1, -1],
    [1, nth / 20 - 1],
    [1 - nth / 20, 1],
    [-1, 1 - nth / 20],
  ]);

  for (const [name, sensors, limit] of [
    ['on nodes', square, 0.02],
    ['between nodes', ringOf(128, 1), 0.02],
  ])
    it(`recovers a pulse from the closed form, with sensors ${name}`, async () => {
      const { pressure } = await timeReversal(medium, {
        sensors,
        timeStep: 0.05,
        data: dataAt(sensors),
        threads: 1,
      });
      below(
        name,
        relativeError(inside(pressure), inside(onNodes(medium.grid, gaussianAt(centre, sigma)))),
        limit,
      );
    });

  it('names data that are transposed, or do not match the sensors', async () => {
    const run = (data) => timeReversal(medium, { sensors: ringOf(2, 1), timeStep: 0.05, data });
    await expectRejection(
      run([
        [0, 0],
        [1, 1],
        [0, 0],
      ]),
      'invalid-argument',
      'transposed',
    );
    await expectRejection(run([[0, 1, 0]]), 'invalid-argument', '2 sensors');
    await expectRejection(
      run([
        [0, 1, 0],
        [0, 1],
      ]),
      'invalid-argument',
      'Trace 1',
    );
    expect(
      (
        await run([
          [0, 0, 0],
          [0, 0, 0],
        ])
      ).pressure.every((value) => value === 0),
    ).to.equal(true);
  });
});
