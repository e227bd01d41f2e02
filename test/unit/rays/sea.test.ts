import { expect } from 'chai';
import { allArrivals, Grid, ocean, traceRays } from 'raybeam';
import { expectClose, expectRefusal } from '../../support/checks.js';
import { distance } from '../../support/exact.js';
import { acrossGradient, boxGrid, DEGREE, expectRelative, listAt, signed } from '../../support/rays.js';

describe('a sea', () => {
  const grid = new Grid({ shape: [81, 21], spacing: 10 });

  it('has the direct, the surface and the bottom arrival, each with its path', () => {
    const rays = listAt(ocean({ grid, velocity: 1500 }), [0, 50], [400, 50], { bounces: 1 });
    expect(rays.map(({ code }) => code)).to.deep.equal(['P', 'P surface:r', 'P bottom:r']);
    expectClose(
      rays.map(({ time }) => time),
      [0.266667, 0.274874, 0.333333],
      1e-6,
    );
    expectClose(
      rays.map(({ length }) => length),
      [400, 412.311, 500],
      1e-3,
    );
    expectClose(rays.flatMap(signed), [1 / 400, 0, -1 / Math.hypot(400, 100), 0, 1 / 500, 0], 1e-11);
    expect(rays[2].path.some((point) => distance(point, [200, 200]) < 1e-6)).to.equal(true);
  });

  it('has every image source up to the limit of bounces, also straight beneath and in 3-D', () => {
    for (const [medium, source, receiver] of [
      [ocean({ grid, velocity: 1500 }), [30, 70], [730, 120]],
      [ocean({ grid, velocity: 1500 }), [30, 70], [30, 120]],
      [
        ocean({ grid: boxGrid(5, [0, 800], [0, 800], [0, 200]), velocity: 1500 }),
        [30, 40, 70],
        [430, 700, 120],
      ],
    ]) {
      const range = distance(source.slice(0, -1), receiver.slice(0, -1));
      const images = Array.from({ length: 9 }, (_, index) => index - 4).map((n) =>
        Math.hypot(range, 200 * n + (n % 2 === 0 ? 120 : 80) - 70),
      );
      const rays = listAt(medium, source, receiver, { bounces: 4 });
      expectClose(
        rays.map(({ amplitude }) => 1 / amplitude),
        images.sort((a, b) => a - b),
        1e-5,
      );
    }
  });

  it('says when its default count of bounces leaves arrivals out', () => {
    const notesWith = (options) =>
      allArrivals(ocean({ grid, velocity: 1500 }), {
        source: [0, 50],
        receivers: [[400, 50]],
        ...options,
      }).notes.join();
    expect([notesWith({}), notesWith({ bounces: 3 })]).to.deep.equal([
      'Paths of more than 20 reflections were left out. bounces changes that.',
      '',
    ]);
  });

  it("reflects from a lossy half-space by Rayleigh's coefficient, also beyond the critical angle", () => {
    const sea = ocean({
      grid,
      velocity: 1500,
      density: 1,
      bottom: { beyond: { velocity: 1800, density: 2 } },
      sourceShape: 'line',
    });
    for (const grazing of [70, 20].map((degrees) => degrees * DEGREE)) {
      const [ray] = listAt(sea, [0, 100], [200 / Math.tan(grazing), 100], { code: 'bottom:r' });
      const [a, b2] = [2 * Math.sin(grazing), (15 / 18) ** 2 - Math.cos(grazing) ** 2];
      const b = Math.sqrt(Math.abs(b2));
      const expected = b2 > 0 ? [(a - b) / (a + b), 0] : [1, -2 * Math.atan2(b, a)];
      expectClose([ray.amplitude * Math.sqrt(ray.length), ray.phase], expected, 1e-8);
    }
    const lossy = ocean({
      grid,
      velocity: 1500,
      density: 1,
      bottom: { beyond: { velocity: 1800, density: 2, q: 30 } },
    });
    const [ray] = listAt(lossy, [0, 100], [550, 100], { code: 'bottom:r' });
    expect(ray.amplitude * ray.length).to.be.within(0.9, 0.98);
  });

  it('has the spreading of the closed form across the kinks of a linear profile', () => {
    const [depths, values] = [
      [0, 60, 130, 200],
      [1480, 1490, 1485, 1530],
    ];
    const sea = ocean({ grid, velocity: { depths, values } });
    const down = (angle, what) =>
      [0, 1, 2].reduce(
        (sum, layer) =>
          sum +
          acrossGradient(
            Math.sin(angle) / 1480,
            values[layer],
            values[layer + 1],
            depths[layer + 1] - depths[layer],
          )[what],
        0,
      );
    for (const integrator of ['simd', 'dormand-prince', 'odex']) {
      const [ray] = traceRays(sea, { source: [0, 0], angles: [1.2], bounces: 0, integrator }).rays;
      const width =
        ((down(1.2 + 1e-5, 'range') - down(1.2 - 1e-5, 'range')) / 2e-5) * Math.cos(ray.incidence);
      expectClose([ray.position[0], 1000 * ray.time], [down(1.2, 'range'), 1000 * down(1.2, 'time')], 1e-6);
      expectRelative(ray.spreading, (width * ray.position[0]) / Math.sin(1.2), 1e-7);
    }
  });

  it('lets a ray run along the kink at the axis of a duct', () => {
    const sea = ocean({ grid, velocity: { depths: [0, 100, 200], values: [1510, 1500, 1510] } });
    const [ray] = traceRays(sea, { source: [0, 100], directions: [[1, 0]], paths: false }).rays;
    expectClose([...ray.position, ray.time], [800, 100, 800 / 1500], 1e-4);
  });

  it('has the images of a wedge, and a profile that varies with range over a flat floor', () => {
    const wedge = ocean({
      grid,
      velocity: 1500,
      bottom: { depth: { ranges: [0, 400, 800], depths: [0, 100, 200] } },
    });
    const [slope, source, receiver] = [Math.atan(0.25), [600, 60], [300, 30]];
    const [from, to] = [source, receiver].map(([x, z]) => ({ r: Math.hypot(x, z), angle: Math.atan2(z, x) }));
    const turns = [0, 1, -1, 2, -2, 3, -3].map(
      (n) => n * slope + (n % 2 === 0 ? to.angle : slope - to.angle) - from.angle,
    );
    const lengths = turns
      .map((turn) => Math.sqrt(from.r ** 2 + to.r ** 2 - 2 * from.r * to.r * Math.cos(turn)))
      .sort((a, b) => a - b);
    expectClose(
      listAt(wedge, source, receiver, { bounces: 3 }).map(({ length }) => length),
      lengths,
      1e-5,
    );

    const front = ocean({
      grid,
      velocity: { depths: [0, 200], ranges: [0, 300, 800], values: [1500, 1500, 1530, 1530, 1580, 1580] },
    });
    expectRelative(
      listAt(front, [0, 50], [800, 50], { bounces: 0 })[0].time,
      10 * Math.log(1580 / 1500),
      1e-9,
    );
  });

  it('refuses a point under its floor, and a profile that stops short', () => {
    const sea = ocean({ grid, velocity: 1500, bottom: { depth: 30 } });
    expectRefusal(() => listAt(sea, [0, 10], [100, 35]), 'outside-grid', 'Receiver 0', '35', 'z = 30');
    expectRefusal(
      () => ocean({ grid, velocity: { depths: [0, 150], values: [1500, 1510] } }),
      'invalid-medium',
      '150',
      '200',
    );
  });
});
