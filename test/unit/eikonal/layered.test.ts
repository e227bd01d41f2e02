import { expect } from 'chai';
import fc from 'fast-check';
import { firstArrivals, Grid, isotropic } from 'raybeam';
import { layeredTable } from '../../../dist/eikonal/layered/table.js';
import { forAll } from '../../support/checks.js';
import { distance, linearSpeed, maxError } from '../../support/exact.js';

/** From rows of top, speed and gradient. */
const profileOf = (rows) =>
  rows.map(([depth, speed, gradient], index) => ({
    top: index ? depth : -1 / 0,
    bottom: rows[index + 1]?.[0] ?? 1 / 0,
    depth,
    speed,
    gradient,
  }));
const tableOf = (rows, grid, source) => ({ grid, values: layeredTable(profileOf(rows), grid, source) });

describe('first arrivals from layers', () => {
  const section = new Grid({ shape: [121, 21], spacing: 1, origin: [0, -2] });

  it('are the direct wave or the head wave, with an interface between nodes', () => {
    const table = tableOf(
      [
        [0, 4, 0],
        [7.3, 6, 0],
      ],
      section,
      [0, -1.04],
    );
    const cosine = Math.sqrt(1 - (4 / 6) ** 2);
    const exactAt = ([x, z]) => {
      const legs = 8.34 + 7.3 - z;
      const head = x >= (legs * 4) / 6 / cosine ? x / 6 + (legs * cosine) / 4 : 1 / 0;
      return z > 7.3 ? table.values[x * 21 + z + 2] : Math.min(Math.hypot(x, z + 1.04) / 4, head);
    };
    expect(maxError(table, exactAt)).to.be.below(3e-5);
  });

  it('follow arcs in a gradient, also beneath the grid and in 3-D', () => {
    for (const [grid, source] of [
      [section, [0, 3.3]],
      [new Grid({ shape: [21, 16, 11], spacing: 2 }), [11.1, 7, 4]],
    ]) {
      const model = linearSpeed(4, (dimensions) => [0, 0, 0.1].slice(-dimensions));
      expect(maxError(tableOf([[0, 4, 0.1]], grid, source), (p) => model.time(source, p))).to.be.below(3e-4);
    }
  });

  it('follow chords through a uniform sphere', () => {
    const grid = new Grid({ shape: [141, 11], spacing: [1, 50], geographic: true });
    const inPlane = ([degrees, z]) =>
      [Math.cos, Math.sin].map((of) => (6371 - z) * of((degrees * Math.PI) / 180));
    expect(
      maxError(tableOf([[0, 8, 0]], grid, [0, 33]), (p) => distance(inPlane([0, 33]), inPlane(p)) / 8),
    ).to.be.below(0.01);
  });

  it('agree with the marcher on a fine grid, for any layers, slow zones and gradients (slow)', () => {
    const layer = fc.tuple(fc.integer({ min: 30, max: 70 }), fc.constantFrom(0, 0, 0.15, -0.1));
    const property = fc.property(
      fc.array(layer, { minLength: 4, maxLength: 4 }),
      fc.integer({ min: 0, max: 20 }),
      (layers, halves) => {
        // A slow floor keeps the rays inside the marcher's grid.
        const rows = [
          ...layers.map(([speed, gradient], index) => [3 * index, speed / 10, gradient]),
          [12, 1, 0],
        ];
        const velocity = (_x, z) => {
          const [top, speed, gradient] = rows.findLast(([depth]) => depth <= z);
          return speed + gradient * (z - top);
        };
        const source = [0, halves / 2];
        const marched = firstArrivals(
          isotropic({ grid: new Grid({ shape: [801, 241], spacing: 0.05 }), velocity, sampling: 'cell' }),
          { source },
        );
        expect(
          maxError(tableOf(rows, new Grid({ shape: [41, 13], spacing: 1 }), source), (p) => marched.at(p)),
        ).to.be.below(0.008);
      },
    );
    forAll(25, property);
  });
});
