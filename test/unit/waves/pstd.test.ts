import { expect } from 'chai';
import { Grid, isotropic, layered, propagate, ricker } from 'raybeam';
import { below, expectRejection, sameBytes } from '../../support/checks.js';
import { largest, line, onNodes, pulse, sampled } from '../../support/wave-truths.js';
import { noise, relativeError } from '../../support/waves.js';

const EXACT = { precision: 'float64' };

describe('PSTD in a uniform medium', () => {
  it('turns each mode exactly at any step, P1', async () => {
    const grid = new Grid({ shape: [6, 7, 10], spacing: [1, 1.5, 1.2] });
    const modes = [
      [1, 0, 2],
      [3, -3, 5],
      [2, 1, -4],
    ].map((turns) =>
      turns.map((count, axis) => (2 * Math.PI * count) / (grid.shape[axis] * grid.spacing[axis])),
    );
    const fieldAt = (time) => (x, y, z) =>
      modes.reduce(
        (total, k) =>
          total + Math.cos(k[0] * x + k[1] * y + k[2] * z + 1) * Math.cos(2 * Math.hypot(...k) * time),
        0,
      );
    for (const courant of [0.3, 2]) {
      const options = {
        ...EXACT,
        initial: fieldAt(0),
        boundary: 'periodic',
        timeStep: courant / 2,
        steps: 1001,
      };
      const { pressure } = await propagate(isotropic({ grid, velocity: 2, density: 3 }), options);
      below('P1', relativeError(pressure, onNodes(grid, fieldAt(500 * courant))), 1e-10);
    }
  });

  it('radiates a mass source exactly, P2, and a force and a monopole too', async () => {
    const [grid, signal] = [line(1024), pulse(60, 12, 6)];
    const slope = (t) => (signal(t + 1e-4) - signal(t - 1e-4)) / 2e-4;
    for (const [source, isOdd] of [
      [{ kind: 'mass', signal }],
      [{ kind: 'force', direction: [1], signal }, true],
      [{ signal: slope }],
    ])
      for (const [precision, timeStep, limit] of [
        ['float64', 0.3, 1e-8],
        ['float64', 1, 1e-8],
        ['float32', 0.3, 1e-4],
      ]) {
        // A force on its own staggered node needs no interpolation.
        const place = isOdd ? 512.5 : 512;
        const options = {
          sources: [{ position: [place], ...source }],
          boundary: 'periodic',
          time: 300,
          timeStep,
          precision,
        };
        const { pressure } = await propagate(isotropic({ grid, velocity: 1, density: 1 }), options);
        const truth = onNodes(
          grid,
          (z) => (signal(300 - Math.abs(z - place)) / 2) * (isOdd ? Math.sign(z - place) : 1),
        );
        below(
          `P2 ${source.kind} ${timeStep}`,
          relativeError(pressure, truth),
          source.kind ? limit : Math.max(limit, 2e-6),
        );
      }
  });

  it('starts traces at time 0, and reads between nodes', async () => {
    const medium = isotropic({ grid: line(129, 0.001), velocity: 1500 });
    const initial = (z) => Math.exp(-(((z - 0.04) / 0.004) ** 2));
    const { traces, timeStep } = await propagate(medium, {
      initial,
      receivers: [[0.07045], [0.04]],
      timeStep: 1e-7,
      steps: 300,
    });
    expect(traces[1][0]).to.equal(1);
    expect(traces[0].indexOf(largest(traces[0])) * timeStep).to.be.closeTo(2.03e-5, 1e-12);
    expect(largest(traces[0])).to.be.closeTo(0.5, 2e-5);
  });

  it('gives s(t − r/c)/4πr and its velocity in 3-D, from samples of a signal', async () => {
    const grid = new Grid({ shape: [25, 21, 26], spacing: [10, 12, 10] });
    const [signal, position, receiver] = [ricker(25), [61.3, 100, 82.5], [190.2, 177, 203.9]];
    const sources = [{ position, signal: { values: sampled(50, 0.004, signal), interval: 0.004 } }];
    const run = await propagate(isotropic({ grid, velocity: 2000, density: 900 }), {
      sources,
      receivers: [receiver],
      time: 0.22,
      record: ['velocity', 'peak'],
    });
    const r = Math.hypot(...receiver.map((value, axis) => value - position[axis]));
    const late = (rule) => sampled(run.steps, run.timeStep, (t) => rule(t - r / 2000) / (4 * Math.PI * r));
    below('3-D', relativeError(run.traces[0], late(signal)), 1e-3);
    const integral = (t) => (t - 0.06) * Math.exp(-((25 * Math.PI * (t - 0.06)) ** 2));
    const radial = late((t) => (signal(t) / 2000 + integral(t) / r) / 900);
    for (const [axis, trace] of run.velocities[0].entries())
      below(
        'velocity',
        relativeError(
          trace,
          radial.map((value) => (value * (receiver[axis] - position[axis])) / r),
        ),
        2e-3,
      );
    expect(run.peak[20 * 21 * 26 + 10 * 26 + 20] * 4 * Math.PI * Math.hypot(138.7, 20, 117.5)).to.be.closeTo(
      1,
      0.01,
    );
  });

  it('mirrors waves in each pair of walls', async () => {
    const [grid, signal] = [line(61), pulse(40, 10, 12)];
    const bump = (z) => Math.exp(-(((z - 25) / 4) ** 2));
    const signs = { dirichlet: -1, neumann: 1, absorbing: 0 };
    for (const low of Object.keys(signs))
      for (const high of Object.keys(signs)) {
        /** The field of what leaves `place` both ways, with its images to the fourth order. */
        const withImages = (wave) => (z) => {
          const [a, b] = [signs[low], signs[high]];
          const images = [
            [z, 1],
            [-z, a],
            [120 - z, b],
            [z + 120, a * b],
            [z - 120, a * b],
            [-120 - z, a * a * b],
            [240 - z, a * b * b],
          ];
          return images.reduce((total, [at, sign]) => total + sign * wave(at), 0);
        };
        const options = { ...EXACT, boundary: [[low, high]], time: 110 };
        const medium = isotropic({ grid, velocity: 1 });
        for (const [more, wave] of [
          [{ initial: bump }, (z) => (bump(z - 110) + bump(z + 110)) / 2],
          [{ initial: { velocity: [bump] } }, (z) => (bump(z - 110) - bump(z + 110)) / 2],
          [
            { sources: [{ position: [2.3], kind: 'mass', signal }] },
            (z) => signal(110 - Math.abs(z - 2.3)) / 2,
          ],
          [
            { sources: [{ position: [57.2], kind: 'force', direction: [1], signal }] },
            (z) => (signal(110 - Math.abs(z - 57.2)) * Math.sign(z - 57.2)) / 2,
          ],
        ]) {
          const { pressure } = await propagate(medium, { ...options, ...more });
          const truth = onNodes(grid, withImages(wave));
          expect(
            largest(pressure.map((value, node) => value - truth[node])),
            `${low} ${high} ${Object.keys(more)}`,
          ).to.be.below(1e-4);
        }
      }
  });

  it('hides its layers, whose error is that of a box twice as large', async () => {
    const run = (shape, origin) =>
      propagate(isotropic({ grid: new Grid({ shape, spacing: 1, origin }), velocity: 1 }), {
        initial: (x, z) => Math.exp(-((x - 8) ** 2 + (z - 15) ** 2) / 5),
        receivers: [
          [19, 23],
          [0, 0],
          [3.5, 12],
        ],
        steps: 50,
        timeStep: 0.7,
        snapshots: [14.1, 0],
      });
    const [small, large] = [await run([20, 24], 0), await run([80, 84], -30)];
    expect(small.traces.map(({ length }) => length)).to.deep.equal([50, 50, 50]);
    expect(small.snapshots.map(({ time, pressure }) => [time, pressure.length])).to.deep.equal([
      [14, 480],
      [0, 480],
    ]);
    const gaps = small.traces.map((trace, nth) =>
      largest(trace.map((value, step) => value - large.traces[nth][step])),
    );
    below(
      'layers',
      Math.max(...gaps, largest(onNodes(small.grid, (x, z) => small.at([x, z]) - large.at([x, z])))),
      2e-5,
    );
  });
});

describe('PSTD where the medium varies', () => {
  it('reflects from a jump in speed and density as its impedances say', async () => {
    const medium = isotropic({
      grid: line(401),
      sampling: 'cell',
      velocity: (z) => (z < 200 ? 1 : 1.5),
      density: (z) => (z < 200 ? 1 : 2),
    });
    const bump = (z) => Math.exp(-(((z - 100) / 14) ** 2));
    const { pressure } = await propagate(medium, {
      initial: { pressure: bump, velocity: [bump] },
      time: 170,
    });
    below(
      'jump',
      relativeError(
        pressure,
        onNodes(medium.grid, (z) => (z < 200 ? 0.5 * bump(230 - z) : 1.5 * bump(30 + (z - 200) / 1.5))),
      ),
      3e-3,
    );
  });

  it('takes layers of fluid, under their own free surface', async () => {
    const grid = new Grid({ shape: [4, 301], spacing: 1 });
    const layers = [
      { velocity: 1, density: 1 },
      { velocity: 1.5, density: 2 },
    ];
    const medium = layered({ grid, layers, interfaces: [{ depth: 200 }] });
    const bump = (z) => Math.exp(-(((z - 100) / 14) ** 2));
    const options = { initial: (_x, z) => bump(z), time: 160 };
    const { pressure } = await propagate(medium, {
      ...options,
      boundary: ['periodic', ['dirichlet', 'absorbing']],
    });
    const truth = (_x, z) =>
      z < 200 ? bump(240 - z) / 4 - bump(160 - z) / 2 : 0.75 * bump(40 + (z - 200) / 1.5);
    below('layers', relativeError(pressure, onNodes(grid, truth)), 3e-3);

    const shot = { sources: [{ position: [1, 9.5], signal: ricker(0.1) }], time: 40 };
    const own = await propagate(layered({ grid, layers, interfaces: [{ depth: 200 }], top: {} }), shot);
    const given = await propagate(medium, { ...shot, boundary: ['absorbing', ['dirichlet', 'absorbing']] });
    expect(sameBytes(own.pressure, given.pressure)).to.equal(true);
    await expectRejection(
      propagate(layered({ grid, layers: [{ velocity: 2, vs: 1 }] }), shot),
      'unsupported',
      'vs',
    );
    await expectRejection(
      propagate(layered({ grid, layers: [layers[0]], bottom: { depth: 250 } }), shot),
      'unsupported',
    );
  });

  it('converges at second order in the step', async () => {
    // With ρc constant, a wave only follows its traveltime, ∫dz/c.
    const [grid, k] = [line(64), (2 * Math.PI) / 64];
    const velocity = (z) => 1 / (1 + 0.3 * Math.cos(k * z));
    const medium = isotropic({ grid, velocity, density: (z) => 1 / velocity(z) });
    const initial = (z) => Math.cos(3 * k * (z + (0.3 * Math.sin(k * z)) / k));
    const fields = [];
    for (const timeStep of [0.4, 0.2, 0.1])
      fields.push(
        (await propagate(medium, { ...EXACT, initial, boundary: 'periodic', time: 60, timeStep })).pressure,
      );
    expect(
      Math.log2(relativeError(fields[0], fields[1]) / relativeError(fields[1], fields[2])),
    ).to.be.closeTo(2, 0.1);
    below(
      'smooth',
      relativeError(
        fields[2],
        onNodes(grid, (z) => initial(z) * Math.cos(180 * k)),
      ),
      5e-3,
    );
  });

  it('feels no scatterer before the wave has reached it', async () => {
    const grid = new Grid({ shape: [70, 40], spacing: 1 });
    const options = {
      initial: (x, z) => Math.exp(-((x - 15) ** 2 + (z - 20) ** 2) / 9),
      timeStep: 0.2,
      time: 50,
      snapshots: [20],
      referenceVelocity: 1,
    };
    const plain = await propagate(isotropic({ grid, velocity: 1, density: 1 }), options);
    const inside = (x, z) => (Math.hypot(x - 55, z - 20) < 5 ? 1.4 : 1);
    const scattered = await propagate(isotropic({ grid, velocity: inside, density: inside }), options);
    below('causal', relativeError(scattered.snapshots[0].pressure, plain.snapshots[0].pressure), 1e-5);
    expect(relativeError(scattered.pressure, plain.pressure)).to.be.above(0.1);
  });

  it('stays bounded round a patch of air, and names a step that does', async () => {
    const grid = new Grid({ shape: [24, 24], spacing: 1e-3 });
    const isAir = (x, z) => Math.max(Math.abs(x - 0.012), Math.abs(z - 0.012)) < 0.0011;
    for (const velocity of [1500, (x, z) => (isAir(x, z) ? 343 : 1500)]) {
      const medium = isotropic({ grid, velocity, density: (x, z) => (isAir(x, z) ? 1.2 : 1000) });
      const options = { initial: noise(grid.size), boundary: 'periodic', steps: 3000 };
      const { pressure, timeStep } = await propagate(medium, options);
      expect(largest(pressure)).to.be.below(50);
      const { message } = await expectRejection(
        propagate(medium, { ...options, timeStep: 2e-7 }),
        'unstable',
      );
      const named = Number(/Give (\S+)/.exec(message)[1]);
      expect(named).to.be.within(timeStep, 1.2 * timeStep);
      expect(largest((await propagate(medium, { ...options, timeStep: named })).pressure)).to.be.below(200);
    }
  });

  it('is the same on any number of threads', async () => {
    const medium = isotropic({
      grid: new Grid({ shape: [90, 75], spacing: 1 }),
      velocity: (x) => 1 + x / 200,
      q: 40,
    });
    const options = {
      sources: [{ position: [30.5, 30], signal: ricker(0.1) }],
      receivers: [[50, 50.5]],
      steps: 400,
    };
    const [one, three] = [
      await propagate(medium, { ...options, threads: 1 }),
      await propagate(medium, { ...options, threads: 3 }),
    ];
    expect(sameBytes(one.pressure, three.pressure) && sameBytes(one.traces[0], three.traces[0])).to.equal(
      true,
    );
    expect(three.device).to.equal('3 threads');
  });
});
