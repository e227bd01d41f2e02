import { expect } from 'chai';
import { Grid, isotropic, propagate, ricker, steadyField, toneBurst } from 'raybeam';
import { disc } from 'raybeam/waves';
import { extrapolated, joined, minus, unitBox, withCylinder } from '../support/beams.js';
import { below } from '../support/checks.js';
import { add, asParts, cis, cylinderEcho, H, mul, onNodes, sampled } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

describe('the hybrid in space', () => {
  // Lengths are wavelengths, and times periods.
  const [radius, ratio, distance] = [1.5, 1.3, 100];
  const box = { from: [-2, -2], to: [2, 2] };
  const receivers = [
    [14, 0],
    [10, 10],
    [0, 13],
    [-11, 6],
    [3, 2],
  ];
  const gridOf = (nodes) =>
    new Grid({ shape: [120 * nodes + 1, 36 * nodes + 1], spacing: 1 / nodes, origin: [-104, -18] });
  const [signal, source] = [toneBurst(1, 6), [-distance, 0]];
  const pulse = { sources: [{ position: source, signal }], receivers, time: 124 };
  const echoAt = (frequency, point) =>
    cylinderEcho(
      radius,
      2 * Math.PI * frequency,
      2 * Math.PI * frequency * Math.sqrt(ratio),
      distance,
      point,
    );
  const directAt = (frequency, [x, z]) =>
    mul(cis(Math.PI / 2, 0.25), H(0, 2 * Math.PI * frequency * Math.hypot(x + distance, z)));

  /** The trace of a field that is known at each frequency. */
  function synthesised(fieldAt, steps, timeStep) {
    const terms = Array.from({ length: 300 }, (_, nth) => {
      const frequency = 0.25 + 0.005 * nth;
      const spectrum = Array.from({ length: 200 }, (_, at) =>
        cis(2 * Math.PI * frequency * at * 0.05, 0.05 * signal(at * 0.05)),
      ).reduce(add);
      return { frequency, value: mul(spectrum, fieldAt(frequency)) };
    });
    return sampled(steps, timeStep, (time) =>
      terms.reduce(
        (total, { frequency, value }) => total + 0.01 * mul(value, cis(-2 * Math.PI * frequency * time)).re,
        0,
      ),
    );
  }

  it('gives the series for a pulse on a cylinder 100 wavelengths from the source', async () => {
    const { traces, steps, timeStep, coupling, notes } = await propagate(
      withCylinder(gridOf(10), () => 1, radius, ratio),
      { ...pulse, method: 'hybrid', box },
    );
    const [direct, echo] = [directAt, echoAt].map((rule) =>
      joined(receivers.map((point) => synthesised((frequency) => rule(frequency, point), steps, timeStep))),
    );
    below('cylinder, scattered traces', relativeError(minus(joined(traces), direct), echo), 0.03);
    expect(coupling.boxLegs).to.be.above(1);
    expect(notes).to.deep.equal([]);
  });

  it('gives the series at one frequency, near the box and far from it', async () => {
    const grid = gridOf(12);
    const field = await steadyField(
      withCylinder(grid, () => 1, radius, ratio),
      { method: 'hybrid', frequency: 1, sources: [{ position: source }], receivers, box },
    );
    const nodes = Array.from({ length: 200 }, (_, nth) => grid.size - 1 - 2801 * nth).filter(
      (node) => Math.hypot(...grid.position(node)) > 2,
    );
    const points = [...receivers, ...nodes.map((node) => grid.position(node))];
    const direct = asParts(points.map((point) => directAt(1, point)));
    const [re, im] = ['re', 'im'].map((part) =>
      minus([...field.atReceivers[part], ...nodes.map((node) => field.pressure[part][node])], direct[part]),
    );
    below(
      'cylinder, scattered field',
      relativeError({ re, im }, asParts(points.map((point) => echoAt(1, point)))),
      0.03,
    );
    expect(field.at(receivers[1]).re).to.be.closeTo(field.atReceivers.re[1], 1e-6);
  });

  it('agrees with PSTD on the whole of a gradient, in which an empty box scatters nothing (heavy)', async () => {
    const [grid, background] = [gridOf(5), (x, z) => 1 + 0.001 * z + 0.0005 * x];
    const [medium, empty] = [ratio, 1].map((own) => withCylinder(grid, background, radius, own));
    const options = { ...pulse, timeStep: 0.04, time: 128, snapshots: [116] };
    const truth = await extrapolated(
      (timeStep) => propagate(medium, { ...options, timeStep, snapshots: [] }),
      0.04,
    );
    const [full, hollow] = [
      await propagate(medium, { ...options, method: 'hybrid', box }),
      await propagate(empty, { ...options, method: 'hybrid', box }),
    ];
    const alone = await propagate(empty, { ...options, method: 'beams', tolerance: 1e-3 });
    below('gradient, traces', relativeError(joined(full.traces), joined(truth.traces)), 0.05);
    below(
      'gradient, scattered traces',
      relativeError(
        minus(joined(full.traces), joined(alone.traces)),
        minus(joined(truth.traces), joined(alone.traces)),
      ),
      0.05,
    );
    below('empty box, traces', relativeError(joined(hollow.traces), joined(alone.traces)), 0.01);
    below('empty box, field', relativeError(hollow.snapshots[0].pressure, alone.snapshots[0].pressure), 0.01);
    expect(hollow.coupling.boxLegs).to.be.above(1);
  });

  it('agrees with the Born series for a sphere in a gradient (heavy)', async () => {
    const grid = new Grid({ shape: [121, 49, 49], spacing: 0.25, origin: [-18, -6, -6] });
    const [medium, empty] = [0.2, 0].map((dip) =>
      isotropic({
        grid,
        velocity: (x, y, z) =>
          (1 + 0.004 * z) * (1 - dip * Math.max(0, 1 - ((x * x + y * y + z * z) / 1.5) ** 2) ** 2),
      }),
    );
    const [options, points] = [
      { frequency: 1, sources: [{ position: [-16, 0, 1] }] },
      [
        [11, 0, 0],
        [10, 3, -3],
        [9, -4, 2],
        [2, 1, 0],
      ],
    ];
    const scattered = async (fieldOf) => {
      const [whole, direct] = [await fieldOf(medium), await fieldOf(empty)];
      return { re: minus(whole.re, direct.re), im: minus(whole.im, direct.im) };
    };
    const found = await scattered(
      async (own) =>
        (
          await steadyField(own, {
            ...options,
            method: 'hybrid',
            receivers: points,
            box: { from: [-2, -2, -2], to: [2, 2, 2] },
          })
        ).atReceivers,
    );
    below(
      'sphere',
      relativeError(
        found,
        await scattered(async (own) =>
          asParts(points.map((await steadyField(own, { ...options, tolerance: 1e-4 })).at)),
        ),
      ),
      0.03,
    );
  });

  it('takes a dense scatterer on a wall', async () => {
    const grid = new Grid({ shape: [241, 121], spacing: 0.2 });
    const medium = isotropic({
      grid,
      velocity: 1,
      density: (x, z) => 1 + 2 * Math.exp(-((((x - 30) ** 2 + (z - 1) ** 2) / 2) ** 2)),
    });
    const options = {
      sources: [{ position: [8, 9], signal: toneBurst(1, 5) }],
      time: 40,
      boundary: ['absorbing', ['neumann', 'absorbing']],
      timeStep: 0.025,
    };
    const { pressure } = await propagate(medium, {
      ...options,
      method: 'hybrid',
      box: { from: [26, 0], to: [34, 5] },
    });
    below('dense scatterer', relativeError(pressure, (await propagate(medium, options)).pressure), 0.02);
  });
});

describe('the hybrid in frequency', () => {
  it('mends the long waves of a blob, which beams alone get wrong', async () => {
    const grid = unitBox(256, 2);
    const medium = isotropic({
      grid,
      velocity: (x, z) => 1 + 0.15 * Math.sin(2 * Math.PI * x) * Math.cos(2 * Math.PI * z),
    });
    const initial = onNodes(
      grid,
      (x, z) =>
        Math.exp(-((x - 0.4) ** 2 + (z - 0.5) ** 2) / 0.012 ** 2) +
        0.1 * Math.exp(-((x - 0.6) ** 2 + (z - 0.4) ** 2) / 0.1 ** 2),
    );
    const options = { initial, time: 0.4, boundary: 'periodic', receivers: [[0.7, 0.65]] };
    const truth = await extrapolated((timeStep) => propagate(medium, { ...options, timeStep }), 0.001);
    const [beams, hybrid] = [
      await propagate(medium, { ...options, method: 'beams', timeStep: 0.001 }),
      await propagate(medium, { ...options, method: 'hybrid', timeStep: 0.001 }),
    ];
    below('blob, beams, negated', -relativeError(beams.pressure, truth.pressure), -0.04);
    below('blob, hybrid', relativeError(hybrid.pressure, truth.pressure), 0.035);
    below('blob, hybrid trace', relativeError(hybrid.traces[0], truth.traces[0]), 0.035);
    expect(beams.notes.join()).to.include('too long for beams');
    expect(hybrid.coupling.lowEnergy).to.be.above(0.3);
  });

  for (const shape of [[401], [161, 161]])
    it(`keeps the mean of a signal in ${shape.length}-D, of which beams alone warn`, async () => {
      const medium = isotropic({ grid: new Grid({ shape, spacing: 0.2 }), velocity: 1, density: 3 });
      const sources = [
        { position: shape.map(() => 14), signal: (time) => Math.exp(-(((time - 2) / 0.4) ** 2)) },
      ];
      const options = { sources, time: 30, receivers: [shape.map(() => 24)] };
      const [truth, found] = [
        await propagate(medium, options),
        await propagate(medium, { ...options, method: 'hybrid' }),
      ];
      below('mean, field', relativeError(found.pressure, truth.pressure), 0.03);
      below('mean, trace', relativeError(found.traces[0], truth.traces[0]), 0.02);
      expect((await propagate(medium, { ...options, method: 'beams' })).notes.join()).to.include(
        'mean changes with time',
      );
    });

  it('takes every kind of source, a long signal, and a surface as a receiver', async () => {
    const grid = new Grid({ shape: [161, 161], spacing: 0.2 });
    const medium = isotropic({ grid, velocity: (_, z) => 1 + 0.004 * z, density: 2 });
    const surface = disc({ centre: [10, 20], normal: [1, 0], radius: 2, spacing: 0.1 });
    const sources = [
      { position: [16.1, 8], signal: (time) => 5 * Math.sin(5 * time) * Math.tanh((time / 4) ** 3) },
      { position: [22, 22.05], signal: ricker(0.7, 9), kind: 'force', direction: [1, 1] },
      {
        distribution: (x, z) => Math.exp(-10 * ((x - 8) ** 2 + (z - 8) ** 2)),
        signal: ricker(0.7),
        kind: 'mass',
      },
      { surface, velocity: (time) => 0.2 * toneBurst(0.8, 4)(time) },
    ];
    const options = {
      sources,
      time: 36,
      timeStep: 0.02,
      receivers: [[25, 10], disc({ centre: [20, 27], normal: [0, 1], radius: 0.3, spacing: 0.1 })],
      snapshots: [15],
    };
    const [truth, found] = [
      await propagate(medium, options),
      await propagate(medium, { ...options, method: 'hybrid' }),
    ];
    below('sources, field', relativeError(found.pressure, truth.pressure), 0.03);
    below('sources, snapshot', relativeError(found.snapshots[0].pressure, truth.snapshots[0].pressure), 0.03);
    for (const [nth, trace] of found.traces.entries())
      below('sources, trace', relativeError(trace, truth.traces[nth]), 0.03);
  });
});
