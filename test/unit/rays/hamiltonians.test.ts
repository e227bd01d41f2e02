import { expect } from 'chai';
import fc from 'fast-check';
import {
  allArrivals,
  anisotropic,
  firstArrivals,
  fromHamiltonian,
  isotropic,
  movingFluid,
  traceRays,
} from 'raybeam';
import { expectClose, expectRefusal, forAll } from '../../support/checks.js';
import { distance } from '../../support/exact.js';
import { boxGrid, DEGREE, dot, expectRelative } from '../../support/rays.js';

const SQUARE = boxGrid(21, [-3, 3], [-3, 3]);
const CUBE = boxGrid(9, [-1.2, 1.2], [-1.2, 1.2], [-1.2, 1.2]);
const OLIVINE = {
  c11: 323.7,
  c22: 197.6,
  c33: 235.1,
  c12: 66.4,
  c13: 71.6,
  c23: 75.6,
  c44: 64.6,
  c55: 78.7,
  c66: 79,
};
const SHALE = { c11: 5.2, c13: 0.93, c33: 4, c44: 1, c55: 1, c66: 1.5 };

const wavy = (x, y, z = 0) => 1 + 0.1 * Math.sin(2 * x + 0.3) * Math.cos(1.5 * y - z) + 0.05 * z;
const scaledBy = (factor, stiffness) =>
  Object.fromEntries(
    Object.entries(stiffness).map(([name, value], index) => [
      name,
      (...at) => value * factor(...at) ** (1 + index / 8),
    ]),
  );

describe('a moving fluid', () => {
  it('carries sound as the convected wave equation does', () => {
    const [c, flow] = [340, [120, -40, 30]];
    const medium = movingFluid({ grid: CUBE, velocity: c, flow });
    for (const receiver of [
      [1, 0.2, -0.5],
      [-1, 0.7, 0],
    ]) {
      const [[ray], ...others] = allArrivals(medium, { source: [0, 0, 0], receivers: [receiver] }).arrivals;
      // The front is a sphere of radius cT round the point uT.
      const [a, b] = [c * c - dot(flow, flow), dot(flow, receiver)];
      const root = Math.sqrt(b * b + a * dot(receiver, receiver));
      expectRelative(ray.time, (root - b) / a, 1e-9);
      // The potential falls as c/root, and the pressure is its material derivative.
      const doppler = 1 - dot(flow, ray.slowness);
      expectRelative(ray.amplitude * (root / c), doppler ** -1, 1e-8);
      expect(ray.takeoff).to.be.closeTo(Math.acos(receiver[2] / Math.hypot(...receiver)), 1e-8);
      expect(others).to.deep.equal([]);
    }
  });

  it('turns a ray in a wind shear where c + u is the trace speed', () => {
    const medium = movingFluid({
      grid: boxGrid(21, [0, 20], [0, 3]),
      velocity: 1,
      flow: [(_x, z) => 0.1 * z, 0],
    });
    const [ray] = traceRays(medium, { source: [0, 0], angles: [60 * DEGREE], timeStep: 1e-3 }).rays;
    expect(Math.max(...ray.path.map(([, z]) => z))).to.be.closeTo(10 * (1 / Math.sin(60 * DEGREE) - 1), 1e-7);
  });

  it('is refused if it is as fast as sound', () => {
    expectRefusal(
      () => movingFluid({ grid: SQUARE, velocity: 1, flow: [(x) => x / 2, 0] }),
      'invalid-medium',
      'slower than sound',
      '(-3, -3)',
    );
  });
});

describe('a general stiffness', () => {
  const arrivalsIn = (medium, receiver, wave) =>
    allArrivals(medium, { source: receiver.map(() => 0), receivers: [receiver], wave }).arrivals[0];

  it("gives olivine's norm, and a polarisation that solves the Christoffel equation", () => {
    const [ray] = arrivalsIn(anisotropic({ grid: CUBE, stiffness: OLIVINE, density: 3.311 }), [1, 1, 1]);
    expect(ray.time).to.be.closeTo(0.20954457, 1e-8);
    const { c11, c12, c13, c55, c66 } = OLIVINE;
    const [[x, y, z], g] = [ray.slowness, ray.polarisation];
    expect(
      dot([c11 * x * x + c66 * y * y + c55 * z * z, (c12 + c66) * x * y, (c13 + c55) * x * z], g) / 3.311,
    ).to.be.closeTo(g[0], 1e-9);
    expect(dot(g, ray.slowness)).to.be.above(0);
  });

  it('gives the times of all three waves in a VTI shale', () => {
    const medium = anisotropic({ grid: SQUARE, stiffness: SHALE });
    const [[p], [sv], [sh]] = ['qP', 'qSV', 'qSH'].map((wave) => arrivalsIn(medium, [2, 1], wave));
    expectClose([p.time, sv.time, sh.time], [1.090383, 2.079047, Math.sqrt(4 / 1.5 + 1)], 1e-6);
    expectClose([...sh.polarisation, sv.polarisation[1]], [0, 1, 0, 0], 1e-12);
  });

  it('triplicates qSV from 31.9° to 56.0° off the axis, where the concave branch has the index −1', () => {
    const medium = anisotropic({ grid: SQUARE, stiffness: SHALE });
    const indicesAt = (degrees) =>
      arrivalsIn(medium, [2 * Math.sin(degrees * DEGREE), 2 * Math.cos(degrees * DEGREE)], 'qSV').map(
        ({ caustics }) => caustics,
      );
    expect([31.7, 32.1, 55.8, 56.2].map((degrees) => indicesAt(degrees).toSorted())).to.deep.equal([
      [0],
      [-1, 0, 0],
      [-1, 0, 0],
      [0],
    ]);
  });

  it('follows a medium that a conformal map makes from a uniform one', () => {
    // With ζ = z + ix and w = ζ + 0.1ζ², the moduli are turned by −arg w′ and divided by |w′|². Times are then the uniform ones at w.
    const { c11, c13, c33, c55 } = SHALE;
    const turned = (a, b, c, d) => (x, z) => {
      const [re, im] = [1 + 0.2 * z, 0.2 * x];
      const axes = { x: [re, -im], z: [im, re] };
      const [p, q, r, s] = [a, b, c, d].map((name) => axes[name]);
      const shear = (p[0] * q[1] + p[1] * q[0]) * (r[0] * s[1] + r[1] * s[0]);
      const normal =
        c11 * p[0] * q[0] * r[0] * s[0] +
        c33 * p[1] * q[1] * r[1] * s[1] +
        c13 * (p[0] * q[0] * r[1] * s[1] + p[1] * q[1] * r[0] * s[0]);
      return (normal + c55 * shear) / (re * re + im * im) ** 3;
    };
    const names = { c11: 'xxxx', c13: 'xxzz', c33: 'zzzz', c15: 'xxxz', c35: 'zzxz', c55: 'xzxz' };
    const stiffness = Object.fromEntries(
      Object.entries(names).map(([name, axes]) => [name, turned(...axes)]),
    );
    // This ζ has w = 1 + 2i.
    const modulus = Math.hypot(1.4, 0.8);
    const receiver = [5 * Math.sqrt((modulus - 1.4) / 2), 5 * (Math.sqrt((modulus + 1.4) / 2) - 1)];
    const medium = anisotropic({ grid: boxGrid(21, [-0.5, 2], [-0.5, 2]), stiffness });
    expectClose(
      ['qP', 'qSV'].map((wave) => arrivalsIn(medium, receiver, wave)[0].time),
      [1.090383, 2.079047],
      1e-6,
    );
  });

  it('gives the same rays from samples as from formulas, as a moving fluid does', () => {
    const grid = boxGrid(121, [-3, 3], [-3, 3]);
    const sampled = (formula) =>
      Array.from({ length: grid.size }, (_, node) => formula(...grid.position(node)));
    const formulas = scaledBy(wavy, SHALE);
    const makers = [
      (form) =>
        anisotropic({
          grid,
          stiffness: Object.fromEntries(
            Object.entries(formulas).map(([name, formula]) => [name, form(formula)]),
          ),
          density: form(formulas.c66),
        }),
      (form) => movingFluid({ grid, velocity: form(wavy), flow: [form((_x, z) => 0.2 * Math.sin(z)), 0] }),
    ];
    for (const make of makers) {
      const [exact, own] = [(formula) => formula, sampled].map(
        (form) => traceRays(make(form), { source: [0, 0], angles: [1], maxTime: 1.2 }).rays[0],
      );
      expectClose([...own.position, own.amplitude], [...exact.position, exact.amplitude], 2e-4);
    }
  });

  it('agrees with an isotropic medium when it is isotropic', () => {
    const modulus =
      (factor) =>
      (...at) =>
        factor * wavy(...at) ** 2;
    const [c11, c12, c44] = [1, 0.4, 0.3].map(modulus);
    const solid = anisotropic({
      grid: CUBE,
      stiffness: { c11, c22: c11, c33: c11, c12, c13: c12, c23: c12, c44, c55: c44, c66: c44 },
    });
    const [a, b] = [solid, isotropic({ grid: CUBE, velocity: wavy })].map(
      (medium) => traceRays(medium, { source: [0, 0, 0], directions: [[1, 2, 3]], maxTime: 1 }).rays[0],
    );
    expectClose(
      [...a.position, a.spreading, ...a.polarisation],
      [...b.position, b.spreading, ...b.polarisation],
      1e-8,
    );
    expect(
      traceRays(solid, { source: [0, 0, 0], count: 3, wave: 'qS1' }).rays.map(({ end }) => end),
    ).to.deep.equal(Array(3).fill('singularity'));
  });

  it('stops a shear ray that turns into a singularity, and no other', () => {
    const medium = anisotropic({
      grid: boxGrid(21, [0, 12], [0, 3]),
      stiffness: Object.fromEntries(
        Object.entries(SHALE).map(([name, value]) => [name, (_x, z) => value * (1 + 0.3 * z) ** 2]),
      ),
    });
    const [fast, sv] = ['qS1', 'qSV'].map(
      (wave) => traceRays(medium, { source: [0, 0], angles: [45 * DEGREE], wave }).rays[0],
    );
    expect([fast.end, sv.end]).to.deep.equal(['singularity', 'left-model']);
    // There the SH wave has the same slowness.
    const [x, z] = fast.slowness;
    expect((1.5 * x * x + z * z) * (1 + 0.3 * fast.position[1]) ** 2).to.be.closeTo(1, 2e-3);
  });

  it('is refused where it is impossible, as a flow is by tables', () => {
    expectRefusal(
      () => anisotropic({ grid: SQUARE, stiffness: { ...SHALE, c13: (x) => 2 + x } }),
      'invalid-medium',
      'positive definite',
      '(2.7, -3)',
    );
    expectRefusal(() => anisotropic({ grid: CUBE, stiffness: SHALE }), 'invalid-medium', 'positive definite');
    expectRefusal(
      () => anisotropic({ grid: SQUARE, stiffness: { ...SHALE, c14: 0.1 } }),
      'invalid-medium',
      'c14',
      '3-D',
    );
    expectRefusal(() => anisotropic({ grid: SQUARE, stiffness: { c31: 1 } }), 'unknown-option', 'c31');
    expectRefusal(
      () => firstArrivals(movingFluid({ grid: SQUARE, velocity: 1, flow: [0.1, 0] }), { source: [0, 0] }),
      'unsupported',
      'multivaluedTable',
    );
  });
});

describe("a caller's Hamiltonian", () => {
  const options = { source: [0, 0], angles: [0.7], maxTime: 2 };
  const forms = [
    (x, p) => wavy(...x) * Math.hypot(...p) - 1,
    (x, p) => (wavy(...x) ** 2 * dot(p, p) - 1) / 2,
    (x, p) => dot(p, p) - wavy(...x) ** -2,
    (x, p) => 1 - (wavy(...x) ** 2 * dot(p, p)) ** 2,
  ];

  it('gives the same ray and amplitude in each usual form', () => {
    const [expected] = traceRays(isotropic({ grid: SQUARE, velocity: wavy }), options).rays;
    for (const hamiltonian of forms) {
      const [ray] = traceRays(fromHamiltonian({ grid: SQUARE, hamiltonian }), options).rays;
      expectClose([...ray.position, ray.amplitude], [...expected.position, expected.amplitude], 1e-8);
    }
  });

  it('works in any units, and need not be isotropic', () => {
    const medium = fromHamiltonian({
      grid: boxGrid(5, [0, 4e3], [0, 4e3]),
      hamiltonian: (_x, p) => (3000 * p[0]) ** 2 + (2000 * p[1]) ** 2 - 1,
    });
    const [[ray]] = allArrivals(medium, { source: [0, 0], receivers: [[3000, 2000]] }).arrivals;
    expectClose([ray.time, ray.takeoff], [Math.SQRT2, Math.atan2(3, 2)], 1e-8);
  });

  it('is refused if it is not homogeneous', () => {
    for (const hamiltonian of [(_x, p) => dot(p, p) + p[0] - 1, (_x, p) => dot(p, p), 5])
      expectRefusal(() => fromHamiltonian({ grid: SQUARE, hamiltonian }), 'invalid-medium', 'amiltonian');
  });
});

describe('in every medium', () => {
  const density = (x, y) => 2 + 0.3 * Math.sin(x - y);
  const flow = [(_x, y, z) => 0.2 * Math.sin(y + z), (x) => 0.1 * Math.cos(2 * x), 0.05];
  const smooth = isotropic({
    grid: boxGrid(25, [-1.2, 1.2], [-1.2, 1.2], [-1.2, 1.2]),
    velocity: wavy,
    density,
  });
  const media = {
    analytic: [smooth, ({ position, slowness }) => wavy(...position) * Math.hypot(...slowness)],
    spline: [isotropic({ grid: smooth.grid, velocity: smooth.velocity, density })],
    moving: [
      movingFluid({ grid: CUBE, velocity: wavy, flow, density }),
      ({ position: at, slowness: p }) =>
        wavy(...at) * Math.hypot(...p) + flow[0](...at) * p[0] + flow[1](...at) * p[1] + 0.05 * p[2],
    ],
    olivine: [
      anisotropic({
        grid: CUBE,
        stiffness: scaledBy(wavy, OLIVINE),
        density: (...at) => 150 * density(...at),
      }),
    ],
  };
  const directions = fc
    .tuple(...[0, 1, 2].map(() => fc.integer({ min: -9, max: 9 })))
    .filter((vector) => vector.some(Boolean));

  for (const [name, [medium, level]] of Object.entries(media)) {
    const trace = (source, direction) =>
      traceRays(medium, { source, directions: [direction], maxTime: 0.6, propagator: true, tolerance: 1e-11 })
        .rays[0];

    it(`${name}: the Hamiltonian is conserved and the propagator is symplectic`, () => {
      forAll(
        4,
        fc.property(directions, (direction) => {
          const ray = trace([0.1, 0, -0.1], direction);
          if (level) expect(level(ray)).to.be.closeTo(1, 1e-9);
          const column = (index) => ray.propagator.map((row) => row[index]);
          const form = (a, b) => dot(a.slice(0, 3), b.slice(3)) - dot(a.slice(3), b.slice(0, 3));
          for (let i = 0; i < 6; i++)
            for (let j = i; j < 6; j++)
              expect(form(column(i), column(j))).to.be.closeTo(Number(j === i + 3), 1e-7);
        }),
      );
    });

    it(`${name}: the propagator predicts a neighbouring ray`, () => {
      const [ray, before, after] = [0, -1e-4, 1e-4].map((shift) => ({
        ...trace([0.1 + shift, 2 * shift, -0.1], [1 - shift, 2, 3 + 5 * shift]),
        source: [0.1 + shift, 2 * shift, -0.1],
      }));
      const change = (read) => read(after).map((value, index) => (value - read(before)[index]) / 2e-4);
      const start = change(({ source, sourceSlowness }) => [...source, ...sourceSlowness]);
      expectClose(
        change(({ position, slowness }) => [...position, ...slowness]),
        ray.propagator.map((row) => dot(row, start)),
        1e-5,
      );
    });

    it(`${name}: amplitudes are reciprocal`, () => {
      const there = trace([0.1, 0, -0.1], [3, -1, 2]);
      const reversed =
        name === 'moving'
          ? movingFluid({
              grid: CUBE,
              velocity: wavy,
              flow: [(...at) => -flow[0](...at), (x) => -flow[1](x), -0.05],
              density,
            })
          : medium;
      const [back] = traceRays(reversed, {
        source: there.position,
        directions: [there.slowness.map((part) => -part)],
        maxTime: 0.6,
        tolerance: 1e-11,
      }).rays;
      expect(distance(back.position, [0.1, 0, -0.1])).to.be.below(1e-8);
      // A source of unit strength gives this times our amplitude, which is normalised at the source.
      const strength = (at, p) =>
        name === 'olivine'
          ? dot(p, p) / density(...at)
          : density(...at) * (name === 'moving' ? (wavy(...at) ** 2 * dot(p, p)) ** 1.5 : 1);
      expectRelative(
        there.amplitude * strength(back.position, there.sourceSlowness),
        back.amplitude * strength(there.position, back.sourceSlowness),
        1e-7,
      );
    });
  }

  it('the kernel and the two plain integrators agree on a spline, in 2-D and 3-D', () => {
    const grid = boxGrid(31, [-2, 2], [-2, 2]);
    const flat = isotropic({ grid, velocity: isotropic({ grid, velocity: wavy }).velocity });
    for (const [medium, source] of [
      [flat, [0.1, 0.2]],
      [media.spline[0], [0.1, 0.2, 0]],
    ]) {
      const [kernel, ...others] = [undefined, 'dormand-prince', 'odex'].map((integrator) =>
        traceRays(medium, { source, count: 4, tolerance: 1e-10, integrator }),
      );
      expect(kernel.integrator).to.equal('simd');
      const numbers = ({ rays }) =>
        rays.flatMap(({ position, time, spreading, length }) => [...position, time, spreading, length]);
      for (const other of others) expectClose(numbers(other), numbers(kernel), 2e-6);
    }
  });
});
