import { expect } from 'chai';
import { anisotropic, Grid, isotropic, ocean, propagate, steadyField, sumBeams } from 'raybeam';
import { propagateElastic } from 'raybeam/beams';
import { filtered, packetOn, unitBox } from '../../support/beams.js';
import { below, expectRejection } from '../../support/checks.js';
import { asParts, cis, H, line, mul, onNodes, sampled } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

describe('beams in time (slow)', () => {
  const alone = { method: 'beams', threads: 1 };
  const periodic = { ...alone, boundary: 'periodic', time: 0.25 };

  it('B4: send the two branches of a velocity the right ways', async () => {
    const grid = unitBox(256, 2);
    const potential = packetOn(grid, [32, 16], 6);
    // For v = ∇φ, the pressure's rate is −ρc²∇²φ.
    const velocity = [0, 1].map((axis) =>
      onNodes(grid, (x, z) => {
        const [y, phase] = [[x - 0.5, z - 0.5], 2 * Math.PI * (32 * (x - 0.5) + 16 * (z - 0.5))];
        return (
          (-2 * Math.PI * [32, 16][axis] * Math.sin(phase) - 72 * Math.PI ** 2 * y[axis] * Math.cos(phase)) *
          Math.exp(-36 * Math.PI ** 2 * (y[0] ** 2 + y[1] ** 2))
        );
      }),
    );
    const { pressure } = await propagate(isotropic({ grid, velocity: 1, density: 3 }), {
      ...periodic,
      initial: { velocity },
      correct: false,
    });
    below(
      'B4, from a velocity',
      relativeError(
        pressure,
        filtered(grid, potential, (k) => 3 * k * Math.sin(k / 4)),
      ),
      1.5 * 5.4e-3,
    );
  });

  it('B7: reflect in a Dirichlet box as on its odd extension', async () => {
    const [grid, doubled] = [new Grid({ shape: [257, 257], spacing: 1 / 256 }), unitBox(512, 2, 2)];
    const initial = packetOn(grid, [32, 16], 6);
    const odd = sampled(doubled.size, 1, (node) => {
      const [i, j] = [node >> 9, node & 511];
      return (i > 256 === j > 256 ? 1 : -1) * initial[Math.min(i, 512 - i) * 257 + Math.min(j, 512 - j)];
    });
    const whole = filtered(doubled, odd, (k) => Math.cos(0.7 * k));
    const { pressure, beams } = await propagate(isotropic({ grid, velocity: 1 }), {
      ...alone,
      initial,
      time: 0.7,
      boundary: 'dirichlet',
      reinitialise: 'none',
    });
    below(
      'B7',
      relativeError(
        pressure,
        initial.map((_, node) => whole[Math.floor(node / 257) * 512 + (node % 257)]),
      ),
      0.03,
    );
    expect(beams).to.include({ transforms: 1, reinitialise: 'none' });
    expect(beams.droppedEnergy).to.be.within(1e-6, 9e-6);
  });

  for (const unit of [1e-4, 1e3])
    it(`give d'Alembert's traces and snapshots on a line between two kinds of wall, with cells of ${unit}`, async () => {
      const pulse = (cells) => Math.cos(cells) * Math.exp(-(((cells - 120) / 15) ** 2));
      const images = (cells) => pulse(cells) - pulse(-cells) + pulse(800 - cells) - pulse(800 + cells);
      const truth = (cells, time) => (images(cells - time) + images(cells + time)) / 2;
      const [medium, tick] = [isotropic({ grid: line(401, unit), velocity: 1500 }), unit / 1500];
      const boundary = [['dirichlet', 'neumann']];
      const waves = await propagate(medium, {
        ...alone,
        boundary,
        initial: (z) => pulse(z / unit),
        receivers: [[7.3 * unit], [400 * unit]],
        steps: 741,
        timeStep: tick / 2,
        snapshots: [0, 115 * tick],
      });
      for (const [nth, cells] of [7.3, 400].entries())
        below(
          'trace',
          relativeError(
            waves.traces[nth],
            sampled(741, 0.5, (time) => truth(cells, time)),
          ),
          4e-3,
        );
      for (const { time, pressure } of [waves, ...waves.snapshots])
        below(
          'snapshot',
          relativeError(
            pressure,
            sampled(401, 1, (cells) => truth(cells, time / tick)),
          ),
          4e-3,
        );
    });

  it('keep the height of a plane wave, whose packets are all alike', async () => {
    const wave = (...point) => Math.cos(16 * Math.PI * point.at(-1));
    for (const grid of [unitBox(32, 1), unitBox(32, 2)]) {
      const { pressure } = await propagate(isotropic({ grid, velocity: 1 }), { ...periodic, initial: wave });
      below('plane wave', relativeError(pressure, onNodes(grid, wave)), 3e-3);
    }
    const grid = unitBox(32, 3);
    const options = {
      displacement: [wave, 0, 0],
      boundary: 'periodic',
      scale: 4,
      steps: 2,
      timeStep: 1e-6,
      threads: 1,
    };
    const { displacement } = await propagateElastic(anisotropic({ grid, velocity: 2, vs: 1 }), options);
    below('plane S wave', relativeError(displacement[0], onNodes(grid, wave)), 5e-3);
  });

  it('say what they do badly, and what would help', async () => {
    const grid = unitBox(48, 2);
    const blob = (x, z) => Math.exp(-((x - 0.5) ** 2 + (z - 0.5) ** 2) / 0.02);
    const notesOf = async (velocity, more) =>
      (
        await propagate(isotropic({ grid, velocity }), {
          ...alone,
          initial: packetOn(grid, [10, 0], 3),
          time: 0.01,
          tolerance: 0.05,
          ...more,
        })
      ).notes.join();
    const disc = (x, z) => (Math.hypot(x - 0.5, z - 0.5) < 0.1 ? 1.3 : 1);
    expect(await notesOf(1, {})).to.equal('');
    const strip = isotropic({ grid: new Grid({ shape: [41, 5], spacing: 1 }), velocity: 1 });
    expect(
      (await propagate(strip, { ...alone, initial: (x) => Math.cos(x), time: 1 })).notes.join(),
    ).to.include('Along z the model has 5 nodes');
    expect(await notesOf(1, { initial: blob, correct: false })).to.match(
      /\d+% of the energy is in waves too long for beams.*"hybrid"/,
    );
    expect(await notesOf(disc, {})).to.match(/too rough for beams.*jump.*--smooth.*--box/);
    expect(await notesOf((x) => 1 + 0.1 * Math.sin(30 * x), {})).to.match(
      /too rough for beams at this frequency.*--smooth/,
    );
    expect(await notesOf(disc, { method: 'hybrid', box: { from: [0.3, 0.3], to: [0.55, 0.7] } })).to.match(
      /The box cuts a scatterer.*Widen the box/,
    );
  });

  it('refuse what they cannot do, before the work', async () => {
    const grid = unitBox(16, 2);
    const [medium, base] = [isotropic({ grid, velocity: 1 }), { ...alone, initial: 1, time: 1 }];
    const whole = { from: [0, 0], to: grid.end };
    for (const [more, code, part] of [
      [{ initial: undefined }, 'invalid-argument', 'Nothing would move'],
      [{ backend: 'webgpu' }, 'unknown-option', 'backend'],
      [{ box: whole }, 'unknown-option', 'box'],
      [{ method: 'hybrid', box: whole }, 'invalid-argument', 'whole model'],
      [{ method: 'hybrid', box: { from: [0, 0], to: [2, 0.5] } }, 'outside-grid', "box's corner"],
      [{ method: 'hybrid', crossover: 100 }, 'invalid-argument', 'crossover'],
      [{ reinitialise: 'split', interval: 0.1 }, 'invalid-argument', 'interval'],
      [{ reinitialise: 'none', correct: true }, 'invalid-argument', 'correct'],
      [{ timeStep: 1 }, 'invalid-argument', 'no longer than'],
      [{ receivers: [[0, 5]] }, 'outside-grid', 'Receiver 0'],
      [{ signal: AbortSignal.abort() }, 'cancelled', 'cancelled'],
    ])
      await expectRejection(propagate(medium, { ...base, ...more }), code, part);
    await expectRejection(
      propagate(isotropic({ grid, velocity: 1, density: 1, nonlinearity: 5 }), base),
      'unsupported',
      'nonlinear',
    );
    const [solid, shaking] = [
      { grid: unitBox(4, 3), velocity: 2, vs: 1 },
      { displacement: [1, 0, 0], time: 1 },
    ];
    await expectRejection(
      propagateElastic(anisotropic({ ...solid, epsilon: 0.1 }), shaking),
      'unsupported',
      'is anisotropic',
    );
    await expectRejection(propagateElastic(medium, shaking), 'unsupported', 'is a fluid');
    await expectRejection(
      propagateElastic(anisotropic(solid), { ...shaking, boundary: 'neumann' }),
      'unsupported',
      'clamped',
    );
    await expectRejection(
      propagateElastic(anisotropic(solid), { ...shaking, displacement: [1] }),
      'invalid-argument',
      '3 axes',
    );
  });
});

describe('the beams of a point source', () => {
  const worstOf = ({ re, im }, truths) =>
    Math.max(
      ...truths.map((truth, nth) => relativeError(asParts([{ re: re[nth], im: im[nth] }]), asParts([truth]))),
    );
  const hankel = (kr) => mul(cis(Math.PI / 2, 0.25), H(0, kr));

  it("give Green's functions of a uniform medium, also along the grid's edge", async () => {
    for (const dimensions of [2, 3]) {
      const medium = isotropic({
        grid: new Grid({ shape: new Array(dimensions).fill(5), spacing: 8 }),
        velocity: 2,
      });
      const at = (x, z) => (dimensions === 2 ? [x, z] : [x, 11, z]);
      const ranges = [10, 17, 30];
      const receivers = [...ranges.map((r) => at(r, 0)), ...ranges.map((r) => at(0.6 * r, 0.8 * r))];
      const { pressure, transmissionLoss, notes } = await sumBeams(medium, {
        source: at(0, 0),
        frequency: 2,
        receivers,
        threads: 1,
      });
      const truths = [...ranges, ...ranges].map((r) =>
        dimensions === 2 ? hankel(2 * Math.PI * r) : cis(2 * Math.PI * r, 1 / (4 * Math.PI * r)),
      );
      below(`Green's function in ${dimensions}-D`, worstOf(pressure, truths), 0.01);
      expect(transmissionLoss[0]).to.be.closeTo(10 * (dimensions - 1), 0.05);
      expect(notes).to.deep.equal([]);
    }
  });

  it('add up as sources of steadyField, with loss, and say where they do not hold', async () => {
    const medium = isotropic({
      grid: new Grid({ shape: [9, 9], spacing: 5 }),
      velocity: 1,
      absorption: { coefficient: 0.005, exponent: 1 },
    });
    const sources = [{ position: [0, 20] }, { position: [3, 5], amplitude: { re: 0, im: 2 } }];
    const field = await steadyField(medium, {
      method: 'beams',
      frequency: 1,
      sources,
      receivers: [[30, 25]],
      threads: 1,
    });
    const [a, b] = [Math.hypot(30, 5), Math.hypot(27, 20)].map((r) =>
      mul(hankel(2 * Math.PI * r), cis(0, Math.exp(-0.01 * Math.PI * r))),
    );
    const truth = { re: a.re - 2 * b.im, im: a.im + 2 * b.re };
    for (const found of [
      field.atReceivers,
      asParts([field.at([30, 25])]),
      { re: [field.pressure.re[59]], im: [field.pressure.im[59]] },
    ])
      below('two sources', worstOf(found, [truth]), 0.01);
    expect(field.notes.join()).to.include('Source 0: 1 of the points are within 3 wavelengths');
  });

  it('warn of a medium that bends within a wavelength, and of a shallow sea', async () => {
    const [grid, options] = [unitBox(48, 2), { source: [0.5, 0.5], frequency: 6, receivers: [], count: 9 }];
    const rippled = isotropic({ grid, velocity: (x) => 1 + 0.1 * Math.sin(20 * x) });
    expect((await sumBeams(rippled, options)).notes.join()).to.match(
      /too rough for beams at this frequency.*--smooth/,
    );
    expect((await sumBeams(ocean({ grid, velocity: 3 }), options)).notes.join()).to.include(
      'wavelengths deep',
    );
  });

  it('refuse a solid, a bad fan, and a hybrid without a box', async () => {
    const grid = unitBox(8, 2);
    const [medium, base] = [isotropic({ grid, velocity: 1 }), { source: [0.5, 0.5], frequency: 2 }];
    await expectRejection(sumBeams(anisotropic({ grid, velocity: 2, vs: 1 }), base), 'unsupported', 'fluid');
    await expectRejection(sumBeams(medium, { ...base, angles: [1, 1] }), 'invalid-argument', 'angles');
    await expectRejection(sumBeams(medium, { ...base, receivers: [[3, 0]] }), 'outside-grid', 'Receiver 0');
    await expectRejection(
      steadyField(medium, { method: 'hybrid', frequency: 2, sources: [{ position: [0, 0] }] }),
      'invalid-argument',
      'needs a box',
    );
    await expectRejection(
      steadyField(medium, { method: 'beams', frequency: 2, sources: [{ distribution: 1 }] }),
      'invalid-argument',
      'distribution',
    );
  });
});
