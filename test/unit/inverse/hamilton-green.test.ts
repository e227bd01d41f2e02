import { expect } from 'chai';
import { Grid, isotropic } from 'raybeam';
import { dotTest, hamiltonGreenOperator, hamiltonGreenReconstruction } from 'raybeam/inverse';
import { planOf } from '../../../dist/inverse/photoacoustic/hamilton-green/plan.js';
import {
  CAUSTICS,
  PLACE,
  RayTracer,
  SPREADING,
} from '../../../dist/inverse/photoacoustic/hamilton-green/rays.js';
import { below, expectRefusal, expectRejection, randomStream, sameBytes } from '../../support/checks.js';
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
} from '../../support/hamilton-green.js';
import { gaussianAt, gaussianTrace, ringOf } from '../../support/photoacoustics.js';
import { onNodes } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

const hasNote = ({ notes }, part) => notes.some((note) => note.includes(part));

describe('hamiltonGreenOperator', () => {
  const pulse = { velocity: 1.5, sigma: 0.4, timeStep: 0.05, time: 3 };
  const exactAt = (dimensions, distance) =>
    gaussianTrace({ dimensions, distance, speed: 1.5, sigma: 0.4, timeStep: 0.05, steps: 61 });

  it('converges to the closed form at fourth order', async () => {
    const exact = exactAt(2, 2.5);
    const errorAt = async (spacing) =>
      relativeError(
        await byRays(pulseCase({ ...pulse, depth: 2.5, grid: column(2, 3.2, 4, spacing) })),
        exact,
      );
    const [coarse, fine] = [await errorAt(0.2), await errorAt(0.1)];
    below('σ of 2 cells', coarse, 5e-3);
    below('σ of 4 cells', fine, coarse / 16);
  });

  for (const spacing of [
    [0.1, 0.07],
    [0.13, 0.12, 0.1],
  ])
    it(`hears a source that lies round its sensor, on cells of ${spacing.join(' × ')}`, async () => {
      const grid = new Grid({ shape: spacing.map((step) => Math.round(3.2 / step)), spacing, origin: -1.43 });
      const traces = await byRays(pulseCase({ ...pulse, depth: 0.3, grid }));
      below('trace', relativeError(traces, exactAt(spacing.length, 0.3)), 1e-3);
    });

  for (const jacobian of ['paraxial', 'neighbours'])
    for (const [sensor, polar] of [
      [[-5, 0], 0],
      [[-5, 0, 0], 1.3],
    ])
      it(`has the spreading and the focus of Maxwell's fish-eye in ${sensor.length}-D, by ${jacobian}`, () => {
        const d = sensor.length;
        const velocity = (...place) => 1.5 * (1 + place.reduce((sum, part) => sum + part * part, 0) / 100);
        const medium = isotropic({
          grid: centred(
            sensor.map(() => 25),
            2.5,
          ),
          velocity,
        });
        const options = { sensors: [sensor], timeStep: 1, steps: 2, jacobian };
        const { plan } = planOf('test', medium, options, Object.keys(options));
        // Knots at each eighth of a µs. The ray meets the focus at 10.47.
        const ray = new RayTracer({ ...plan, band: 1, frontStep: 0.125 }).trace(
          sensor,
          polar,
          Math.atan2(0.8, 0.6),
          97,
        );
        for (const [time, caustics] of [
          [6, 0],
          [12, d - 1],
        ]) {
          const knot = ray.subarray(8 * time * (PLACE + d));
          const place = sensor.map((_, axis) => 2.5 * (knot[PLACE + axis] + plan.image.corner[axis]) - 30);
          // q = c^d (sin(0.3ℓ)/0.3)^(d−1).
          const exact =
            (velocity(...place) / velocity(...sensor)) ** (d - 2) *
            (Math.sin(0.3 * time) / (0.3 * time)) ** (d - 1);
          below(`q at ${time}`, Math.abs(knot[SPREADING] / exact - 1), caustics ? 1e-4 : 1e-5);
          expect(knot[CAUSTICS]).to.equal(caustics);
          if (d === 2 && time === 6)
            expect(knot[SPREADING] * velocity(...place) ** 2 * time).to.be.closeTo(16.48824, 2e-4);
        }
      });

  it('agrees with PSTD beyond a caustic, but only with its phase', async () => {
    const own = burstCase({
      grid: column(2, 5, 11, 0.16),
      velocity: channel(0.5),
      centre: [0, 9.4],
      wavelength: 0.8,
      time: 7.5,
    });
    const truth = await byWaves(own, { referenceVelocity: 1.5 });
    below('with the phase', relativeError(await byRays(own), truth), 0.06);
    expect(relativeError(withoutCausticPhase(own), truth)).to.be.above(1);
  });

  const plane = isotropic({ grid: column(2, 3, 6, 0.2), velocity: channel(2) });
  const layout = {
    sensors: [
      [0.03, 0.1],
      [-1.6, -1],
      [0.7, 3.33],
    ],
    timeStep: 0.11,
    steps: 50,
    smoothing: 0,
    threads: 1,
  };
  const CASES = {
    'several caustics': [plane, {}],
    'a region and a taper': [
      plane,
      {
        region: [
          [1, 5],
          [-0.5, 2],
        ],
        taper: 0.7,
      },
    ],
    'the least of grids and traces': [
      isotropic({ grid: centred([2, 2], 1), velocity: 1 }),
      { sensors: [[0.5, 0]], steps: 2 },
    ],
    '3-D with caustics': [
      isotropic({ grid: column(3, 1.5, 3, 0.25), velocity: channel(2, 1.5) }),
      { sensors: [[0.1, 0, -1]], steps: 30 },
    ],
  };
  for (const [name, [medium, own]] of Object.entries(CASES))
    it(`passes the dot test: ${name}`, async () => {
      const operator = hamiltonGreenOperator(medium, { ...layout, ...own });
      below('dot test', await dotTest(operator), 1e-10);
      if (name.includes('caustics')) expect(hasNote(operator, 'pass through caustics')).to.equal(true);
      await operator.close();
    });

  it('has an adjoint that falls as 1/√r, evenly in all directions', async () => {
    const grid = centred([161, 161], 0.1);
    const operator = hamiltonGreenOperator(isotropic({ grid, velocity: 1 }), {
      sensors: [[0, 0]],
      timeStep: 0.05,
      steps: 180,
    });
    const scaled = [];
    for (const r of [2.5, 5, 7.5]) {
      const burst = (time) => Math.exp(-(((time - r) / 0.6) ** 2)) * Math.cos(6 * (time - r));
      const image = await operator.adjoint(new Float64Array(180).map((_, step) => burst(0.05 * step)));
      for (const [x, z] of [
        [1, 0],
        [0.6, 0.8],
        [-0.28, -0.96],
      ])
        scaled.push(Math.sqrt(r) * image[(80 + Math.round(10 * r * x)) * 161 + 80 + Math.round(10 * r * z)]);
    }
    below('spread of √r times the adjoint', Math.max(...scaled) / Math.min(...scaled) - 1, 0.025);
    expect(Math.min(...scaled)).to.be.above(0);
  });

  const initial = Float64Array.from(onNodes(plane.grid, gaussianAt([0.2, 3], 0.3)));

  it('gives the same traces by sensor, in a region, and without keeping fans', async () => {
    const gentle = isotropic({ grid: plane.grid, velocity: lens([0.5, 1], 1.5, 0.1) });
    const [whole, forgetful] = [{}, { megabytes: 0 }].map((own) =>
      hamiltonGreenOperator(gentle, { ...layout, ...own }),
    );
    const traces = await whole.forward(initial);
    expect(Array.from(await whole.forSensors([2, 0]).forward(initial))).to.deep.equal([
      ...traces.slice(100),
      ...traces.slice(0, 50),
    ]);
    below('dot test', await dotTest(whole.forSensors([2, 1])), 1e-10);
    await forgetful.forward(initial);
    expect(sameBytes(await forgetful.forward(initial), traces)).to.equal(true);
    expect(
      [whole, forgetful].map((operator) => hasNote(operator, '3 of 3 sensors are traced again')),
    ).to.deep.equal([false, true]);

    const part = hamiltonGreenOperator(gentle, {
      ...layout,
      region: [
        [-1, 1.8],
        [1.4, 4.2],
      ],
    });
    const isInside = (_, node) =>
      plane.grid.position(node).every((place, axis) => Math.abs(place - [0.2, 3][axis]) < 1.3);
    below(
      'region',
      relativeError(
        await part.forward(initial.map((value, node) => (isInside(value, node) ? value : 9))),
        traces,
      ),
      0.01,
    );
    expect(
      (await part.adjoint(traces)).every((value, node) => isInside(value, node) === (value !== 0)),
    ).to.equal(true);
  });

  it('fades both ends of each trace over the taper', async () => {
    const own = { medium: plane, initial: initial.map(() => 1), layout };
    const [plain, faded] = [await byRays(own), await byRays(own, { taper: 0.44 })];
    for (const [step, weight] of [
      [100, 0],
      [102, 0.5],
      [104, 1],
      [147, 0.5],
      [149, 0],
    ])
      expect(faded[step] / plain[step]).to.be.closeTo(weight, 1e-12);
  });

  it('says what it smooths and what it leaves out', () => {
    const grid = centred([40, 40], 0.1);
    const made = (properties) =>
      hamiltonGreenOperator(isotropic({ grid, ...properties }), {
        sensors: [[0, 0]],
        timeStep: 0.1,
        steps: 9,
      });
    expect(made({ velocity: lens([0, 0], 0.6, 0.2), density: 3 }).notes).to.deep.equal([]);
    expect(made({ velocity: (x, z) => 1.5 + 0.1 * x - 0.2 * z }).notes).to.deep.equal([]);
    // An edge two cells wide is smooth across a small grid, but not across a long one.
    const edge = (x) => 1.5 + 0.05 * Math.tanh(x / 0.3);
    expect(made({ velocity: edge }).notes).to.deep.equal([]);
    expect(hasNote(made({ velocity: edge, grid: centred([400, 9], 0.1) }), 'smoothed')).to.equal(true);
    expect(hasNote(hamiltonGreenOperator(plane, { ...layout, timeStep: 1e-8 }), 'unit of timeStep')).to.equal(
      true,
    );
    const rough = made({ velocity: (x) => (x > 0 ? 1.5 : 1.6), density: (x) => 3 + x, q: 50 });
    for (const part of ['smoothed', 'density', 'loss']) expect(hasNote(rough, part), part).to.equal(true);
  });

  it('stops a ray that a rough speed would hold for ever', async () => {
    const random = randomStream(1);
    const medium = isotropic({ grid: plane.grid, velocity: () => (random() < 0.5 ? 0.1 : 4) });
    await expectRejection(byRays({ medium, initial, layout }), 'invalid-medium', 'smoothing');
  });

  it('refuses bad options, and work once it is closed or cancelled', async () => {
    for (const [own, code, part] of [
      [{ rays: 9 }, 'unknown-option', 'rays'],
      [
        {
          region: [
            [0, 0],
            [9, 1],
          ],
        },
        'outside-grid',
        'region',
      ],
      [
        {
          region: [
            [0.05, 0],
            [0.1, 1],
          ],
        },
        'invalid-argument',
        'no node',
      ],
      [{ smoothing: -1 }, 'invalid-argument', 'smoothing'],
      [{ taper: 9 }, 'invalid-argument', 'taper'],
      [{ timeStep: 1e6 }, 'too-large', 'unit of time'],
    ])
      expectRefusal(() => hamiltonGreenOperator(plane, { ...layout, ...own }), code, part);
    expectRefusal(
      () => hamiltonGreenOperator(isotropic({ grid: centred([9], 1), velocity: 1 }), layout),
      'unsupported',
      '1-D',
    );
    const stop = new AbortController();
    const operator = hamiltonGreenOperator(plane, {
      ...layout,
      signal: stop.signal,
      onProgress: ({ done }) => done && stop.abort(),
    });
    expectRefusal(() => operator.forSensors([3]), 'invalid-argument', 'index');
    await expectRejection(operator.forward(initial), 'cancelled');
    await operator.close();
    await expectRejection(operator.forward(initial), 'invalid-argument', 'closed');
  });
});

describe('hamiltonGreenReconstruction', () => {
  const exact = gaussianTrace({
    dimensions: 2,
    distance: 1.5,
    speed: 1.5,
    sigma: 0.4,
    timeStep: 0.06,
    steps: 45,
  });
  const run = async (length, time, pressure, own = {}) => {
    const grid = centred([25, 25], 0.15 * length);
    const centre = [0.2 * length, -0.1 * length];
    const image = await hamiltonGreenReconstruction(isotropic({ grid, velocity: (1.5 * length) / time }), {
      sensors: ringOf(24, 1.5 * length, centre),
      timeStep: 0.06 * time,
      data: new Array(24).fill(exact.map((value) => value * pressure)),
      threads: 1,
      ...own,
    });
    const truth = onNodes(grid, gaussianAt(centre, 0.4 * length));
    return {
      ...image,
      error: relativeError(
        image.pressure.map((value) => value / pressure),
        truth,
      ),
    };
  };

  it('recovers a pulse from the closed form, in any units', async () => {
    const [usual, si] = [await run(1, 1, 1), await run(1e-3, 1e-6, 1e-200)];
    below('image', usual.error, 0.05);
    below('residual', usual.residual, 0.01);
    expect(si.error).to.be.closeTo(usual.error, 1e-3);
  });

  it('says when it stopped early, or cannot fit the data', async () => {
    expect(hasNote(await run(1, 1, 1, { iterations: 1 }), 'still falling')).to.equal(true);
    const elsewhere = await run(1, 1, 1, {
      region: [
        [-1.8, -1.8],
        [-1.5, -1.5],
      ],
    });
    expect(elsewhere.residual).to.be.above(0.9);
    expect(hasNote(elsewhere, 'check the speed')).to.equal(true);
    expect((await run(1, 1, 0)).pressure.every((value) => value === 0)).to.equal(true);
    await expectRejection(run(1, 1, 1, { iterations: 0 }), 'invalid-argument', 'iterations');
  });
});
