import { expect } from 'chai';
import fc from 'fast-check';
import { Grid } from 'raybeam';
import { inverseWavepackets, wavepackets } from 'raybeam/beams';
import { packetOn, unitBox } from '../../support/beams.js';
import { below, expectRefusal, forAll } from '../../support/checks.js';
import { noise, relativeError } from '../../support/waves.js';

const roundTrip = (grid, count, options?) => {
  const fields = Array.from({ length: count }, (_, nth) => ({
    re: noise(grid.size, 2 * nth + 1),
    im: noise(grid.size, 2 * nth + 2),
  }));
  return Math.max(
    ...inverseWavepackets(wavepackets(grid, fields, options)).map((field, nth) =>
      relativeError(field, fields[nth]),
    ),
  );
};

describe('the wavepacket transform', () => {
  it('B1: has an exact inverse in 1-D to 3-D', () => {
    for (const [count, dimensions] of [
      [256, 1],
      [256, 2],
      [64, 3],
    ])
      below(`B1, ${dimensions}-D`, roundTrip(unitBox(count, dimensions), 1), 1e-12);
  });

  it('has one for vectors, on any shape, spacing and scale', () => {
    const axis = fc.tuple(fc.integer({ min: 2, max: 19 }), fc.double({ min: 0.5, max: 2, noNaN: true }));
    forAll(
      20,
      fc.property(
        fc.array(axis, { minLength: 1, maxLength: 3 }),
        fc.constantFrom(1e-4, 1, 1e6),
        fc.constantFrom(undefined, 5, 13),
        (axes, unit, scale) => {
          const grid = new Grid({
            shape: axes.map(([count]) => count),
            spacing: axes.map(([, step]) => unit * step),
          });
          expect(roundTrip(grid, grid.size === 3 ? 2 : 3, { scale: scale && scale * unit })).to.be.below(
            1e-12,
          );
        },
      ),
    );
  });

  it('B1: gives packets that add up to the field as the Gaussians they are said to be', () => {
    const grid = unitBox(256, 2);
    const field = packetOn(grid, [32, 16], 6);
    const nodes = Array.from({ length: 41 }, (_, nth) => (108 + nth) * 256 + 118 + (nth >> 1));
    const sums = new Float64Array(nodes.length);
    for (const {
      wavenumber,
      width,
      height,
      lattice,
      coefficients: [{ re, im }],
    } of wavepackets(grid, [field]).boxes)
      for (let at = 0; at < re.length; at++) {
        if (Math.hypot(re[at], im[at]) < 1e-6) continue;
        const centre = [Math.floor(at / lattice[1]) / lattice[0], (at % lattice[1]) / lattice[1]];
        for (const [nth, node] of nodes.entries()) {
          const [x, z] = grid.position(node).map((coordinate, axis) => coordinate - centre[axis]);
          const phase = wavenumber[0] * x + wavenumber[1] * z;
          sums[nth] +=
            height *
            Math.exp(-((x / width[0]) ** 2 + (z / width[1]) ** 2) / 2) *
            (re[at] * Math.cos(phase) - im[at] * Math.sin(phase));
        }
      }
    below(
      'B1, Gaussians',
      relativeError(
        sums,
        nodes.map((node) => field[node]),
      ),
      1e-3,
    );
  });

  it('halves the width of packets for each two octaves', () => {
    const { boxes } = wavepackets(unitBox(512, 1), [0]);
    for (const { level, width, wavenumber } of boxes) {
      expect(width[0]).to.be.closeTo(Math.SQRT2 / (Math.PI * 2 ** level), 1e-12);
      expect(Math.abs(wavenumber[0]) / (2 * Math.PI)).to.be.within(
        level === 1 ? 0 : 4 ** (level - 1),
        4 ** level,
      );
    }
  });

  it('refuses a bare field, a wrong length, and missing boxes', () => {
    const grid = unitBox(16, 1);
    const packets = wavepackets(grid, [1]);
    expectRefusal(() => wavepackets(grid, new Array(16).fill(1)), 'invalid-argument', '[pressure]');
    expectRefusal(() => wavepackets(grid, [[1, 2]]), 'invalid-medium', 'has 2 values');
    expectRefusal(() => wavepackets(grid, [1], { scale: 1e3 }), 'invalid-argument', 'scale');
    expectRefusal(
      () => inverseWavepackets({ ...packets, boxes: packets.boxes.slice(1) }),
      'invalid-argument',
      'Set coefficients to 0',
    );
  });
});
