import { expect } from 'chai';
import { Grid, isotropic, propagate, ricker, steadyField } from 'raybeam';
import { lineSourceField } from '../../../dist/compare/cases/waves/cylinder-series.js';
import { hankel } from '../../../dist/src/numerics/index.js';
import { below, expectRejection } from '../../support/checks.js';
import { B2, cylinderCase, X1 } from '../../support/scatterers.js';
import { add, asParts, cis, H, mul, simpson, sizeOf } from '../../support/wave-truths.js';
import { relativeError } from '../../support/waves.js';

const K = 2 * Math.PI;
const GREEN = {
  1: (r, k) =>
    mul(cis(k.re * r + Math.PI / 2, Math.exp(-k.im * r) / 2), cis(-Math.atan2(k.im, k.re), 1 / sizeOf(k))),
  2: (r, k) => mul({ re: 0, im: 0.25 }, H(0, k.re * r)),
  3: (r, k) => cis(k.re * r, Math.exp(-k.im * r) / (4 * Math.PI * r)),
};
const gapAt = (field, points, truthAt) =>
  relativeError(asParts(points.map((point) => field.at(point))), asParts(points.map(truthAt)));

describe('the convergent Born series', () => {
  it('is the default, and reads its field between the nodes, B2', async () => {
    for (const [perWavelength, limit] of [
      [8, 3e-2],
      [16, 8e-3],
    ]) {
      const { medium, wave, truthAt } = cylinderCase({ ...B2, perWavelength });
      const field = await steadyField(medium, { ...wave, layerStrength: 0.2 });
      expect(field.method).to.equal('born');
      expect(
        relativeError(asParts([truthAt([0, 0]), truthAt([3, 0])]), {
          re: [-0.72861, 0.67263],
          im: [0.55524, -2.28474],
        }),
      ).to.be.below(1e-5);
      expect(gapAt(field, [[3.01, 0.33]], truthAt)).to.be.below(limit);
    }
  });

  it('takes a free surface', async () => {
    const medium = isotropic({ grid: new Grid({ shape: [33, 21], spacing: 0.2 }), velocity: 1 });
    const field = await steadyField(medium, {
      frequency: 1,
      sources: [{ position: [1.1, 0.35] }],
      boundary: ['absorbing', ['dirichlet', 'absorbing']],
    });
    const imageAt = ([x, z], depth, sign) =>
      mul({ re: sign, im: 0 }, GREEN[2](Math.hypot(x - 1.1, z - depth), cis(0, K)));
    below(
      'surface',
      gapAt(
        field,
        [
          [5, 3.3],
          [3.33, 2],
        ],
        (point) => add(imageAt(point, 0.35, 1), imageAt(point, -0.35, -1)),
      ),
      2e-3,
    );
  });

  it("sums to d'Alembert's pulse from a mass on a line", async () => {
    const [speed, density, timeStep, delay] = [2000, 1000, 1e-3, 0.08];
    const rate = (time) => (1 - 2 * (60 * (time - delay)) ** 2) * Math.exp(-((60 * (time - delay)) ** 2));
    const medium = isotropic({ grid: new Grid({ shape: [61], spacing: 10 }), velocity: speed, density });
    const { traces } = await propagate(medium, {
      method: 'born',
      sources: [{ position: [100], signal: rate, kind: 'mass' }],
      receivers: [[500]],
      time: 0.4,
      timeStep,
      threads: 1,
    });
    const exact = traces[0].map((_, step) => (speed / 2) * rate(step * timeStep - 400 / speed));
    below('line', relativeError(traces[0], exact), 1e-3);
  });

  it('sums to a pulse, as PSTD gives it (slow)', async () => {
    const grid = new Grid({ shape: [30, 24], spacing: 10 });
    const medium = isotropic({
      grid,
      velocity: (x, z) => 2000 + 200 * Math.sin(x / 70) * Math.cos(z / 50),
      q: 150,
    });
    const sources = [
      { position: [43, 50], signal: ricker(20) },
      { position: [243, 30], signal: ricker(18), kind: 'mass' },
    ];
    for (const source of sources) {
      const options = {
        sources: [source],
        receivers: [[222, 200]],
        time: 0.2,
        timeStep: 5e-4,
        snapshots: [0.17],
      };
      const [summed, stepped] = [
        await propagate(medium, { ...options, method: 'born' }),
        await propagate(medium, options),
      ];
      below('sweep', relativeError(summed.traces[0], stepped.traces[0]), 5e-3);
      below('sweep field', relativeError(summed.snapshots[0].pressure, stepped.snapshots[0].pressure), 5e-3);
    }
  });
});

describe('a steady point source in a uniform medium', () => {
  it("is Hankel's function along the edge of a long strip, whose layers it grazes", async () => {
    const grid = new Grid({ shape: [241, 17], spacing: 0.25 });
    const field = await steadyField(isotropic({ grid, velocity: 1 }), {
      frequency: 1,
      sources: [{ position: [1, 0] }],
      tolerance: 1e-4,
      threads: 1,
    });
    const ranges = [20, 40, 58];
    const [found, exact] = [
      (range) => field.at([1 + range, 0]),
      (range) => lineSourceField(2 * Math.PI * range),
    ].map((at) => ranges.flatMap((range) => Object.values(at(range))));
    below('strip', relativeError(found, exact), 0.05);
  });

  for (const method of ['born', 'gmres', 'pstd'])
    it(`has the Green function by ${method}, in 1-D to 3-D`, async () => {
      for (const dimensions of [1, 2, 3]) {
        const cut = (point) => point.slice(0, dimensions);
        const medium = isotropic({
          grid: new Grid({ shape: cut([21, 16, 14]), spacing: 0.25 }),
          velocity: 1,
          density: 7,
        });
        const [position, amplitude] = [cut([0.6, 0.8, 1]), { re: 2, im: -1 }];
        const field = await steadyField(medium, {
          frequency: 0.8,
          method,
          sources: [{ position, amplitude }],
        });
        const truthAt = (point) =>
          mul(
            amplitude,
            GREEN[dimensions](
              Math.hypot(...point.map((value, axis) => value - position[axis])),
              cis(0, 0.8 * K),
            ),
          );
        below(
          `${method} ${dimensions}-D`,
          gapAt(field, [cut([3.75, 2.5, 2]), cut([3.1, 1.6, 1.7])], truthAt),
          5e-3,
        );
      }
    });
});

describe('scattering where the density varies (slow)', () => {
  it('has Hankel functions', () => {
    for (const x of [1e-3, 0.7, 5, 12.4, 12.6, 80])
      for (const order of [0, 1]) {
        const { re, im } = hankel(order, x);
        expect(re).to.be.closeTo(
          simpson(0, Math.PI, 2000, (angle) => Math.cos(order * angle - x * Math.sin(angle))) / Math.PI,
          1e-10,
        );
        expect(im / H(order, x).im).to.be.closeTo(1, 1e-6);
        expect(
          (re * hankel(1 - order, x).im - im * hankel(1 - order, x).re) * (order - 0.5) * Math.PI * x,
        ).to.be.closeTo(1, 1e-9);
      }
  });

  it('meets GMRES by the homotopy series on a cylinder, X1', async () => {
    for (const perWavelength of [10, 20]) {
      const { medium, wave, truthAt } = cylinderCase({ ...X1, perWavelength });
      const [series, krylov] = [
        await steadyField(medium, wave),
        await steadyField(medium, { ...wave, method: 'gmres', tolerance: 1e-11 }),
      ];
      expect(series).to.deep.include({ method: 'homotopy', notes: [] });
      below('X1 against GMRES', relativeError(series.pressure, krylov.pressure), 1e-6);
      below('X1 terms', series.iterations, 46);
      expect(
        relativeError(asParts([truthAt([0, 0]), truthAt([2, 0])]), {
          re: [0.00011, -0.63608],
          im: [-1.35668, 0.16619],
        }),
      ).to.be.below(1e-5);
    }
  });

  it('raises a rank that is too low', async () => {
    const { medium, wave } = cylinderCase({ ...X1, speed: 0.7, density: 4, perWavelength: 12 });
    const series = await steadyField(medium, { ...wave, rank: 2 });
    expect(series.notes.join()).to.include('raised');
    expect(
      relativeError(series.pressure, (await steadyField(medium, { ...wave, method: 'gmres' })).pressure),
    ).to.be.below(2e-5);
  });

  it('agrees with PSTD on a smooth lossy lump, in 1-D to 3-D, with sources in it and beside it (slow)', async () => {
    for (const dimensions of [1, 2, 3]) {
      const count = dimensions === 3 ? 12 : 33;
      const grid = new Grid({
        shape: new Array(dimensions).fill(count),
        spacing: 0.1,
        origin: -0.05 * (count - 1),
      });
      const lump = (point) => Math.cos((Math.PI / 2) * Math.min(1, Math.hypot(...point) / grid.end[0])) ** 2;
      const medium = isotropic({
        grid,
        velocity: (...point) => 1 + 0.2 * lump(point),
        density: (...point) => 3 + 2 * lump(point),
        absorption: { coefficient: (...point) => 0.002 * lump(point), exponent: 2 },
      });
      const blob = (...point) =>
        Math.exp(-point.reduce((total, value) => total + (value - 0.1) ** 2, 0) / 0.04);
      for (const source of [{ distribution: blob }, { position: grid.origin }].slice(
        0,
        dimensions === 3 ? 1 : 2,
      )) {
        const options = { frequency: 0.5, sources: [source] };
        const [series, stepped] = [
          await steadyField(medium, options),
          await steadyField(medium, { ...options, method: 'pstd' }),
        ];
        below(
          `lump ${dimensions}-D`,
          gapAt(
            series,
            [0.5, 0.7].map((share) => grid.end.map((end) => share * end)),
            (point) => stepped.at(point),
          ),
          0.03,
        );
      }
    }
  });
});

describe('steadyField', () => {
  it('refuses what a method cannot do, and never returns what has not converged', async () => {
    const grid = new Grid({ shape: [20, 20], spacing: 0.1 });
    const [plain, heavy] = [1, (x) => 1 + x].map((density) =>
      isotropic({ grid, velocity: (x) => 1 + x / 4, density }),
    );
    const good = { frequency: 1, sources: [{ position: [1, 1] }] };
    for (const [medium, options, code, ...parts] of [
      [heavy, { method: 'born' }, 'unsupported', 'homotopy'],
      [heavy, { backend: 'webgpu' }, 'invalid-argument', 'cpu'],
      [heavy, { method: 'gmres', maxIterations: 2 }, 'not-converged', 'after 2'],
      [plain, { maxIterations: 7 }, 'not-converged', 'after 7'],
      [plain, { frequency: 6 }, 'invalid-argument', 'under 5', 'spacing of'],
      [plain, { boundary: 'periodic' }, 'unsupported', 'loss'],
      [plain, { planeWave: [1, 0] }, 'invalid-argument', 'edge'],
      [plain, { rank: 3 }, 'unknown-option', 'rank'],
      [plain, { sources: [] }, 'invalid-argument', 'Nothing'],
      [plain, { sources: [{ position: [1, 1], amplitude: [1, 2] }] }, 'invalid-argument', 'amplitude'],
    ])
      await expectRejection(steadyField(medium, { ...good, ...options }), code, ...parts);
    expect((await steadyField(heavy, good)).notes.join()).to.include('edges reflect');
    const ringing = await steadyField(plain, { ...good, method: 'pstd', boundary: 'dirichlet' });
    expect(ringing.notes.join()).to.include('not yet steady');
  });
});
