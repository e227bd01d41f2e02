import { expect } from 'chai';
import { firstArrivals, Grid, isotropic, propagate, ricker, traceRays } from 'raybeam';
import { expectRefusal, expectRejection } from '../../support/checks.js';
import { line } from '../../support/wave-truths.js';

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
