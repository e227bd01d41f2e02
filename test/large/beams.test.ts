import { spawnSync } from 'node:child_process';
import { expect } from 'chai';
import { anisotropic, Grid, isotropic, layered, ocean, propagate, steadyField, sumBeams } from 'raybeam';
import { propagateElastic } from 'raybeam/beams';
import {
  byModes,
  extrapolated,
  joined,
  lensCase,
  packetOn,
  SOLID_SPEEDS,
  solidPacketOn,
  unitBox,
} from '../support/beams.js';
import { below, sameBytes } from '../support/checks.js';
import { add, asParts, cis, H, line, mul, onNodes, sizeOf } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('beams in a fluid', () => {
  it('converge through the focus of a lens, at least as the root of the wavelength', async () => {
    const errors = { paper: [], corrected: [] };
    // The last case's truth costs ten times all the others.
    for (const cycles of [20, 40, 80, ...(process.env.FIGURES ? [160] : [])]) {
      const { medium, options } = lensCase(cycles);
      const step = 0.65 / Math.round((0.65 * cycles * (cycles / 24) ** 0.25) / 0.03);
      const truth = (
        await extrapolated(
          (timeStep) => propagate(medium, { ...options, timeStep, referenceVelocity: 0.9 }),
          step,
        )
      ).pressure;
      const errorOf = async (more) =>
        relativeError((await propagate(medium, { ...options, method: 'beams', ...more })).pressure, truth);
      errors.paper.push(await errorOf({ correct: false }));
      errors.corrected.push(await errorOf({}));
      below(`lens at ${cycles}, paper`, errors.paper.at(-1), 2 / Math.sqrt(cycles));
      below(`lens at ${cycles}, corrected`, errors.corrected.at(-1), errors.paper.at(-1) / 3);
    }
    const offsets = errors.paper.map((_, nth, { length }) => nth - (length - 1) / 2);
    const orderOf = (list) =>
      offsets.reduce((total, offset, nth) => total - offset * Math.log2(list[nth]), 0) /
      Math.hypot(...offsets) ** 2;
    below('lens, order of the paper, negated', -orderOf(errors.paper), -0.45);
    below('lens, order corrected, negated', -orderOf(errors.corrected), -0.45);
  });

  it('stay narrow by either reinitialisation where the medium stretches them', async () => {
    const grid = line(4097, 1 / 1024);
    const medium = isotropic({
      grid,
      velocity: (z) => 1 - 0.9 * Math.cos((Math.PI * z) / 4) ** 2 * Math.exp(-z * z),
    });
    const options = {
      initial: (z) => Math.cos(600 * z) * Math.exp(-(((z - 0.3) / 0.03) ** 2)),
      time: 3.2,
      boundary: 'neumann',
    };
    const truth = (await extrapolated((timeStep) => propagate(medium, { ...options, timeStep }), 2.5e-4))
      .pressure;
    const errorOf = async (reinitialise) =>
      relativeError(
        (await propagate(medium, { ...options, method: 'beams', scale: 1, correct: false, reinitialise }))
          .pressure,
        truth,
      );
    const plain = await errorOf('none');
    below('stretched, none, negated', -plain, -0.1);
    below('stretched, field', await errorOf('field'), 0.7 * plain);
    below('stretched, split', await errorOf('split'), 0.95 * plain);
    below('stretched, sharpen', await errorOf('sharpen'), 1.5 * plain);
  });

  it('follow density, loss and a free surface as PSTD does, with the same bytes on any threads', async () => {
    const grid = new Grid({ shape: [257, 193], spacing: 1 / 256 });
    const medium = isotropic({
      grid,
      velocity: (x, z) => 1 + 0.2 * z + 0.05 * x,
      density: (x, z) => 1 + x * x + z,
      q: 200,
    });
    const options = {
      initial: packetOn(grid, [20, 36], 5),
      time: 0.75,
      boundary: ['absorbing', ['dirichlet', 'absorbing']],
      receivers: [
        [0.3, 0.1],
        [0.57, 0.7],
      ],
      referenceFrequency: 40,
    };
    const truth = await extrapolated((timeStep) => propagate(medium, { ...options, timeStep }), 7.5e-4);
    const [one, three] = [
      await propagate(medium, { ...options, method: 'beams', timeStep: 7.5e-4, threads: 1 }),
      await propagate(medium, { ...options, method: 'beams', timeStep: 7.5e-4, threads: 3 }),
    ];
    below('lossy, field', relativeError(one.pressure, truth.pressure), 0.03);
    for (const [nth, trace] of one.traces.entries())
      below('lossy, trace', relativeError(trace, truth.traces[nth]), 0.03);
    expect(sameBytes(one.pressure, three.pressure) && sameBytes(one.traces[0], three.traces[0])).to.equal(
      true,
    );
  });

  it('narrow for a density or a loss that varies where the speed does not', async () => {
    const grid = unitBox(192, 2);
    const blob = (x, z) => Math.exp(-((x - 0.7) ** 2 + (z - 0.55) ** 2) / 0.12 ** 2);
    const options = { initial: packetOn(grid, [48, 0], 5), time: 0.3, boundary: 'periodic' };
    for (const more of [
      { density: (x, z) => 1 + blob(x, z) },
      { absorption: { coefficient: (x, z) => 0.02 * blob(x, z), exponent: 1, dispersion: false } },
    ]) {
      const medium = isotropic({ grid, velocity: 1, ...more });
      const truth = await propagate(medium, { ...options, timeStep: 2e-4 });
      below(
        `by ${Object.keys(more)}`,
        relativeError((await propagate(medium, { ...options, method: 'beams' })).pressure, truth.pressure),
        0.03,
      );
    }
  });

  it('run in 3-D', async () => {
    const grid = unitBox(48, 3);
    const medium = isotropic({
      grid,
      velocity: (x, y, z) => 1 + 0.05 * Math.sin(2 * Math.PI * z) * Math.cos(2 * Math.PI * (x - y)),
    });
    const initial = onNodes(
      grid,
      (x, y, z) =>
        Math.cos(2 * Math.PI * (9 * x + 5 * z)) *
        Math.exp(-60 * ((x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2)),
    );
    const options = { initial, time: 0.3, boundary: 'periodic', receivers: [[0.7, 0.51, 0.6]] };
    const truth = await extrapolated((timeStep) => propagate(medium, { ...options, timeStep }), 0.005);
    const { pressure, traces } = await propagate(medium, {
      ...options,
      method: 'beams',
      timeStep: 0.005,
      tolerance: 0.01,
    });
    below('3-D, field', relativeError(pressure, truth.pressure), 0.04);
    below('3-D, trace', relativeError(traces[0], truth.traces[0]), 0.04);
  });
});

describe('elastic beams', () => {
  const speeds = SOLID_SPEEDS;
  const solidOn = (grid) => anisotropic({ grid, velocity: speeds[0], vs: speeds[1] });

  for (const [power, error] of [...[0.233, 0.22, 0.143, 0.104, 0.153, 0.1].entries()].filter(
    ([own]) => process.env.FIGURES || own % 3 === 0,
  ))
    it(`B5: split the data (8.8) into P and S at η = 1.5^${power}`, async () => {
      const grid = unitBox(128, 3, 0.5);
      const part = solidPacketOn(grid, 1.5 ** power);
      const displacement = [part, part, new Float64Array(grid.size)];
      const found = await propagateElastic(solidOn(grid), {
        displacement,
        time: 0.14,
        boundary: 'periodic',
        reinitialise: 'none',
        tolerance: 0.01,
      });
      below(
        `B5, ${power}`,
        relativeError(
          joined(found.displacement),
          joined(byModes(grid, displacement, speeds, (omega) => Math.cos(0.14 * omega))),
        ),
        1.2 * error,
      );
    });

  it('B5: stay under 2 GB at 128³ (heavy)', () => {
    const script = `
      import { anisotropic, Grid } from 'raybeam';
      import { propagateElastic } from 'raybeam/beams';
      const grid = new Grid({ shape: [128, 128, 128], spacing: 1 / 256 });
      const part = (x, y, z) => Math.sin(191 * (2 * x + y)) * Math.exp(-414.5 * ((x - 0.25) ** 2 + (y - 0.15) ** 2 + (z - 0.25) ** 2));
      await propagateElastic(anisotropic({ grid, velocity: 5 ** 0.5, vs: 2 ** 0.5 }), { displacement: [part, part, 0], time: 0.14, boundary: 'periodic', threads: 2 });
      console.log(process.resourceUsage().maxRSS / 1e6);`;
    const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
      encoding: 'utf8',
    });
    below(`B5, gigabytes${stderr}`, Number.parseFloat(stdout), 2);
  });

  it('send the branches of a velocity the right ways, and give traces that match the field', async () => {
    const grid = unitBox(80, 3, 0.5);
    const part = solidPacketOn(grid, 5);
    const velocity = [part, new Float64Array(grid.size), part];
    const node = (60 * 80 + 34) * 80 + 41;
    const found = await propagateElastic(solidOn(grid), {
      velocity,
      time: 0.1,
      snapshots: [0.07],
      boundary: 'periodic',
      receivers: [grid.position(node)],
      tolerance: 0.01,
    });
    below(
      'from a velocity',
      relativeError(
        joined(found.displacement),
        joined(byModes(grid, velocity, speeds, (omega) => (omega ? Math.sin(0.1 * omega) / omega : 0.1))),
      ),
      0.15,
    );
    for (const { time, displacement } of [found, ...found.snapshots])
      below(
        'trace against field',
        relativeError(
          found.traces[0].map((trace) => trace[Math.round(time / found.timeStep)]),
          displacement.map((values) => values[node]),
        ),
        0.02,
      );
  });

  it('convert at a clamped wall as plane waves do (heavy)', async () => {
    const grid = new Grid({ shape: [81, 96, 48], spacing: 1 / 192 });
    const [k0, centre, width, time] = [[-190, 110, 0], [0.15, 0.1, 0.125], 0.035, 0.185];
    const [vp, vs] = speeds;
    // A P packet of one branch, as a sum of plane waves, and each of those after the wall x = 0.
    const modes = [];
    for (let i = -9; i <= 9; i++)
      for (let j = -9; j <= 9; j++)
        for (let l = -4; l <= 4; l++) {
          const k = [k0[0] + 11 * i, (2 * Math.PI * (9 + j)) / 0.5, (2 * Math.PI * l) / 0.25];
          const weight = cis(
            -k.reduce((total, part, axis) => total + part * centre[axis], 0),
            Math.exp(-((width * Math.hypot(...k.map((part, axis) => part - k0[axis]))) ** 2) / 2),
          );
          if (sizeOf(weight) > 2e-3)
            modes.push({ k, weight, size: Math.hypot(...k), along: Math.hypot(k[1], k[2]) });
        }
    const fieldOf = (wavesOf) => {
      const parts = [0, 1, 2].map(() => new Float64Array(grid.size));
      for (const { k, weight, direction } of modes.flatMap(wavesOf)) {
        const [xs, ys, zs] = grid.shape.map((count, axis) =>
          Array.from({ length: count }, (_, node) => cis((k[axis] * node) / 192)),
        );
        for (let [i, node] = [0, 0]; i < xs.length; i++)
          for (const y of ys) {
            const { re, im } = mul(mul(weight, xs[i]), y);
            for (let l = 0; l < zs.length; l++, node++) {
              const value = re * zs[l].re - im * zs[l].im;
              for (let axis = 0; axis < 3; axis++) parts[axis][node] += value * direction[axis];
            }
          }
      }
      return parts;
    };
    const incoming = (factorOf) =>
      fieldOf(({ k, weight, size }) => [
        { k, weight: mul(weight, factorOf(vp * size)), direction: k.map((part) => part / size) },
      ]);
    const truth = fieldOf(({ k, weight, size, along }) => {
      const [theta, phi] = [along / size, (vs * along) / (vp * size)].map(Math.asin);
      const tangent = [0, k[1] / along || 0, k[2] / along || 0];
      const later = (coefficient) => mul(weight, cis(-vp * size * time, coefficient / Math.cos(theta - phi)));
      return [
        {
          k: k.with(0, -k[0]),
          weight: later(Math.cos(theta + phi)),
          direction: k.with(0, -k[0]).map((part) => part / size),
        },
        {
          k: k.with(0, ((vp * size) / vs) * Math.cos(phi)),
          weight: later(-Math.sin(2 * theta)),
          direction: tangent.map((part) => part * Math.cos(phi)).with(0, -Math.sin(phi)),
        },
      ];
    });
    const found = await propagateElastic(solidOn(grid), {
      displacement: incoming(() => cis(0)),
      velocity: incoming((omega) => cis(-Math.PI / 2, omega)),
      time,
      scale: 1,
      boundary: [['dirichlet', 'absorbing'], 'periodic', 'periodic'],
      tolerance: 0.02,
    });
    below('clamped wall', relativeError(joined(found.displacement), joined(truth)), 0.2);
  });
});

describe('the beams of a point source', () => {
  const hankel = (kr) => mul(cis(Math.PI / 2, 0.25), H(0, kr));

  it('are finite at the foci of the cosh waveguide, and agree with the Born series there', async () => {
    const grid = new Grid({ shape: [1441, 401], spacing: 5, origin: [-300, -1000] });
    const medium = isotropic({ grid, velocity: (_, z) => 1500 * Math.cosh(z / 1000) });
    const receivers = [1, 2].flatMap((nth) => [-30, 0, 10, 40].map((z) => [nth * 1000 * Math.PI, z]));
    // Steeper rays leave the grid, and so are absent from both.
    const beams = await sumBeams(medium, { source: [0, 0], frequency: 60, receivers });
    const born = await steadyField(medium, {
      frequency: 60,
      sources: [{ position: [0, 0] }],
      tolerance: 1e-4,
    });
    below('cosh foci', relativeError(beams.pressure, asParts(receivers.map(born.at))), 0.05);
    expect(sizeOf({ re: beams.pressure.re[1], im: beams.pressure.im[1] })).to.be.within(0.05, 0.25);
  });

  it('give the images of a sea with a rigid floor, up to both walls', async () => {
    const medium = ocean({
      grid: new Grid({ shape: [5, 5], spacing: [150, 25] }),
      velocity: 1500,
      bottom: { beyond: 'rigid' },
      sourceShape: 'line',
      q: 100,
    });
    const receivers = [0, 3, 41, 97, 100].map((z) => [500, z]);
    const { pressure } = await sumBeams(medium, {
      source: [0, 30],
      frequency: 300,
      receivers,
      bounces: 40,
      weakest: 0,
    });
    const k = 0.4 * Math.PI;
    const truths = receivers.map(([x, z]) =>
      Array.from({ length: 41 }, (_, nth) => nth - 20)
        .flatMap((n) => [1, -1].map((sign) => [Math.hypot(x, z - sign * 30 - 200 * n), sign * (-1) ** n]))
        .map(([r, sign]) => mul(hankel(k * r), cis(0, sign * Math.exp((-k * r) / 200))))
        .reduce(add),
    );
    below('images', relativeError(pressure, asParts(truths)), 0.01);
  });

  it('cross an interface as the Born series does', async () => {
    const grid = new Grid({ shape: [361, 481], spacing: 1 / 12, origin: [-15, -20] });
    const medium = layered({
      grid,
      layers: [{ velocity: 1.3 }, { velocity: 1 }],
      interfaces: [{ depth: 0 }],
    });
    const receivers = [
      [5, -3],
      [-8, -1],
      [0, 1],
      [7, 12],
      [-10, 6],
    ];
    const { pressure } = await sumBeams(medium, { source: [0, -15], frequency: 1, receivers });
    const born = await steadyField(medium, {
      frequency: 1,
      sources: [{ position: [0, -15] }],
      tolerance: 1e-4,
    });
    below('interface', relativeError(pressure, asParts(receivers.map(born.at))), 0.02);
  });
});
