// The 3-D cases of finite apertures.
import { Grid, isotropic, propagate } from 'raybeam';
import { disc, sphere } from 'raybeam/waves';
import { axialPulse, discDrive as signal } from '../../dist/compare/cases/waves/pistons.js';
import { below } from '../support/checks.js';
import { onNodes, sampled } from '../support/wave-truths.js';
import { relativeError } from '../support/waves.js';

const [velocity, density, spacing, timeStep] = [1540, 1000, 4e-4, 4e-8];

describe('finite apertures in 3-D', () => {
  it("give a disc's axial wave in a rigid and a soft baffle, A1", async () => {
    const medium = isotropic({
      grid: new Grid({ shape: [49, 49, 33], spacing, origin: [-0.0096, -0.0096, -0.0016] }),
      velocity,
      density,
    });
    const surface = disc({ centre: [0, 0, 0], radius: 0.008, spacing: spacing / 2 });
    for (const [name, baffle, limit] of [
      ['velocity', 'rigid', 0.01],
      ['pressure', 'soft', 0.02],
    ]) {
      const { traces } = await propagate(medium, {
        sources: [{ surface, [name]: signal }],
        receivers: [[0, 0, 0.01]],
        timeStep,
        steps: 500,
      });
      below(
        `A1 ${name}`,
        relativeError(
          traces[0],
          sampled(500, timeStep, (t) => axialPulse(baffle, t)),
        ),
        limit,
      );
    }
  });

  it("let an outside source's wave into a sphere, and nothing out, A2", async () => {
    const grid = new Grid({ shape: [37, 37, 37], spacing, origin: -18 * spacing });
    const [radius, source, time] = [11 * spacing, [0.003, -0.002, -0.009], 11.2e-6];
    const slope = (t) => (signal(t + 1e-10) - signal(t - 1e-10)) / 2e-10;
    const distanceTo = (point) => Math.hypot(...point.map((value, axis) => value - source[axis]));
    // The potential is signal(t − r/c)/4πr.
    const pressureAt = (r, t) => slope(t - r / velocity) / (4 * Math.PI * r);
    const surface = sphere({ centre: [0, 0, 0], radius, spacing: 0.7 * spacing });
    const ranges = surface.vertices.map(distanceTo);
    const along = surface.vertices.map(
      (vertex, nth) =>
        vertex.reduce(
          (total, value, axis) => total + (value - source[axis]) * surface.normals[nth][axis],
          0,
        ) / ranges[nth],
    );
    const sources = [
      {
        surface,
        pressure: ranges.map((r) => (t) => pressureAt(r, t)),
        velocity: ranges.map(
          (r, nth) => (t) =>
            (along[nth] * (pressureAt(r, t) / velocity + signal(t - r / velocity) / (4 * Math.PI * r * r))) /
            density,
        ),
      },
    ];
    const { pressure } = await propagate(isotropic({ grid, velocity, density }), { sources, time, timeStep });
    const truth = onNodes(grid, (...point) => pressureAt(distanceTo(point), time));
    const depths = onNodes(grid, (...point) => (radius - Math.hypot(...point)) / spacing);
    const [inside, outside] = [1, -1].map(
      (side) => (values) => values.filter((_, node) => side * depths[node] >= 4),
    );
    const sizeOf = (values) =>
      Math.sqrt(values.reduce((total, value) => total + value * value, 0) / values.length);
    below('A2 inside', relativeError(inside(pressure), inside(truth)), 0.02);
    below('A2 leakage', sizeOf(outside(pressure)) / sizeOf(inside(truth)), 0.02);
  });
});
