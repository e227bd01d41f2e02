import { expect } from 'chai';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { expectClose, expectRefusal, PRECISIONS, sameBytes } from '../../support/checks.js';
import { distance, linearSpeed, maxError, observedOrder } from '../../support/exact.js';

const DEGREE = Math.PI / 180;

/** A point in the planet's own frame. A 2-D section is the equator. */
function inSpace(point, radius = 6371) {
  const [lon, lat, depth] = point.length === 3 ? point : [point[0], 0, point[1]];
  const r = radius - depth;
  return [
    Math.cos(lat * DEGREE) * Math.cos(lon * DEGREE),
    Math.cos(lat * DEGREE) * Math.sin(lon * DEGREE),
    Math.sin(lat * DEGREE),
  ].map((part) => r * part);
}

const region = (times = 1) =>
  new Grid({
    shape: [20 * times + 1, 16 * times + 1, 16 * times + 1],
    spacing: [0.5 / times, 0.25 / times, 25 / times],
    origin: [175, 58, 0],
    geographic: true,
  });

describe('firstArrivals on a sphere', () => {
  for (const precision of PRECISIONS) {
    for (const sampling of ['node', 'cell']) {
      it(`follows chords through a uniform planet, by ${sampling} in ${precision}`, () => {
        const section = new Grid({ shape: [121, 81], spacing: [1, 20], geographic: true, radius: 1737 });
        for (const [grid, source] of [
          [section, [3.3, 17]],
          [region(), [179.1, 59.9, 130]],
        ]) {
          const table = firstArrivals(isotropic({ grid, velocity: 6, sampling }), { source, precision });
          const exactAt = (p) => distance(inSpace(source, grid.radius), inSpace(p, grid.radius)) / 6;
          // Chords to the deepest nodes, and to the northern edge, leave the grid.
          const inside = (p) => (p.length === 2 ? p[1] < 900 : p[1] < 61.5 && p[2] < 350);
          expect(maxError(table, (p) => (inside(p) ? exactAt(p) : table.at(p)))).to.be.below(5e-4);
        }
      });
    }

    it(`converges at second order in a speed that is linear in space, in ${precision}`, () => {
      const inward = inSpace([180, 60, 6370]).map((part) => -0.004 * part);
      const model = linearSpeed(6 + 0.004 * 6371, () => inward);
      const source = [180, 60, 50];
      const [coarse, fine] = [1, 2].map((times) => {
        const medium = isotropic({ grid: region(times), velocity: (...p) => model.velocity(...inSpace(p)) });
        const table = firstArrivals(medium, { source, precision });
        return maxError(table, (p) =>
          Math.abs(p[1] - 60) < 1.6 && p[2] < 320 ? model.time(inSpace(source), inSpace(p)) : table.at(p),
        );
      });
      expect(fine).to.be.below(0.003);
      expect(observedOrder(coarse, fine)).to.be.above(1.8);
    });
  }

  it('takes longitudes that differ by a turn as one place, across the date line', () => {
    const medium = isotropic({
      grid: region(),
      velocity: (lon, _lat, z) => 5 + 0.01 * z + 0.05 * (lon - 175),
    });
    const [west, east] = [-178.25, 181.75].map((lon) => firstArrivals(medium, { source: [lon, 60, 10] }));
    expect(sameBytes(west.values, east.values)).to.equal(true);
    expect(west.at([-176, 59, 0])).to.equal(west.at([184, 59, 0]));
    expect(west.rayTo([176, 59, 0])[0]).to.deep.equal([181.75, 60, 10]);
    expectRefusal(() => west.at([-170, 59, 0]), 'outside-grid', '-170', '175 to 185');
  });

  it('gives local angles, gradients in seconds per length, and straight rays', () => {
    const table = firstArrivals(isotropic({ grid: region(), velocity: 6 }), { source: [176, 60, 0] });
    const receiver = [184, 60, 0];
    const halfArc = Math.asin(Math.cos(60 * DEGREE) * Math.sin(4 * DEGREE)) / DEGREE;
    const turn = Math.atan(Math.sin(60 * DEGREE) * Math.tan(4 * DEGREE)) / DEGREE;
    expectClose(
      Object.values(table.anglesAt(receiver)).map((angle) => angle / DEGREE),
      [90 - halfArc, 90 + halfArc, 90 - turn, 90 + turn],
      0.01,
    );
    expect(Math.hypot(...table.gradientAt(receiver))).to.be.closeTo(1 / 6, 1e-9);
    const [from, to] = [inSpace([176, 60, 0]), inSpace(receiver)];
    for (const point of table.rayTo(receiver)) {
      expect(distance(from, inSpace(point)) + distance(inSpace(point), to)).to.be.closeTo(
        distance(from, to),
        1e-3,
      );
    }
  });

  it('sends a front down from the whole surface', () => {
    const grid = new Grid({ shape: [61, 41], spacing: [0.5, 50], geographic: true });
    const source = Array.from({ length: 61 }, (_, index) => ({ position: [index / 2, 0] }));
    expect(
      maxError(firstArrivals(isotropic({ grid, velocity: 8 }), { source }), ([, z]) => z / 8),
    ).to.be.below(0.02);
  });

  it('refuses grids with a pole, the centre or a seam', () => {
    const solve = (shape, spacing, origin) => () =>
      firstArrivals(
        isotropic({ grid: new Grid({ shape, spacing, origin, geographic: true }), velocity: 1 }),
        { source: origin },
      );
    expectRefusal(solve([3, 3, 3], 5, [0, 80, 0]), 'unsupported', 'pole');
    expectRefusal(solve([3, 3], [5, 3200], [0, 0]), 'unsupported', 'centre');
    expectRefusal(solve([36, 3], 10, [0, 0]), 'unsupported', 'seam');
    expectRefusal(solve([3, 3, 3], 100, [0, 0, 0]), 'invalid-grid', '±90°');
    expectRefusal(() => new Grid({ shape: [2, 2], spacing: 1, radius: 5 }), 'invalid-grid', 'geographic');
  });
});
