import { expect } from 'chai';
import { allArrivals, Grid, isotropic, traceRays } from 'raybeam';
import { expectClose } from '../../support/checks.js';
import { distance } from '../../support/exact.js';
import { boxGrid, DEGREE, expectRelative } from '../../support/rays.js';

const INTEGRATORS = ['dormand-prince', 'odex'];

describe('rays in a linear gradient', () => {
  // In v = v0 + g z: cosh(gT) = 1 + g²r²/(2 v_s v_r), and the spreading from a line source is v_r sinh(gT)/g.
  const speed = (point) => 1000 + point.at(-1);
  const timeOf = (a, b) => Math.acosh(1 + distance(a, b) ** 2 / (2 * speed(a) * speed(b)));

  for (const [source, receiver] of [
    [
      [0, 0],
      [2000, 0],
    ],
    [
      [130, 700],
      [1700, 55],
    ],
    [
      [100, 200, 300],
      [1900, 1500, 0],
    ],
  ]) {
    const grid = boxGrid(21, ...source.map((_, axis) => [0, axis === source.length - 1 ? 1000 : 2000]));
    const analytic = isotropic({
      grid,
      velocity: (...point) => speed(point),
      density: (...point) => 2 + point[0] / 1000,
      q: 50,
    });
    const gridded = isotropic({
      grid,
      velocity: analytic.velocity,
      density: (...point) => 2 + point[0] / 1000,
      q: 50,
    });
    const runs = [
      ...INTEGRATORS.map((integrator) => [analytic, { integrator }]),
      [gridded, { integrator: 'simd', tolerance: 1e-12 }],
    ];
    for (const [medium, options] of runs) {
      it(`have the exact time, spreading, amplitude and t* from ${source} by ${options.integrator}`, () => {
        const [rays] = allArrivals(medium, { source, receivers: [receiver], ...options }).arrivals;
        expect(rays).to.have.length(1);
        const time = timeOf(source, receiver);
        const spreading = (speed(receiver) * Math.sinh(time)) ** (source.length - 1);
        const impedance = (point) => speed(point) * (2 + point[0] / 1000);
        expectRelative(rays[0].time, time, 1e-8);
        expectRelative(rays[0].spreading, spreading, 1e-8);
        expectRelative(
          rays[0].amplitude,
          Math.sqrt(impedance(receiver) / impedance(source) / spreading),
          1e-8,
        );
        expectRelative(rays[0].tStar, time / 50, 1e-8);
        expect([rays[0].path[0], rays[0].path.at(-1), rays[0].times.at(-1)]).to.deep.equal([
          source,
          receiver,
          rays[0].time,
        ]);
      });
    }
  }

  it('follow a circle, with the stated angles and derivatives', () => {
    const medium = isotropic({ grid: boxGrid(21, [0, 2000], [0, 800]), velocity: (_x, z) => 1000 + z });
    const [[ray]] = allArrivals(medium, { source: [0, 0], receivers: [[2000, 0]] }).arrivals;
    for (const point of ray.path)
      expect(distance(point, [1000, -1000])).to.be.closeTo(1000 * Math.SQRT2, 1e-5);
    expectClose([ray.takeoff, ray.incidence, ray.azimuth], [45 * DEGREE, 135 * DEGREE, 90 * DEGREE], 1e-9);
    expectClose([ray.slowness[0], ray.sourceSlowness[0]], [7.07107e-4, 7.07107e-4], 1e-9);
    expectRelative(ray.length, 500 * Math.SQRT2 * Math.PI, 1e-8);
  });

  it('integrate a Q that varies', () => {
    const grid = boxGrid(51, [0, 5], [0, 5], [0, 5]);
    const options = { grid, velocity: (_x, _y, z) => 1.5 + 0.5 * z };
    const exact = Math.log((4 * 50) / (1.5 * 130)) / (0.5 * 50 - 16 * 1.5);
    const q = (_x, _y, z) => 50 + 16 * z;
    const tStarWith = (given) =>
      traceRays(isotropic({ ...options, q: given }), { source: [2.5, 2.5, 0], directions: [[0, 0, 1]] })
        .rays[0].tStar;
    expectRelative(tStarWith(q), exact, 1e-8);
    expectRelative(tStarWith(isotropic({ grid, velocity: q }).velocity), exact, 2e-4);
  });

  it('keep their accuracy with the defaults from millimetres to hundreds of kilometres, and far from the origin', () => {
    for (const [size, v0, x0] of [
      [2e-3, 1500, 0],
      [2, 1.5, 0],
      [8e5, 6000, 0],
      [200, 300, 5e6],
    ]) {
      const grid = new Grid({ shape: [41, 21], spacing: size / 40, origin: [x0, 0] });
      const analytic = isotropic({ grid, velocity: (_x, z) => v0 * (1 + (2 * z) / size) });
      for (const [medium, tolerance] of [
        [analytic, 1e-8],
        [isotropic({ grid, velocity: analytic.velocity }), 1e-6],
      ]) {
        const [rays] = allArrivals(medium, { source: [x0, 0], receivers: [[x0 + size, 0]] }).arrivals;
        expect(rays).to.have.length(1);
        expectRelative(rays[0].time, (Math.acosh(3) * size) / (2 * v0), tolerance, `size ${size}`);
      }
    }
  });
});

describe("rays in Maxwell's fisheye, c = 1.5(1 + r²/100)", () => {
  const velocity = (...point) => 1.5 * (1 + Math.hypot(...point) ** 2 / 100);
  const flat = isotropic({ grid: boxGrid(41, [-40, 40], [-40, 40]), velocity });
  const solid = isotropic({ grid: boxGrid(11, [-40, 40], [-40, 40], [-40, 40]), velocity });
  const focusTime = Math.PI / 0.3;

  for (const integrator of INTEGRATORS) {
    it(`all meet at the source's image, by ${integrator}`, () => {
      const { rays } = traceRays(flat, {
        source: [-8, 0],
        angles: [-0.6, 0.3, 1.2, 2, 3],
        maxTime: focusTime,
        integrator,
      });
      for (const ray of rays) expect(distance(ray.position, [12.5, 0])).to.be.below(1e-8 * 12.5);
    });

    it(`have the Jacobian c² |sin 0.3t|/0.3 of case H2, by ${integrator}`, () => {
      const [ray] = traceRays(flat, {
        source: [-5, 0],
        directions: [[0.6, 0.8]],
        maxTime: 6,
        integrator,
      }).rays;
      expect(ray.jacobian).to.be.closeTo(16.48824, 1e-5);
      expectRelative(ray.jacobian, (velocity(...ray.position) ** 2 * Math.sin(1.8)) / 0.3, 1e-8);
    });
  }

  it('give that Jacobian from neighbouring rays too', () => {
    const [ray] = traceRays(flat, {
      source: [-5, 0],
      directions: [[0.6, 0.8]],
      maxTime: 6,
      jacobian: 'neighbours',
    }).rays;
    expectRelative(ray.jacobian, 16.48824, 1e-5);
  });

  it('count 1 at each focus in 2-D and 2 in 3-D, with the phase', () => {
    for (const jacobian of ['paraxial', 'neighbours']) {
      for (const [foci, phases] of [
        [0.99, [0, 0]],
        [1.01, [-90, 180]],
        [2.01, [180, 0]],
        [3.5, [90, 180]],
      ]) {
        const options = { maxTime: foci * focusTime, jacobian };
        const rays = [
          traceRays(flat, { source: [-8, 0], angles: [0.2], ...options }).rays[0],
          traceRays(solid, { source: [-8, 0, 0], directions: [[0.2, 0.5, 1]], ...options }).rays[0],
        ];
        expect(rays.map(({ caustics }) => caustics)).to.deep.equal([Math.floor(foci), 2 * Math.floor(foci)]);
        expectClose(
          rays.map(({ phase }) => phase / DEGREE),
          phases,
          1e-9,
        );
      }
    }
  });

  it('end as trapped if nothing else stops them', () => {
    expect(traceRays(flat, { source: [-10, 0], angles: [0] }).rays[0].end).to.equal('trapped');
  });
});

describe('rays in the waveguide c = 1500 cosh(z/1000)', () => {
  const medium = isotropic({
    grid: boxGrid(41, [0, 5000], [-2000, 2000]),
    velocity: (_x, z) => 1500 * Math.cosh(z / 1000),
  });

  for (const integrator of INTEGRATORS) {
    it(`follow sinh(z/1000) = tan α sin(x/1000) and refocus together, by ${integrator}`, () => {
      const angles = [40, 70, 89, 90, 115].map((degrees) => degrees * DEGREE);
      const { rays } = traceRays(medium, {
        source: [0, 0],
        angles,
        maxTime: (1000 * Math.PI) / 1500,
        integrator,
      });
      rays.forEach(({ position, path }, index) => {
        expect(distance(position, [1000 * Math.PI, 0])).to.be.below(1e-8 * 3142);
        for (const [x, z] of path)
          expect(Math.sinh(z / 1000)).to.be.closeTo(Math.sin(x / 1000) / Math.tan(angles[index]), 1e-8);
      });
    });
  }

  it('have the spreading 1000 |sin(x/1000)| along the axis, where the ray itself is straight', () => {
    const [ray] = traceRays(medium, { source: [0, 0], directions: [[1, 0]], maxTime: 4000 / 1500 }).rays;
    expectRelative(ray.spreading, 1000 * Math.abs(Math.sin(4)), 1e-8);
    expect([ray.caustics, ray.phase]).to.deep.equal([1, -Math.PI / 2]);
  });

  it('are one arrival at the focus, with a warning', () => {
    const { arrivals, notes } = allArrivals(medium, { source: [0, 0], receivers: [[1000 * Math.PI, 0]] });
    expectClose(
      arrivals[0].map(({ time }) => time),
      [2.094395],
      1e-6,
    );
    expect(notes.join()).to.include('caustic');
  });
});

describe('rays on a geographic grid', () => {
  const inSpace = ([lon, lat, z]) =>
    [
      Math.cos(lat * DEGREE) * Math.cos(lon * DEGREE),
      Math.cos(lat * DEGREE) * Math.sin(lon * DEGREE),
      Math.sin(lat * DEGREE),
    ].map((part) => part * (6371 - z));

  it('are chords in a uniform sphere, also across the date line', () => {
    const grid = new Grid({
      shape: [21, 21, 11],
      spacing: [1, 1, 60],
      origin: [170, 45, 0],
      geographic: true,
    });
    const [source, receiver] = [
      [172, 48, 300],
      [-173, 62, 0],
    ];
    const [rays] = allArrivals(isotropic({ grid, velocity: 8 }), { source, receivers: [receiver] }).arrivals;
    const chord = distance(inSpace(source), inSpace(receiver));
    expect(rays).to.have.length(1);
    expectClose(
      [rays[0].time * 8, rays[0].length, 1 / rays[0].amplitude],
      [chord, chord, chord],
      1e-8 * chord,
    );
    expectClose(rays[0].position, [187, 62, 0], 1e-9);
  });

  it('are logarithmic spirals where the speed grows as the radius', () => {
    const grid = new Grid({ shape: [31, 21], spacing: [1, 100], geographic: true });
    const medium = isotropic({ grid, velocity: (_x, z) => (6371 - z) / 800 });
    const [[ray]] = allArrivals(medium, { source: [1, 1500], receivers: [[26, 100]] }).arrivals;
    expectRelative(ray.time, 800 * Math.hypot(25 * DEGREE, Math.log(6271 / 4871)), 1e-8);
    expect(ray.incidence).to.be.closeTo(ray.takeoff, 1e-8);
  });
});
