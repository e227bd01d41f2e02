import { expect } from 'chai';
import fc from 'fast-check';
import { allArrivals, Grid, isotropic, traceRays } from 'raybeam';
import { expectClose, expectRefusal, forAll, randomStream } from '../../support/checks.js';
import { ARRIVAL_CASES, boxGrid, DEGREE, rungeKutta } from '../../support/rays.js';

describe('the two-point search', () => {
  for (const [name, { velocity, span, source, arrivals }] of Object.entries(ARRIVAL_CASES)) {
    const analytic = isotropic({ grid: boxGrid(201, span, [0, 2]), velocity });
    const gridded = isotropic({ grid: analytic.grid, velocity: analytic.velocity });
    for (const [kind, medium, tolerance] of [
      ['formula', analytic, 1e-6],
      ['201² samples', gridded, 1e-5],
    ]) {
      it(`lists the arrivals of ${name} from its ${kind}`, () => {
        const found = allArrivals(medium, { source, receivers: arrivals.map(([x]) => [x, 2]), paths: false });
        arrivals.forEach(([, ...expected], receiver) => {
          expectClose(
            found.arrivals[receiver].map(({ time }) => time),
            expected.map(([time]) => time),
            tolerance,
          );
          if (name !== 'L2')
            expect(found.arrivals[receiver].map(({ caustics }) => caustics)).to.deep.equal(
              expected.map(([, count]) => count),
            );
        });
        expect(found.notes).to.deep.equal([]);
      });
    }
  }

  const { velocity, span, source } = ARRIVAL_CASES.S1;
  const grid = boxGrid(201, span, [0, 2]);
  const sinusoidal = isotropic({ grid, velocity: isotropic({ grid, velocity }).velocity });

  it('keeps two rays of equal time apart, and obeys a range of angles', () => {
    const takeoffs = (options) =>
      allArrivals(sinusoidal, { source, receivers: [[0.55, 2]], ...options })
        .arrivals[0].filter(({ caustics }) => caustics === 1)
        .map(({ takeoff }) => takeoff / DEGREE);
    expectClose(
      takeoffs({}).sort((a, b) => a - b),
      [-27.9, 20.64],
      0.01,
    );
    expectClose(takeoffs({ angleRange: [0, 1] }), [20.64], 0.01);
  });

  it('finds the pair of rays just inside each caustic, and neither just outside', () => {
    const receivers = [0.0755, 0.4191, 0.6515, 0.9123].flatMap((x) => [
      [x - 1e-4, 2],
      [x + 1e-4, 2],
    ]);
    expect(allArrivals(sinusoidal, { source, receivers }).arrivals.map(({ length }) => length)).to.deep.equal(
      [1, 3, 3, 5, 5, 3, 3, 1],
    );
  });

  it('agrees with the crossings of a dense independent fan in random media', () => {
    forAll(
      4,
      fc.property(fc.nat(), (seed) => {
        const random = randomStream(seed);
        const waves = [0, 1, 2].map(() => [3 + 7 * random(), 3 * random(), 7 * random()]);
        const sum = (term) => waves.reduce((total, [kx, kz, shift]) => total + 0.03 * term(kx, kz, shift), 0);
        const speed = (x, z) => 1 + sum((kx, kz, shift) => Math.sin(kx * x + kz * z + shift));
        // With depth as the parameter, the state is x, the angle, the time and z.
        const rate = ([x, angle, , z]) => {
          const bend = sum(
            (kx, kz, shift) => (kz * Math.tan(angle) - kx) * Math.cos(kx * x + kz * z + shift),
          );
          return [Math.tan(angle), bend / speed(x, z), 1 / (speed(x, z) * Math.cos(angle)), 1];
        };
        const fan = Array.from({ length: 1501 }, (_, index) =>
          Array.from({ length: 50 }).reduce(
            (state) => rungeKutta(rate, state, 0.04),
            [0, index / 1500 - 0.5, 0, 0],
          ),
        );
        const receivers = Array.from({ length: 12 }, () => [1.6 * random() - 0.8, 2]);
        const box = boxGrid(161, [-4, 4], [0, 2]);
        const medium = isotropic({ grid: box, velocity: isotropic({ grid: box, velocity: speed }).velocity });
        allArrivals(medium, {
          source: [0, 0],
          receivers,
          angleRange: [-0.5, 0.5],
          paths: false,
        }).arrivals.forEach((rays, index) => {
          const crossings = fan.slice(1).flatMap(([x, , time], ray) => {
            const share = (receivers[index][0] - x) / (fan[ray][0] - x);
            return share >= 0 && share < 1 ? [time + share * (fan[ray][2] - time)] : [];
          });
          expectClose(
            rays.map(({ time }) => time),
            crossings.sort((a, b) => a - b),
            1e-4,
          );
        });
      }),
    );
  });

  it('finds all arrivals in 3-D, with their caustics, in a medium that is L1 turned about z', () => {
    const { velocity: across, arrivals } = ARRIVAL_CASES.L1;
    const cube = boxGrid(41, [-1.25, 1.25], [-1.25, 1.25], [0, 2]);
    const medium = isotropic({
      grid: cube,
      velocity: isotropic({ grid: cube, velocity: (x, y) => across(Math.hypot(x, y)) }).velocity,
    });
    const wanted = [arrivals[2], arrivals[4]];
    const found = allArrivals(medium, {
      source: [0, 0, 0],
      receivers: wanted.map(([r]) => [0.6 * r, -0.8 * r, 2]),
    });
    wanted.forEach(([, ...expected], receiver) => {
      expectClose(
        found.arrivals[receiver].map(({ time }) => time),
        expected.map(([time]) => time),
        1e-4,
      );
    });
    // The two later rays have crossed the axis, which is a caustic too.
    expect(found.arrivals[0].map(({ caustics }) => caustics)).to.deep.equal([0, 1, 2]);
  });

  it('finds a first arrival along a ridge, where launch angles 1e-12 apart part ways', () => {
    // In c = 1/cosh z the slowness along x is conserved, and the ray that stays long on the ridge has it just under 1.
    const strip = new Grid({ shape: [81, 81], spacing: [0.4, 0.05], origin: [0, -2] });
    const medium = isotropic({
      grid: strip,
      velocity: isotropic({ grid: strip, velocity: (_x, z) => 1 / Math.cosh(z) }).velocity,
    });
    const { arrivals, notes } = allArrivals(medium, { source: [0, -1], receivers: [[30, 1.5]] });
    expectClose(
      arrivals[0].map(({ time }) => time),
      [30 + Math.cosh(1) - 1 + Math.cosh(1.5) - 1],
      1e-4,
    );
    expect(notes).to.deep.equal([]);
    const [{ path, times, amplitude }] = arrivals[0];
    expect(amplitude).to.be.below(1e-5);
    expect([path[0], path.at(-1)]).to.deep.equal([
      [0, -1],
      [30, 1.5],
    ]);
    expect(
      path.every(
        ([x], index) =>
          index === 0 ||
          (x > path[index - 1][0] && x - path[index - 1][0] < 2 && times[index] > times[index - 1]),
      ),
    ).to.equal(true);
  });

  it('reports a receiver in a shadow, and gives one at the source the time 0', () => {
    const medium = isotropic({ grid: boxGrid(21, [0, 4000], [0, 400]), velocity: (_x, z) => 1000 + z });
    const { arrivals, shadowed } = allArrivals(medium, {
      source: [0, 0],
      receivers: [
        [1950, 0],
        [1970, 0],
        [0, 0],
      ],
    });
    expect([arrivals.map(({ length }) => length), shadowed]).to.deep.equal([[1, 0, 1], [1]]);
    expect(arrivals[2][0]).to.include({ time: 0, amplitude: Number.POSITIVE_INFINITY, takeoff: 0 });
  });

  it('joins any two points of a uniform box by one ray, also along its edges', () => {
    const coordinate = fc.oneof(
      fc.constantFrom(0, 1),
      fc.integer({ min: 0, max: 100 }).map((value) => value / 100),
    );
    for (const dimensions of [2, 3]) {
      const medium = isotropic({ grid: boxGrid(3, ...Array(dimensions).fill([0, 1])), velocity: 2 });
      const point = fc.array(coordinate, { minLength: dimensions, maxLength: dimensions });
      forAll(
        12,
        fc.property(point, point, (a, b) => {
          const [rays] = allArrivals(medium, { source: a, receivers: [b] }).arrivals;
          expectClose(
            rays.map(({ time }) => time),
            [Math.hypot(...a.map((part, axis) => part - b[axis])) / 2],
            1e-9,
          );
        }),
      );
    }
  });
});

describe('a fan', () => {
  const grid = new Grid({ shape: [41, 31], spacing: 10 });
  const uniform = isotropic({ grid, velocity: 1000 });

  it('has the stated angles in every direction', () => {
    const angles = [-170, -90, -20, 0, 60, 135].map((degrees) => degrees * DEGREE);
    const flat = traceRays(uniform, { source: [200, 150], angles, maxTime: 0.1 }).rays;
    expectClose(
      flat.flatMap(({ takeoff, incidence, position }) => [takeoff, incidence, ...position]),
      angles.flatMap((angle) => [angle, angle, 200 + 100 * Math.sin(angle), 150 + 100 * Math.cos(angle)]),
      1e-9,
    );
    const cube = isotropic({ grid: boxGrid(3, [-2, 2], [-2, 2], [-2, 2]), velocity: 1 });
    const [ray] = traceRays(cube, {
      source: [0, 0, 0],
      angles: [120 * DEGREE],
      azimuths: [270 * DEGREE],
      maxTime: 1,
    }).rays;
    expectClose(
      [...ray.position, ray.takeoff, ray.azimuth],
      [-Math.sqrt(0.75), 0, -0.5, 120 * DEGREE, 270 * DEGREE],
      1e-12,
    );
  });

  it('keeps paths at a time step, or not at all', () => {
    const options = { source: [0, 0], directions: [[1, 0]] };
    expectClose(traceRays(uniform, { ...options, timeStep: 0.15 }).rays[0].times, [0, 0.15, 0.3, 0.4], 1e-9);
    expect(traceRays(uniform, { ...options, paths: false }).rays[0]).not.to.have.any.keys('path', 'times');
  });

  it('goes on when the medium fails one ray, and says why', () => {
    let isArmed = false;
    const velocity = (x, z) => {
      if (isArmed && x > 300) throw new Error('no data here');
      return isArmed && z > 250 ? Number.NaN : 1000 + z;
    };
    const medium = isotropic({ grid, velocity });
    traceRays(medium, { source: [200, 150], count: 1 });
    isArmed = true;
    for (const integrator of ['dormand-prince', 'odex']) {
      const { rays, notes } = traceRays(medium, {
        source: [200, 150],
        directions: [
          [1, 0],
          [0, 1],
          [-1, 0],
        ],
        integrator,
      });
      expect(rays.map(({ end }) => end)).to.deep.equal(['failed', 'failed', 'left-model']);
      expect(
        rays
          .flatMap(({ position, time, amplitude }) => [...position, time, amplitude])
          .every(Number.isFinite),
      ).to.equal(true);
      expect(notes.join()).to.include('no data here');
    }
  });

  it('ends every ray inside any rough model, with a warning that names the smoothing flag', () => {
    forAll(
      6,
      fc.property(fc.nat(), fc.constantFrom('node', 'cell'), (seed, sampling) => {
        const random = randomStream(seed);
        const velocity = Array.from(
          { length: sampling === 'node' ? 41 * 31 : 40 * 30 },
          () => 0.01 + random(),
        );
        const { rays, notes } = traceRays(isotropic({ grid, velocity, sampling }), {
          source: [200, 150],
          count: 12,
        });
        expect(notes.join()).to.include('--smooth');
        for (const { path, time, amplitude } of rays)
          expect(path.every((point) => grid.contains(point)) && time >= 0 && amplitude >= 0).to.equal(true);
      }),
    );
  });

  it('uses the spline of a function with a jump, and says so', () => {
    const { notes, integrator } = traceRays(
      isotropic({ grid, velocity: (_x, z) => (z < 123 ? 1000 : 2000) }),
      { source: [0, 0], count: 1 },
    );
    expect([integrator, ...notes].join()).to.match(/^simd.*jump or a kink.*too rough.*--smooth 40,40/);
  });

  it('refuses bad options before any work', () => {
    const source = [0, 0];
    for (const [options, code, part] of [
      [{ source: [0, 1000] }, 'outside-grid', '300'],
      [{ source, angle: 1 }, 'unknown-option', 'angle'],
      [{ source, angles: [1], count: 3 }, 'invalid-argument', 'only one'],
      [{ source, angles: [Number.NaN] }, 'invalid-argument', 'finite'],
      [{ source, angles: [1], azimuths: [1] }, 'invalid-argument', '3-D'],
      [{ source, directions: [[0, 0]] }, 'invalid-argument', 'not all 0'],
      [{ source, maxTime: -1 }, 'invalid-argument', 'maxTime'],
      [{ source, tolerance: 1 }, 'invalid-argument', '0.01'],
      [{ source, bounces: 1.5 }, 'invalid-argument', 'whole'],
      [{ source, paths: false, timeStep: 1 }, 'invalid-argument', 'timeStep'],
      [{ source, timeStep: 1e-12 }, 'too-large', 'timeStep'],
      [{ source, integrator: 'simd', jacobian: 'neighbours' }, 'unsupported', 'dormand-prince'],
    ])
      expectRefusal(() => traceRays(uniform, options), code, part);
    for (const [options, part] of [
      [{ receivers: [] }, 'receivers'],
      [{ angleRange: [1, 0] }, 'rising'],
      [{ resolution: 5 }, 'resolution'],
      [{ method: 'wavefront', paths: true }, 'paths'],
    ])
      expectRefusal(
        () => allArrivals(uniform, { source, receivers: [[9, 9]], ...options }),
        'invalid-argument',
        part,
      );
    expectRefusal(() => traceRays(grid, { source }), 'invalid-argument', 'medium');
  });
});
