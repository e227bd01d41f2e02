import { expect } from 'chai';
import { Grid, isotropic, propagate } from 'raybeam';
import { below, expectRejection } from '../../support/checks.js';
import { harmonicOf, largest, line, sizeOf } from '../../support/wave-truths.js';
import { noise } from '../../support/waves.js';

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
