import { expect } from 'chai';
import { phaseArrivals } from 'raybeam';
import { expectClose, expectRefusal } from '../../support/checks.js';
import { DEGREE, expectRelative } from '../../support/rays.js';

const R = 6000;
const shell = (top, bottom, P, S, more = {}) => [top, bottom].map((depth) => ({ depth, P, S, ...more }));
const PLANET = {
  radius: R,
  rows: [...shell(0, 3000, 10, 5.5), ...shell(3000, 5000, 8, 0), ...shell(5000, R, 9, 3)],
};
const at = (earth, phase, depth, distance) =>
  phaseArrivals(earth, { phases: [phase], depth, distances: [distance] }).arrivals[0];

/** The distance and the time of straight legs [speed, outer radius, inner radius], where 0 stands for the closest approach. */
function straight(p, legs) {
  const part = (speed, r) =>
    r === 0 ? [0, 0] : [Math.acos((p * speed) / r), Math.sqrt(r * r - (p * speed) ** 2) / speed];
  return [0, 1].map((what) =>
    legs.reduce((sum, [speed, outer, inner]) => sum + part(speed, outer)[what] - part(speed, inner)[what], 0),
  );
}

describe('named phases', () => {
  const [mantleP, mantleS, core] = [
    [10, R, 3000],
    [5.5, R, 3000],
    [8, 3000, 0],
  ];
  const twice = (...legs) => [...legs, ...legs];
  const [belowSource, aboveSource] = [(speed) => [speed, 5800, 3000], (speed) => [speed, R, 5800]];
  const cases = {
    p: [500, [aboveSource(10)]],
    P: [
      450,
      [
        [10, 5800, 0],
        [10, R, 0],
      ],
    ],
    S: [
      800,
      [
        [5.5, 5800, 0],
        [5.5, R, 0],
      ],
    ],
    pP: [450, [aboveSource(10), ...twice([10, R, 0])]],
    sP: [450, [aboveSource(5.5), ...twice([10, R, 0])]],
    PP: [480, [[10, 5800, 0], [10, R, 0], ...twice([10, R, 0])]],
    PcP: [200, [belowSource(10), mantleP]],
    ScS: [300, [belowSource(5.5), mantleS]],
    PKP: [150, [belowSource(10), ...twice(core), mantleP]],
    SKS: [250, [belowSource(5.5), ...twice(core), mantleS]],
    SKKS: [300, [belowSource(5.5), ...twice(core, core), mantleS]],
    PKiKP: [60, [belowSource(10), ...twice([8, 3000, 1000]), mantleP]],
    PKIKP: [50, [belowSource(10), ...twice([8, 3000, 1000], [9, 1000, 0]), mantleP]],
    PKJKP: [50, [belowSource(10), ...twice([8, 3000, 1000], [3, 1000, 0]), mantleP]],
  };

  for (const [phase, [p, legs]] of Object.entries(cases)) {
    it(`${phase} has the time and the ray parameter of its straight legs`, () => {
      const [angle, time] = straight(p, legs);
      const isLongWay = angle > Math.PI;
      const arrival = at(PLANET, phase, 200, isLongWay ? 360 - angle / DEGREE : angle / DEGREE).find(
        ({ rayParameter }) => Math.abs(rayParameter / DEGREE - p) < 1e-4,
      );
      expectRelative(arrival.time, time, 1e-8);
      expect(arrival.isLongWay).to.equal(isLongWay);
      expectClose([...arrival.path[0], ...arrival.path.at(-1)], [0, 200, angle / DEGREE, 0], 1e-6);
      expect(Math.sin(arrival.incidence)).to.be.closeTo((p * legs.at(-1)[0]) / R, 1e-6);
    });
  }

  it('have the amplitude 1/chord and t* = T/Q in a uniform ball, also through its centre', () => {
    const ball = { radius: R, rows: shell(0, R, 10, 5, { density: 3, qp: 400, qs: 200 }) };
    for (const distance of [0.5, 70, 180]) {
      const chord = 2 * R * Math.sin((distance * DEGREE) / 2);
      const arrivals = at(ball, 'S', 0, distance);
      expectClose(
        arrivals.flatMap(({ time, amplitude, tStar }) => [
          time / chord,
          amplitude * chord,
          (1000 * tStar) / chord,
        ]),
        [0.2, 1, 1],
        1e-5,
      );
    }
    expect(at(ball, 'PP', 0, 100).map(({ caustics }) => caustics)).to.deep.equal([1, 2]);
  });

  it('match quadrature in a gradient, triplicate at a jump, and leave a shadow behind the core', () => {
    const graded = {
      radius: R,
      rows: [
        { depth: 0, P: 8, S: 4 },
        { depth: 1000, P: 10, S: 5 },
        { depth: R, P: 20, S: 10 },
      ],
    };
    // With r = turning + u², the integrands of Δ and T are smooth.
    const [p, speed] = [330, (r) => 20 - 0.002 * r];
    const turning = (20 * p) / (1 + 0.002 * p);
    const [angle, time] = [(r) => p / r, (r) => r / speed(r) ** 2].map((weight) => {
      const step = Math.sqrt(R - turning) / 4000;
      const terms = Array.from({ length: 4000 }, (_, index) => (index + 0.5) * step).map(
        (u) =>
          (4 * u * step * weight(turning + u * u)) /
          Math.sqrt(((turning + u * u) / speed(turning + u * u)) ** 2 - p * p),
      );
      return terms.reduce((sum, term) => sum + term);
    });
    expectClose(
      at(graded, 'P', 0, angle / DEGREE).map((arrival) => arrival.time),
      [time],
      1e-4,
    );
    expect(
      at({ radius: R, rows: [...shell(0, 400, 8, 4), ...shell(400, R, 9, 5)] }, 'P', 0, 25),
    ).to.have.length(3);
    expect(
      phaseArrivals(PLANET, { phases: ['P'], depth: 0, distances: [119.9, 120.1] }).shadowed,
    ).to.deep.equal([1]);
  });

  it('are refused if they cannot be', () => {
    for (const phase of ['Pdiff', 'PK', 'PIP', 'Pp', 'PcKP', ''])
      expectRefusal(() => at(PLANET, phase, 0, 50), 'unsupported', 'legs');
    expectRefusal(() => at({ rows: shell(0, 400, 8, 4) }, 'PcP', 0, 5), 'invalid-medium', 'fluid core');
    expectRefusal(() => at(PLANET, 'P', 3500, 50), 'invalid-argument', '3000');
    expectRefusal(() => at(PLANET, 'P', 0, 181), 'invalid-argument', '180');
    expectRefusal(() => at({ rows: shell(0, 400, 8, 7.5) }, 'P', 0, 5), 'invalid-medium', 'Vs');
  });
});
