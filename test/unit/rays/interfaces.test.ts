import { expect } from 'chai';
import { allArrivals, firstArrivals, Grid, isotropic, layered, traceRays } from 'raybeam';
import { expectClose, expectRefusal } from '../../support/checks.js';
import { distance } from '../../support/exact.js';
import { boxGrid, DEGREE, dot, expectRelative, listAt, rungeKutta, signed } from '../../support/rays.js';

describe('a curved mirror, as in case D1', () => {
  const velocity = (x, z) => 1 + 0.2 * Math.sin(2 * Math.PI * x) * Math.sin(Math.PI * z);
  const mirror = { depth: (x) => 0.5 - Math.sqrt(0.09 - (x - 0.5) ** 2) };
  const medium = layered({
    grid: boxGrid(41, [0.25, 0.75], [0, 0.5]),
    layers: [{ velocity }],
    bottom: mirror,
  });
  const [ray] = traceRays(medium, {
    source: [0.4, 0],
    directions: [[0, 1]],
    maxTime: 0.4,
    propagator: true,
    timeStep: 1,
  }).rays;

  /** The state at t = 0.4, by fixed steps and bisection for the hit. */
  function independently(start) {
    const rate = ([x, z, px, pz]) => {
      const [c, pull] = [velocity(x, z), -0.2 * Math.PI * velocity(x, z) * (px * px + pz * pz)];
      return [
        c * c * px,
        c * c * pz,
        2 * pull * Math.cos(2 * Math.PI * x) * Math.sin(Math.PI * z),
        pull * Math.sin(2 * Math.PI * x) * Math.cos(Math.PI * z),
      ];
    };
    const after = (state, time) =>
      Array.from({ length: 200 }).reduce((now) => rungeKutta(rate, now, time / 200), state);
    let [early, late] = [0.2, 0.22];
    for (let halving = 0; halving < 45; halving++) {
      if (distance(after(start, (early + late) / 2).slice(0, 2), [0.5, 0.5]) > 0.3)
        early = (early + late) / 2;
      else late = (early + late) / 2;
    }
    const [x, z, px, pz] = after(start, early);
    const push = (2 * (px * (x - 0.5) + pz * (z - 0.5))) / 0.09;
    return after([x, z, px - push * (x - 0.5), pz - push * (z - 0.5)], 0.4 - early);
  }

  it('is hit at the right time, and leaves the right state', () => {
    expectClose(
      [ray.times[1], ...ray.position, ...ray.slowness],
      [0.207776, 0.3041505, 0.0391324, -0.4504116, -0.8674361],
      1e-7,
    );
  });

  it('gives the propagator of central differences, which the change in the time of the hit is part of', () => {
    for (let column = 0; column < 4; column++) {
      const [before, after] = [-1e-5, 1e-5].map((shift) =>
        independently([0.4, 0, 0, 1].map((value, index) => value + (index === column ? shift : 0))),
      );
      expectClose(
        ray.propagator.map((row) => row[column]),
        after.map((value, row) => (value - before[row]) / 2e-5),
        1e-6,
      );
    }
  });

  it('as a paraboloid, sends the rays from its focus back parallel and unspread', () => {
    const grid = boxGrid(21, [-2, 2], [-2, 2], [-1, 1.5]);
    const dish = layered({
      grid,
      layers: [{ velocity: 1 }],
      bottom: { depth: (x, y) => 1 - (x * x + y * y) / 4 },
    });
    for (const { time, incidence, spreading, position } of traceRays(dish, {
      source: [0, 0, 0],
      angles: [0.3, 1],
      azimuths: [0.4, 4],
    }).rays)
      expectClose(
        [time, incidence, Math.sqrt(spreading)],
        [3, Math.PI, 1 + (position[0] ** 2 + position[1] ** 2) / 4],
        1e-7,
      );
  });
});

describe('layers', () => {
  const grid = new Grid({ shape: [61, 31], spacing: 10 });
  const [upper, lower] = [
    { velocity: 1000, vs: 550, density: 2 },
    { velocity: 2000, vs: 1150, density: 2.6 },
  ];
  const two = layered({ grid, layers: [upper, lower], interfaces: [{ name: 'base', depth: 100 }], top: {} });

  it('give the head wave, the direct wave and the reflection by name, and tables give the first', () => {
    const rays = listAt(two, [0, 0], [600, 0], { code: ['P', 'base:r', 'base:h'] });
    expect(rays.map(({ code }) => code)).to.deep.equal(['P base:h', 'P', 'P base:r']);
    expectClose(
      rays.map(({ time }) => time),
      [0.473205, 0.6, 0.632456],
      1e-6,
    );
    expectClose(
      [rays[0].takeoff, rays[0].incidence, rays[0].length, ...rays[0].path.at(-1)],
      [30 * DEGREE, 150 * DEGREE, 600 + 200 * Math.tan(30 * DEGREE), 600, 0],
      1e-6,
    );
    expect(listAt(two, [0, 0], [100, 0], { code: 'base:h' })).to.deep.equal([]);
    expect(firstArrivals(two, { source: [0, 0] }).at([600, 0])).to.be.closeTo(0.473205, 1e-3);
  });

  it('list each multiple once without a code, and each code finds its own ray again', () => {
    const rays = listAt(two, [20, 30], [200, 60], { bounces: 3 });
    const depths = [30, 90, 110, 170, 230, 290, 310];
    expectClose(
      rays.map(({ time }) => time),
      depths.map((depth) => Math.hypot(180, depth) / 1000),
      1e-9,
    );
    for (const { code, time } of rays)
      expectClose(
        listAt(two, [20, 30], [200, 60], { code }).map((ray) => ray.time),
        [time],
        1e-9,
      );
  });

  /** The share of the incident energy's root that each code's wave carries away, as a complex number. */
  function coefficients(medium, angle, codes) {
    return codes.map((code) => {
      const [ray] = traceRays(medium, { source: [0, 90], angles: [angle], code, maxTime: 0.08 }).rays;
      const density = ray.position[1] > 100 ? 2.6 : 2;
      const weight = Math.sqrt((density * ray.jacobian * Math.hypot(...ray.sourceSlowness)) / 2);
      return ray.end === 'max-time' ? signed(ray).map((part) => part * weight) : [0, 0];
    });
  }

  it("have Aki and Richards's coefficients", () => {
    const [a1, b1, r1, a2, b2, r2] = [...Object.values(upper), ...Object.values(lower)];
    const p = Math.sin(20 * DEGREE) / a1;
    const [qa1, qb1, qa2, qb2] = [a1, b1, a2, b2].map((speed) => Math.sqrt(speed ** -2 - p * p));
    const d = 2 * (r2 * b2 * b2 - r1 * b1 * b1);
    const [a, b, c] = [r2 - r1 - d * p * p, r2 - d * p * p, r1 + d * p * p];
    const [E, F, G, H] = [b * qa1 + c * qa2, b * qb1 + c * qb2, a - d * qa1 * qb2, a - d * qa2 * qb1];
    const D = E * F + G * H * p * p;
    const flux = (density, speed, q) => Math.sqrt((density * speed * speed * q) / (r1 * a1 * a1 * qa1));
    const expected = [
      ((b * qa1 - c * qa2) * F - (a + d * qa1 * qb2) * H * p * p) / D,
      // Their reflected SV points the other way.
      ((2 * qa1 * (a * b + c * d * qa2 * qb2) * p * a1) / (b1 * D)) * flux(r1, b1, qb1),
      ((2 * r1 * qa1 * F * a1) / (a2 * D)) * flux(r2, a2, qa2),
      ((2 * r1 * qa1 * H * p * a1) / (b2 * D)) * flux(r2, b2, qb2),
    ];
    expectClose(
      coefficients(two, 20 * DEGREE, ['base:r', 'base:rS', 'base:t', 'base:tS']).flat(),
      expected.flatMap((value) => [value, 0]),
      1e-8,
    );
  });

  it('conserve energy at every contact, before and beyond the critical angles', () => {
    const fluid = ({ velocity, density }) => ({ velocity, density });
    const contacts = [
      [upper, lower],
      [fluid(upper), lower],
      [upper, fluid(lower)],
      [fluid(upper), fluid(lower)],
    ].map((layers) => [layers, layered({ grid, layers, interfaces: [{ name: 'base', depth: 100 }] })]);
    const ends = ['vacuum', 'rigid'].map((beyond) => [
      [upper],
      layered({ grid, layers: [upper], bottom: { name: 'base', depth: 100, beyond } }),
    ]);
    for (const [layers, medium] of [...contacts, ...ends].filter(([some]) => some.some(({ vs }) => vs))) {
      for (const wave of layers[0].vs ? ['P', 'S', 'SH'] : ['P']) {
        const codes = layers.flatMap(({ vs }, side) =>
          (vs ? ['P', 'S'] : ['P']).map((out) => `${wave} base:${'rt'[side]}${out}`),
        );
        for (const degrees of [0, 10, 25, 40, 70])
          expect(
            Math.hypot(...coefficients(medium, degrees * DEGREE, codes).flat()),
            `${codes} at ${degrees}`,
          ).to.be.closeTo(1, 1e-8);
      }
    }
    // Between fluids the amplitude is the pressure, which is continuous.
    const [reflected, through] = ['base:r', 'base:t'].map(
      (code) =>
        traceRays(contacts[3][1], {
          source: [0, 0],
          angles: [0.3],
          code,
          maxTime: 0.1 / Math.cos(0.3) + 1e-9,
        }).rays[0],
    );
    expectRelative(through.amplitude, reflected.amplitude + 1 / Math.sqrt(reflected.length), 1e-6);
  });

  it('are reciprocal in 3-D, through curved interfaces and conversions', () => {
    const dome = (x, y) => 1 + 0.15 * Math.sin(x) * Math.cos(0.8 * y) + 0.1 * y;
    const layers = [
      {
        velocity: (x, _y, z) => 2 + 0.3 * z + 0.05 * x,
        vs: (_x, y, z) => 1 + 0.2 * z + 0.05 * y,
        density: 2,
      },
      { velocity: 3.5, vs: (x) => 2 - 0.04 * x, density: 2.7 },
    ];
    const medium = layered({
      grid: boxGrid(11, [0, 3], [0, 3], [0, 3]),
      layers,
      interfaces: [{ name: 'dome', depth: dome }],
    });
    const [a, b] = [
      [0.4, 0.5, 0.2],
      [0.8, 1.1, 2.6],
    ];
    /** The displacement along the receiving direction for a unit force along the sending one. */
    const green = (source, receiver, codes, force, sensor, density) =>
      codes.reduce((sum, code) => {
        const [ray] = listAt(medium, source, receiver, { code });
        const [start] = traceRays(medium, {
          source,
          directions: [ray.sourceSlowness],
          wave: code.split(' ')[0],
          maxTime: 1e-9,
        }).rays;
        return (
          sum +
          (dot(force, start.polarisation) *
            dot(sensor, ray.polarisation) *
            signed(ray)[0] *
            dot(ray.sourceSlowness, ray.sourceSlowness)) /
            density
        );
      }, 0);
    const [f, g] = [
      [0.3, -0.8, 0.5],
      [0.9, 0.2, -0.4],
    ];
    for (const [there, back] of [
      [['P dome:tS'], ['S dome:tP', 'SH dome:tP']],
      [
        ['S dome:t', 'SH dome:t'],
        ['S dome:t', 'SH dome:t'],
      ],
    ])
      expectRelative(green(a, b, there, f, g, 2), green(b, a, back, g, f, 2.7), 1e-6);
  });

  it('skip a layer where it has thinned out', () => {
    const interfaces = [{ depth: 100 }, { depth: { ranges: [0, 300, 600], depths: [100, 100, 200] } }];
    const wedged = layered({
      grid,
      layers: [upper, { velocity: 9000, vs: 5000, density: 1 }, lower],
      interfaces,
    });
    const [[own], [plain]] = [wedged, two].map((medium) =>
      listAt(medium, [0, 0], [200, 250], { bounces: 0 }),
    );
    expectClose([own.time, own.amplitude], [plain.time, plain.amplitude], 1e-9);
  });

  it('refuse what cannot be', () => {
    const refuses = (options, ...parts) =>
      expectRefusal(() => listAt(two, [0, 0], [100, 0], options), 'invalid-argument', ...parts);
    refuses({ code: 'moho:r' }, 'moho', 'surface, base');
    refuses({ code: 'base:x' }, 'base:x');
    refuses({ code: 'surface:t' }, 'beyond');
    refuses({ code: 'base:r', bounces: 2 }, 'bounces');
    refuses({ code: 'P base:r', wave: 'S' }, 'starts as P');
    refuses({ wave: 'qP' }, 'P, S');
    const make = (options) => () =>
      layered({ grid, layers: [upper, lower], interfaces: [{ depth: 100 }], ...options });
    expectRefusal(make({ interfaces: [] }), 'invalid-medium', 'one interface between');
    expectRefusal(make({ bottom: { depth: (x) => 200 - x } }), 'invalid-medium', 'cross', '(110)');
    expectRefusal(make({ layers: [upper, { velocity: 2000 }] }), 'invalid-medium', 'density');
    expectRefusal(make({ layers: [upper, { ...lower, vs: 1900 }] }), 'invalid-medium', '1900');
    expectRefusal(
      make({ layers: [upper, { ...lower, velocity: (_x, z) => 2000 - 10 * z }] }),
      'invalid-medium',
      'velocity of layer 1',
    );
    expectRefusal(
      () =>
        listAt(make({ layers: [{ velocity: 1500, density: 1 }, lower] })(), [0, 0], [9, 9], { wave: 'S' }),
      'invalid-argument',
      'fluid',
    );
  });
});

describe("a table's obstacles", () => {
  const grid = new Grid({ shape: [101, 61], spacing: 10 });

  it('a topography ends rays or reflects them, and carries the direct wave along a slope', () => {
    for (const topography of [(x) => 33 + 0.4 * x, Array.from({ length: 101 }, (_, i) => 33 + 4 * i)]) {
      const medium = isotropic({ grid, velocity: 1000, topography });
      expectClose(
        listAt(medium, [100, 73], [600, 273], { bounces: 1 }).map(({ time }) => time),
        [Math.hypot(500, 200) / 1000],
        1e-9,
      );
      const [stopped, reflected] = [0, 1].map(
        (bounces) => traceRays(medium, { source: [500, 500], directions: [[0, -1]], bounces }).rays[0],
      );
      expect([stopped.end, reflected.code]).to.deep.equal(['boundary', 'P surface:r']);
      expectClose([stopped.position[1], reflected.incidence], [233, -2 * Math.atan(0.4)], 1e-6);
    }
  });

  it('a mask and a valley cast shadows', () => {
    const walled = isotropic({ grid, velocity: 1000, mask: (x, z) => x === 500 && z > 200 });
    const { arrivals, shadowed } = allArrivals(walled, {
      source: [100, 300],
      receivers: [
        [900, 300],
        [900, 0],
      ],
    });
    expect([shadowed, arrivals[1].length]).to.deep.equal([[0], 1]);
    const [ray] = traceRays(walled, { source: [100, 300], directions: [[1, 0]] }).rays;
    expect([ray.end, Math.round(ray.position[0])]).to.deep.equal(['obstacle', 495]);
    const valley = isotropic({
      grid,
      velocity: 1000,
      topography: (x) => 300 * Math.exp(-(((x - 500) / 40) ** 2)),
    });
    expect(
      allArrivals(valley, {
        source: [100, 299],
        receivers: [
          [900, 299],
          [900, 302],
        ],
      }).shadowed,
    ).to.deep.equal([0]);
  });
});
