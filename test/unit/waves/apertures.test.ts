import { expect } from 'chai';
import { Grid, isotropic, propagate } from 'raybeam';
import { disc, rectangle, reverseTime, Surface, sphere } from 'raybeam/waves';
import { below, expectRefusal, expectRejection } from '../../support/checks.js';
import { onNodes, pulse, sampled } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

const dot = (a, b) => a.reduce((total, value, axis) => total + value * b[axis], 0);

describe('meshes', () => {
  it('have the areas and the fronts of their shapes', () => {
    const [centre, normal, spacing] = [[1, 2, 3], [0, 0.6, -0.8], 0.1];
    const towards = (point) => (vertex) => point.map((value, axis) => value - vertex[axis]);
    for (const [surface, area, frontAt] of [
      [disc({ centre, normal, radius: 2, spacing }), 4 * Math.PI, () => normal],
      [disc({ centre, radius: 3, focalLength: 5, spacing }), 10 * Math.PI, towards([1, 2, 8])],
      [
        rectangle({
          centre,
          sides: [
            [0, 2, 0],
            [0, 0, 3],
          ],
          spacing,
        }),
        6,
        () => [1, 0, 0],
      ],
      [sphere({ centre, radius: 2, spacing }), 16 * Math.PI, towards(centre)],
      [
        sphere({ centre: [0, 0, 0], radius: 2, spacing, facing: 'outward' }),
        16 * Math.PI,
        (vertex) => vertex,
      ],
      [sphere({ centre: [1, 2], radius: 2, spacing }), 4 * Math.PI, towards([1, 2])],
      [disc({ centre: [1, 2], normal: [-1, 0], radius: 2, spacing }), 4, () => [-1, 0]],
      [disc({ centre: [0, 0], radius: 2, focalLength: 2, spacing }), 2 * Math.PI, towards([0, 2])],
    ]) {
      expect(surface.area / area).to.be.closeTo(1, 1e-3);
      const cosines = surface.vertices.map(
        (vertex, nth) => dot(surface.normals[nth], frontAt(vertex)) / Math.hypot(...frontAt(vertex)),
      );
      expect(Math.min(...cosines)).to.be.above(0.999);
    }
  });

  it('are refused if they are malformed', () => {
    expectRefusal(
      () =>
        new Surface({
          vertices: [
            [0, 0],
            [1, 0],
          ],
          elements: [[0, 2]],
        }),
      'invalid-argument',
      'under 2',
    );
    expectRefusal(
      () => disc({ centre: [0, 0, 0], radius: 2, focalLength: 1, spacing: 1 }),
      'invalid-argument',
      'focalLength',
    );
    expectRefusal(() => disc({ centre: [0, 0, 0], radius: 2, spacing: 1e-6 }), 'too-large', 'spacing');
  });
});

describe('finite apertures in 2-D (slow)', () => {
  const grid = new Grid({ shape: [61, 61], spacing: 1, origin: -30 });
  const medium = isotropic({ grid, velocity: 2, density: 3 });
  const signal = pulse(15, 4.5, 5);

  it('send a plane wave from the middle of a long baffled strip', async () => {
    const surface = disc({ centre: [0, -10.3], radius: 29, spacing: 0.5 });
    for (const [name, height] of [
      ['velocity', 6],
      ['pressure', 1],
    ]) {
      const { traces, steps, timeStep } = await propagate(medium, {
        sources: [{ surface, [name]: signal }],
        receivers: [[0, -2]],
        time: 17,
      });
      below(
        name,
        relativeError(
          traces[0],
          sampled(steps, timeStep, (t) => height * signal(t - 4.15)),
        ),
        3e-3,
      );
    }
  });

  it('record the mean over a surface', async () => {
    const k = (2 * Math.PI * 6) / 61;
    const options = {
      initial: (x) => Math.cos(k * x),
      boundary: 'periodic',
      steps: 1,
      receivers: [disc({ centre: [0, 3.3], radius: 4, spacing: 0.05 })],
    };
    expect((await propagate(medium, options)).traces[0][0]).to.be.closeTo(Math.sin(4 * k) / (4 * k), 1e-4);
  });

  it('send recorded waves back to where they came from', async () => {
    const varied = isotropic({
      grid,
      velocity: (x, z) => 2 + 0.2 * Math.exp(-((x - 5) ** 2 + z ** 2) / 60),
      density: (x, z) => 3 + Math.exp(-(x ** 2 + (z - 6) ** 2) / 40),
    });
    // It has no mean, so it leaves no long tail behind.
    const initial = (x, z) => (x + 4) * Math.exp(-((x + 4) ** 2 + (z - 2) ** 2) / 10);
    const surface = sphere({ centre: [0, 0], radius: 24, spacing: 0.5 });
    const { traces, velocities, timeStep } = await propagate(varied, {
      initial,
      receivers: surface.vertices,
      record: ['velocity'],
      time: 40,
    });
    const velocity = velocities.map(([x, z], nth) =>
      x.map((value, step) => dot([value, z[step]], surface.normals[nth])),
    );
    const inside = (field) => onNodes(grid, (x, z) => (Math.hypot(x, z) < 19 ? field(x, z) : 0));
    for (const [more, limit] of [
      [{ velocity }, 5e-3],
      [{}, 0.05],
    ]) {
      const image = await reverseTime(varied, { surface, pressure: traces, interval: timeStep, ...more });
      below(
        'reversal',
        relativeError(
          inside((x, z) => image.at([x, z])),
          inside(initial),
        ),
        limit,
      );
    }
    await expectRejection(
      reverseTime(varied, { surface, pressure: traces.slice(1), interval: timeStep }),
      'invalid-argument',
      'each vertex',
    );
  });
});
