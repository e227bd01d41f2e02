// Cases of Gaussian beams, and truths for them that use no beam.
import { Grid, isotropic } from 'raybeam';
import { blankBeam } from '../../dist/beams/beam.js';
import { Frame } from '../../dist/beams/frame.js';
import * as layout from '../../dist/beams/layout.js';
import { Flight } from '../../dist/beams/motion/flight.js';
import { terrainOf } from '../../dist/beams/motion/terrain.js';
import { add, cis, mul, onNodes } from './wave-truths.js';

export { withCylinder } from '../../dist/compare/cases/waves/cylinders.js';
export { byModes, filtered } from '../../dist/compare/cases/waves/fourier-modes.js';
export { packetOn, SOLID_SPEEDS, solidPacketOn, unitBox } from '../../dist/compare/cases/waves/packets.js';
export { joined } from '../../dist/compare/cases/waves/sampling.js';

export const diagonal = (...values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));

/** A beam's record. Its vectors and matrices have as many axes as the position. */
export function beamOf({ position, wavenumber, curvature = [], sharpness, amplitude = [1], mode = 0 }) {
  const [beam, first] = [blankBeam(), 3 - position.length];
  beam.set(position, layout.POSITION + first);
  beam.set(wavenumber, layout.WAVENUMBER + first);
  beam.set(amplitude, layout.AMPLITUDE);
  for (const [i, row] of curvature.entries()) beam.set(row, layout.CURVATURE + 3 * (first + i) + first);
  for (const [i, row] of sharpness.entries()) beam.set(row, layout.SHARPNESS + 3 * (first + i) + first);
  beam[layout.MODE] = mode;
  beam[layout.ENERGY] = 1;
  return beam;
}

/** A record's parts, on all three axes. */
export function partsOf(beam) {
  const vector = (start) => [...beam.subarray(start, start + 3)];
  const factor = cis(beam[layout.PHASE], Math.exp(beam[layout.GAIN]));
  return {
    position: vector(layout.POSITION),
    wavenumber: vector(layout.WAVENUMBER),
    hessian: [0, 3, 6].map((row) =>
      vector(layout.CURVATURE + row).map((re, j) => ({ re, im: beam[layout.SHARPNESS + row + j] })),
    ),
    amplitude: vector(layout.AMPLITUDE).map((re, axis) =>
      mul(factor, { re, im: beam[layout.AMPLITUDE_IM + axis] }),
    ),
    mode: beam[layout.MODE],
    energy: beam[layout.ENERGY],
  };
}

/** One component of some beams' sum, at a point of three axes. */
export function sumAt(beams, point, component = 0) {
  return beams.map(partsOf).reduce(
    (total, { position, wavenumber, hessian, amplitude }) => {
      const y = point.map((coordinate, axis) => coordinate - position[axis]);
      const form = (part) =>
        y.reduce((sum, a, i) => sum + y.reduce((row, b, j) => row + (a * b * hessian[i][j][part]) / 2, 0), 0);
      return add(
        total,
        mul(
          amplitude[component],
          cis(form('re') + y.reduce((sum, a, i) => sum + a * wavenumber[i], 0), Math.exp(-form('im'))),
        ),
      );
    },
    cis(0, 0),
  );
}

/** What a beam has become at a time. The grid's origin must be 0. */
export function flown(grid, boundary, speeds, beam, time) {
  const frame = new Frame(
    grid,
    grid.shape.map(() => [boundary, boundary]),
    grid.shape.map(() => 0),
  );
  const material = {
    speeds: speeds.map((speed) => (typeof speed === 'number' ? speed : onNodes(grid, speed))),
    density: 1,
  };
  const flight = new Flight({
    terrain: terrainOf(frame, material, 0.1),
    spans: frame.spans,
    scale: 1,
    rayTolerance: 1e-13,
    reinitialise: 'none',
  });
  const landed = [];
  flight.fly(beam, time, { land: (own) => landed.push(own.slice()) });
  return landed;
}

/** A slow lens, and a flat packet of so many cycles in the unit that it focuses. */
export function lensCase(cycles) {
  const count = 4 * cycles;
  const grid = new Grid({ shape: [count, (3 * count) / 4], spacing: 1 / count, origin: [0, -0.375] });
  const medium = isotropic({
    grid,
    velocity: onNodes(grid, (x, z) => 1 - 0.25 * Math.exp(-((x - 0.4) ** 2 + z * z) / 0.15 ** 2)),
  });
  const initial = onNodes(
    grid,
    (x, z) => Math.cos(2 * Math.PI * cycles * x) * Math.exp(-(((x - 0.15) / 0.04) ** 2) - (z / 0.12) ** 2),
  );
  return { medium, options: { initial, time: 0.65 } };
}

/** Steps of PSTD are of second order, so two runs tell the limit. */
export async function extrapolated(run, timeStep) {
  const [coarse, fine] = [await run(timeStep), await run(timeStep / 2)];
  const limit = (a, b, every) => a.map((value, at) => (4 * b[every * at] - value) / 3);
  return {
    pressure: limit(coarse.pressure, fine.pressure, 1),
    traces: coarse.traces.map((trace, nth) => limit(trace, fine.traces[nth], 2)),
  };
}

export const minus = (a, b) => a.map((value, at) => value - b[at]);
