import { expect } from 'chai';
import { firstArrivals, Grid, isotropic, layered, propagate, ricker, traceRays } from 'raybeam';
import { below, expectRefusal, expectRejection, sameBytes } from '../../support/checks.js';
import { harmonicOf, onNodes, pulse, sampled, sizeOf } from '../../support/wave-truths.js';
import { noise, relativeError } from '../../support/waves.js';

const EXACT = { precision: 'float64' };
const line = (count, spacing = 1) => new Grid({ shape: [count], spacing });
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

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

describe('PSTD in water at 1 MHz', () => {
  const [velocity, density, wavelength] = [1482, 1000, 1.482e-3];
  const travelling = (nodes, height, properties, options) => {
    const wave = (z) => height * Math.sin((2 * Math.PI * z) / wavelength);
    const medium = isotropic({ grid: line(nodes, wavelength / nodes), velocity, density, ...properties });
    return propagate(medium, {
      initial: { pressure: wave, velocity: [(z) => wave(z) / (density * velocity)] },
      boundary: 'periodic',
      ...options,
    });
  };
  /** The mode's nepers a metre and its phase speed, from two times 50 periods apart. */
  async function decayOf(properties, options) {
    const { pressure, snapshots } = await travelling(8, 1, properties, {
      time: 50e-6,
      timeStep: 50e-6 / 1333,
      snapshots: [0],
      ...options,
    });
    const [before, after] = [snapshots[0].pressure, pressure].map((values) => harmonicOf(values, 1));
    const lead = Math.atan2(
      before.im * after.re - before.re * after.im,
      before.re * after.re + before.im * after.im,
    );
    const speed = velocity * (1 + lead / (100 * Math.PI));
    return [Math.log(sizeOf(before) / sizeOf(after)) / (50e-6 * speed), speed];
  }

  it("makes Fubini's harmonics, N1", async () => {
    const { pressure, notes } = await travelling(
      32,
      1e6,
      { nonlinearity: 4.96 },
      { time: 0.14886 / 2 / velocity },
    );
    for (const [nth, truth] of [0.96907, 0.22981, 0.08129].entries())
      below('N1', Math.abs(sizeOf(harmonicOf(pressure, nth + 1)) / 1e6 / truth - 1), 0.01);
    expect(notes).to.deep.equal([]);
  });

  it('warns of a shock, and stops when it grows without bound', async () => {
    expect(
      (await travelling(32, 1e6, { nonlinearity: 4.96 }, { time: 0.16 / velocity })).notes.join(),
    ).to.include('aliased');
    await expectRejection(travelling(32, 3e8, { nonlinearity: 4.96 }, { steps: 5000 }), 'unstable', 'grew');
  });

  it('follows the power law, N2', async () => {
    for (const absorption of [{ decibels: 0.75 }, { coefficient: 5.4825e-10 }]) {
      const [nepers, speed] = await decayOf({ absorption: { ...absorption, exponent: 1.5 } });
      below('N2 loss', Math.abs(nepers / 8.635 - 1), 0.01);
      below('N2 speed', Math.abs(speed - 1485.02), 0.05);
    }
  });

  it('has that loss at any exponent, and the speed of its reference frequency', async () => {
    for (const exponent of [0, 0.5, 0.999, 1, 1.02, 1.1, 2, 2.6]) {
      const [nepers, speed] = await decayOf(
        { absorption: { decibels: 0.75, exponent } },
        { referenceFrequency: 0.5e6 },
      );
      const change =
        exponent === 1
          ? (-2 / Math.PI) * Math.LN2
          : Math.tan((Math.PI * exponent) / 2) * (1 - 0.5 ** (exponent - 1));
      expect(nepers / 8.635, `${exponent}`).to.be.closeTo(1, 0.01);
      expect(speed, `${exponent}`).to.be.closeTo(
        1 / (1 / velocity + (8.635 * change) / (2e6 * Math.PI)),
        0.06,
      );
    }
    const [nepers, speed] = await decayOf({ q: 200 });
    expect(nepers * wavelength).to.be.closeTo(Math.PI / 200, 1e-4);
    expect(speed).to.be.closeTo(velocity, 0.05);
  });

  it('stays finite with any loss that it accepts', async () => {
    const grid = new Grid({ shape: [20, 18], spacing: 2e-4 });
    const spots = noise(grid.size, 3).map((value) => (value > 0.5 ? 1 : 0.01));
    for (const properties of [
      { q: 0.5 },
      { q: 3 },
      { absorption: { decibels: 20, exponent: 2.99 } },
      ...[0, 1, 1.5, 2, 2.5].flatMap((exponent) =>
        [20, spots.map((value) => 60 * value)].map((decibels) => ({ absorption: { decibels, exponent } })),
      ),
    ]) {
      const { pressure } = await propagate(isotropic({ grid, velocity, ...properties }), {
        initial: noise(grid.size),
        steps: 600,
        layer: 6,
      });
      expect(largest(pressure), JSON.stringify(properties).slice(-40)).to.be.below(5);
    }
  });
});

describe('propagate', () => {
  const grid = new Grid({ shape: [30, 30], spacing: 10 });
  const medium = isotropic({ grid, velocity: 1500 });
  const shot = (signal) => ({ sources: [{ position: [100, 100], signal }], time: 0.2 });

  it('refuses a source above the band, with a spacing that would do', async () => {
    for (const frequency of [60, 300]) {
      const { message } = await expectRejection(
        propagate(medium, shot(ricker(frequency))),
        'invalid-argument',
        'under 75',
      );
      const finer = isotropic({
        grid: new Grid({ shape: [8, 8], spacing: Number(/spacing of (\S+)/.exec(message)[1]), origin: 100 }),
        velocity: 1500,
      });
      expect(
        (await propagate(finer, { ...shot(ricker(frequency)), time: 4 / frequency })).notes,
      ).to.deep.equal([]);
    }
    expect((await propagate(medium, shot(ricker(32)))).notes.join()).to.include('coarse');
    expect(
      (
        await propagate(
          medium,
          shot((t) => Math.sin(100 * t)),
        )
      ).notes,
    ).to.deep.equal([]);
  });

  it('refuses bad input before it starts', async () => {
    const good = shot(ricker(15));
    for (const [options, code, ...parts] of [
      [{ time: 1 }, 'invalid-argument', 'Nothing would move'],
      [{ ...good, steps: 3 }, 'invalid-argument', 'either'],
      [{ ...good, dt: 3 }, 'unknown-option', 'timeStep'],
      [
        {
          ...good,
          receivers: [
            [0, 0],
            [0, 300],
          ],
        },
        'outside-grid',
        'Receiver 1',
      ],
      [{ ...good, snapshots: [0.3] }, 'invalid-argument', 'snapshot'],
      [{ ...good, boundary: [['periodic', 'dirichlet'], 'periodic'] }, 'invalid-argument', 'both or neither'],
      [{ ...good, initial: [1, 2] }, 'invalid-medium', '2 values'],
      [{ ...good, timeStep: 0.01 }, 'unstable', 'Give 0.00471'],
      [{ ...good, referenceFrequency: 5 }, 'invalid-argument', 'does nothing'],
      [{ ...good, backend: 'webgpu', precision: 'float64' }, 'invalid-argument', 'float64'],
      [shot((t) => 1 / (t > 0.1 ? 0 : 1)), 'invalid-argument', 'Infinity'],
      [shot([1, 2]), 'invalid-argument', 'interval'],
      [
        { sources: [{ position: [0, 0], kind: 'force', signal: ricker(5) }], time: 1 },
        'invalid-argument',
        'direction',
      ],
    ])
      await expectRejection(propagate(medium, options), code, ...parts);
    await expectRejection(
      propagate(isotropic({ grid, velocity: 1500, topography: 25 }), good),
      'unsupported',
      'topography',
    );
    await expectRejection(
      propagate(isotropic({ grid, velocity: 1500, nonlinearity: 5 }), good),
      'invalid-medium',
      'density',
    );
    await expectRejection(
      propagate(
        isotropic({ grid, velocity: (x) => 1500 + x, absorption: { decibels: 1, exponent: 2.9 } }),
        good,
      ),
      'unstable',
      'dispersion: false',
    );
    expectRefusal(
      () => isotropic({ grid, velocity: 1, absorption: { decibels: -1, exponent: 1 } }),
      'invalid-medium',
      'absorption',
    );
  });

  it('is the only job for a line', () => {
    const string = isotropic({ grid: line(9), velocity: 1 });
    for (const job of [firstArrivals, traceRays])
      expectRefusal(() => job(string, { source: [0] }), 'unsupported', 'only waves');
  });

  it('reports progress, and can be cancelled', async () => {
    const [controller, seen] = [new AbortController(), []];
    setTimeout(() => controller.abort(), 30);
    await expectRejection(
      propagate(medium, {
        ...shot(ricker(15)),
        time: 200,
        signal: controller.signal,
        onProgress: (progress) => seen.push(progress),
      }),
      'cancelled',
    );
    expect(seen[0]).to.deep.equal({ done: 0, total: 100000 });
  });
});
