import { expect } from 'chai';
import { Grid, isotropic, traceRays } from 'raybeam';
import { dotTest, recordRays, sparseOperator } from 'raybeam/inverse';
import { BrokenRay } from '../../../dist/inverse/phase-space/broken-ray.js';
import { Frame } from '../../../dist/inverse/phase-space/frame.js';
import { Linearisation, rayOperator } from '../../../dist/inverse/phase-space/identity.js';
import { mirrorsOf } from '../../../dist/inverse/phase-space/shapes.js';
import { ExtendedSpeed } from '../../../dist/inverse/phase-space/speed.js';
import { SmoothUpdates } from '../../../dist/inverse/phase-space/update.js';
import { Spline } from '../../../dist/src/numerics/index.js';
import { below, expectClose, expectRefusal } from '../../support/checks.js';
import {
  circle,
  curvesOf,
  EXAMPLES,
  exactRay,
  exactRays,
  gridOf,
  kite,
  sourcesOf,
} from '../../support/phase-space.js';

const { PI, sin, cos } = Math;
const mediumOf = (example, nodes) => isotropic({ grid: gridOf(example, nodes), velocity: example.speed });
const largestGap = (a, b) => Math.max(...Array.from(a, (value, at) => Math.abs(value - b[at])));

/** In the unit square, where the frame's units are the test's. */
const SMALL_KITE = { ...EXAMPLES.mirror, obstacles: [kite(0.55, 0.5, 0.22)] };
const unitFrame = (nodes) => new Frame(gridOf(EXAMPLES.mirror, nodes), 1);
const valuesOf = (speed, nodes) => mediumOf({ ...EXAMPLES.mirror, speed }, nodes).velocity;
const speedOf = (speed, nodes) => new ExtendedSpeed(unitFrame(nodes).lattice, valuesOf(speed, nodes));
const tracingOf = (example, stride) => ({
  mirrors: mirrorsOf(curvesOf(example), unitFrame(4)),
  stride,
  tolerance: 1e-13,
});

function lastState(ray, { entry, time }) {
  expect(ray.trace(entry, time)).to.equal('time');
  return Array.from(ray.state);
}

/** The largest error in the Jacobian against central differences, and its largest entry. */
function jacobianError(speed, tracing, { entry, time }, step) {
  const jacobian = lastState(new BrokenRay(speed, { ...tracing, jacobian: true }), { entry, time }).slice(4);
  const plain = new BrokenRay(speed, tracing);
  const differences = entry.flatMap((_, column) => {
    const [ahead, behind] = [step, -step].map((shift) =>
      lastState(plain, { entry: entry.with(column, entry[column] + shift), time }),
    );
    return ahead.map((part, row) => (part - behind[row]) / (2 * step));
  });
  return { error: largestGap(jacobian, differences), size: Math.max(...differences.map(Math.abs)) };
}

describe('phase-space rays', () => {
  /** It goes into the kite's hollow. */
  const twiceBroken = () => {
    const ray = exactRay(SMALL_KITE, [0, 0.09], 0.9);
    expect(ray.reflections).to.equal(2);
    return ray;
  };

  it('reach the derived state past a round mirror, with the Jacobian of central differences', () => {
    // Example 2 is moved down by 0.1, so that no difference reaches outside the grid.
    const speed = speedOf((x, z) => EXAMPLES.mirror.speed(x, z - 0.1), 201);
    const tracing = tracingOf({ obstacles: [circle(0.5, 0.6, 0.3)] }, 0.001);
    const [ray, entry] = [new BrokenRay(speed, tracing), [0.4, 0.1, 0, 1]];
    expectClose(lastState(ray, { entry, time: 0.4 }), [0.3041505, 0.1391324, -0.4504116, -0.8674361], 1e-7);
    for (const [time, reflections] of [
      [0.2077759, 0],
      [0.2077761, 1],
    ]) {
      ray.trace(entry, time);
      expect(ray.reflections).to.equal(reflections);
    }
    below('Jacobian past a circle', jacobianError(speed, tracing, { entry, time: 0.4 }, 1e-5).error, 1e-6);
  });

  it('keep the Jacobian through several reflections from a kite', () => {
    const speed = speedOf(SMALL_KITE.speed, 101);
    const { error, size } = jacobianError(speed, tracingOf(SMALL_KITE, 0.001), twiceBroken(), 1e-6);
    below('Jacobian past a kite', error / size, 1e-6);
  });

  it('are reflected by a mirror that they clip within one step', () => {
    for (const curve of [
      { centre: [0.5, 0.5], radius: 0.3 },
      (t) => [0.5 + 0.3 * sin(t), 0.5 + 0.3 * cos(t)],
    ]) {
      const mirrors = mirrorsOf([curve], unitFrame(4));
      const ray = new BrokenRay(speedOf(1, 4), { mirrors, stride: 0.13, tolerance: 1e-9 });
      for (const depth of [1e-6, -1e-6]) {
        const turn = depth > 0 ? 2 * Math.acos(1 - depth / 0.3) : 0;
        expect(lastState(ray, { entry: [0, 0.2 + depth, 1, 0], time: 1 })[3]).to.be.closeTo(-sin(turn), 1e-7);
      }
    }
  });

  it('see a speed outside the grid that is bounded, and has the derivatives that it reports', () => {
    const speed = speedOf(EXAMPLES.checkerboard.speed, 12);
    const read = (point) => {
      speed.evaluate(Float64Array.from(point));
      return [speed.value, ...speed.gradient, ...speed.hessian];
    };
    for (const point of [
      [1.02, 0.3],
      [-0.03, 1.05],
      [0.3, 0],
    ])
      for (const axis of [0, 1]) {
        const [ahead, behind] = [1e-7, -1e-7].map((shift) => read(point.with(axis, point[axis] + shift)));
        const [, ...derivatives] = read(point);
        expectClose(
          [0, 1, 2].map((at) => (ahead[at] - behind[at]) / 2e-7),
          [derivatives[axis], derivatives[2 + 2 * axis], derivatives[3 + 2 * axis]],
          1e-3,
        );
      }
    expect(read([40, 0.3])[0]).to.be.within(0.8, 1.2);
  });

  describe('linearised', () => {
    const NODES = 16;
    const change = (x, z) => 2 + sin(5 * x + 1) * cos(4 * z);
    const records = () => [
      twiceBroken(),
      exactRay(SMALL_KITE, [0.6, 0], 0.1),
      exactRay(SMALL_KITE, [0.1, 0], 0),
      // This one runs on outside the grid.
      { entry: [0.8, 0, 0.6, 0.8], time: 0.6 },
    ];
    const operatorOf = (rays, tracing) => {
      const speed = speedOf(SMALL_KITE.speed, NODES);
      const linearisation = new Linearisation(speed, tracing);
      return rayOperator(
        rays.map((ray) => linearisation.rowsOf(ray)),
        speed.coefficientCount,
      );
    };

    it('give the finite differences by the speed, at about second order in the step', () => {
      const [rays, fine] = [records(), tracingOf(SMALL_KITE, 0.0005)];
      const [ahead, behind] = [1e-6, -1e-6].map((share) => {
        const speed = speedOf((x, z) => SMALL_KITE.speed(x, z) + share * change(x, z), NODES);
        return rays.flatMap((ray) => lastState(new BrokenRay(speed, fine), ray));
      });
      const differences = ahead.map((part, row) => (part - behind[row]) / 2e-6);
      const { coefficients } = new Spline(unitFrame(NODES).lattice, valuesOf(change, NODES));
      const [cell, eighth] = [1, 1 / 8].map((cells) => {
        const operator = operatorOf(rays, { ...fine, stride: cells / (NODES - 1), tolerance: 1 });
        const predicted = operator.forward(coefficients);
        const errors = rays.map((_, nth) => {
          const own = differences.slice(4 * nth, 4 * nth + 4);
          return largestGap(own, predicted.slice(4 * nth)) / Math.hypot(...own);
        });
        return Math.max(...errors);
      });
      below('Rows with steps of a cell', cell, 2e-3);
      below('Rows with steps of an eighth', eighth, cell / 32);
    });

    it('pass the dot test, alone and with the penalty', async () => {
      const operator = operatorOf(records(), tracingOf(SMALL_KITE, 0.05));
      expect(await dotTest(operator)).to.be.below(1e-13);
      const updates = new SmoothUpdates({ shape: [NODES, NODES], origin: [0, 0], spacing: [0.05, 0.03] });
      expect(await dotTest(updates.stacked(operator, 0.3))).to.be.below(1e-13);
    });

    it('are solved with the penalty β∫|∇g|²', async () => {
      // With K the identity in L², a cosine of wavenumber k comes back over 1 + βk². B-splines' samples are (1, 4, 1)/6.
      const grid = new Grid({ shape: [21, 13], spacing: [0.05, 0.04] });
      const nodes = Array.from({ length: grid.size }, (_, node) => [Math.floor(node / 13), node % 13]);
      const rootArea = ([i, k]) => Math.sqrt(0.05 * 0.04 * (i % 20 ? 1 : 0.5) * (k % 12 ? 1 : 0.5));
      const taps = [0, 1, 2].flatMap((a) => [0, 1, 2].map((b) => [a, b, (a % 2 ? 4 : 1) * (b % 2 ? 4 : 1)]));
      const sampling = sparseOperator(
        nodes.map(([i, k]) => ({
          columns: taps.map(([a, b]) => (i + a) * 15 + k + b),
          values: taps.map(([, , weight]) => (rootArea([i, k]) * weight) / 36),
        })),
        23 * 15,
      );
      const wave = nodes.map(([i, k]) => cos((2 * PI * i) / 20) * cos((PI * k) / 12));
      const data = nodes.map((node, nth) => rootArea(node) * wave[nth]);
      const damping = 1 + 0.02 * ((2 * PI) ** 2 + (PI / 0.48) ** 2);
      expectClose(
        await new SmoothUpdates(grid).solve(sampling, data, 0.02),
        wave.map((value) => value / damping),
        1e-9,
      );
    });
  });
});

describe('recordRays', () => {
  const recorded = (example, nodes, sources, count) =>
    recordRays(mediumOf(example, nodes), {
      sources: sourcesOf(example, sources).map(({ at }) => at),
      count,
      rim: example.rim?.curve,
      obstacles: curvesOf(example),
    }).rays;
  const flat = (rays) => rays.flatMap(({ entry, exit, time }) => [...entry, ...exit, time]);

  it('converges to the rays of the formula, round a kite and within a disc', () => {
    for (const example of [EXAMPLES.kite, EXAMPLES.disc]) {
      const truth = flat(exactRays(example, 4, 9));
      const [coarse, fine] = [15, 57].map((nodes) => largestGap(flat(recorded(example, nodes, 4, 9)), truth));
      below('Recorded rays', fine, Math.min(1e-4, coarse / 4 ** 3));
    }
  });

  it('agrees with traceRays in metres, on a grid that is not square', () => {
    const grid = new Grid({ shape: [41, 31], spacing: [50, 30], origin: [-700, 100] });
    const medium = isotropic({ grid, velocity: (x, z) => 2000 + 0.2 * x + 0.9 * z });
    const { rays } = recordRays(medium, { sources: [[0, 100]], count: 7 });
    const directions = rays.map(({ entry }) => entry.slice(2));
    for (const [nth, ray] of traceRays(medium, { source: [0, 100], directions }).rays.entries()) {
      expectClose(rays[nth].exit.slice(0, 2), ray.position, 1e-4);
      expectClose(rays[nth].exit.slice(2), ray.slowness, 1e-11);
      expect(rays[nth].time).to.be.closeTo(ray.time, 1e-8);
    }
  });

  it('says what it leaves out', () => {
    const { rays, notes } = recordRays(mediumOf(EXAMPLES.disc, 8), { sources: [[0, 0]], count: 10 });
    expect(rays).to.have.length(5);
    expect(notes.join()).to.include('5 rays');
  });

  it('refuses bad sources and curves', () => {
    const medium = mediumOf(EXAMPLES.disc, 8);
    const refuses = (options, ...expected) =>
      expectRefusal(() => recordRays(medium, { sources: [[0.5, 0]], ...options }), ...expected);
    const round = (radius) => (t) => [0.5 + radius(t) * cos(t), 0.5 + radius(t) * sin(t)];
    refuses({ sources: [] }, 'invalid-argument', 'list of points');
    refuses({ sources: [[0.5, 0.25]] }, 'invalid-argument', 'on the rim', '0.25');
    refuses({ sources: [[2, 0]] }, 'outside-grid', 'Source 0');
    refuses({ count: 0 }, 'invalid-argument', 'count');
    refuses({ angles: [0] }, 'unknown-option', 'angles');
    refuses({ rim: circle(0.5, 0.5, 0.6).curve }, 'outside-grid', 'rim');
    refuses({ obstacles: circle(0.5, 0.5, 0.1).curve }, 'invalid-argument', 'list');
    refuses({ obstacles: [{ center: [0.5, 0.5], radius: 0.1 }] }, 'unknown-option', 'centre');
    refuses({ obstacles: [round((t) => 0.1 + t / 100)] }, 'invalid-argument', 'Obstacle 0', 'close');
    refuses({ obstacles: [round((t) => 0.1 + 0.1 * Math.abs(sin(t)))] }, 'invalid-argument', 'corner');
    refuses({ obstacles: [round(() => Number.NaN)] }, 'invalid-argument', 'finite');
    refuses({ obstacles: [(t) => round(() => 0.1)(2 * t)] }, 'invalid-argument', 'once');
    refuses(
      { obstacles: [(t) => [0.5 + 0.3 * cos(t), 0.5 + 0.1 * sin(3 * t)]] },
      'invalid-argument',
      'crossing',
    );
    refuses({ obstacles: [round(() => 0.1), round(() => 0.2)] }, 'invalid-argument', 'overlap');
  });
});
