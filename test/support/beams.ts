// Cases of Gaussian beams, and truths for them that use no beam.
import { Grid, isotropic } from 'raybeam';
import { fft, inverseFft } from 'raybeam/waves';
import { blankBeam } from '../../dist/beams/beam.js';
import { Frame } from '../../dist/beams/frame.js';
import * as layout from '../../dist/beams/layout.js';
import { Flight } from '../../dist/beams/motion/flight.js';
import { terrainOf } from '../../dist/beams/motion/terrain.js';
import { add, cis, coveredShare, mul, onNodes } from './wave-truths.js';

export const unitBox = (count, dimensions, side = 1) =>
  new Grid({ shape: new Array(dimensions).fill(count), spacing: side / count });

/** The data of the case B4. */
export const packetOn = (grid, [kx, kz], b) =>
  onNodes(
    grid,
    (x, z) =>
      Math.cos(2 * Math.PI * (kx * (x - 0.5) + kz * (z - 0.5))) *
      Math.exp(-((Math.PI * b) ** 2) * ((x - 0.5) ** 2 + (z - 0.5) ** 2)),
  );

/** Applies a matrix of the wavevector to the spectra of some periodic fields. */
export function multiplied(grid, fields, matrixOf) {
  const { shape, spacing, strides } = grid;
  const spectra = fields.map((field) =>
    fft({ re: Float64Array.from(field), im: new Float64Array(grid.size) }, { shape }),
  );
  for (let bin = 0; bin < grid.size; bin++) {
    const k = shape.map((count, axis) => {
      const index = Math.floor(bin / strides[axis]) % count;
      return (2 * Math.PI * (2 * index < count ? index : index - count)) / (count * spacing[axis]);
    });
    const matrix = matrixOf(k, Math.hypot(...k));
    for (const part of ['re', 'im']) {
      const old = spectra.map((spectrum) => spectrum[part][bin]);
      for (const [row, spectrum] of spectra.entries())
        spectrum[part][bin] = matrix[row].reduce((total, entry, column) => total + entry * old[column], 0);
    }
  }
  return spectra.map((spectrum) => inverseFft(spectrum, { shape }).re);
}

export const filtered = (grid, field, rule) => multiplied(grid, [field], (_, size) => [[rule(size)]])[0];

/** The P part of each Fourier mode gets one function of its frequency, and the S part the same of its own. */
export const byModes = (grid, fields, [vp, vs], rule) =>
  multiplied(grid, fields, (k, size) => {
    const [p, s] = [rule(vp * size), rule(vs * size)];
    return k.map((a, i) => k.map((b, j) => (size && ((p - s) * a * b) / size ** 2) + (i === j ? s : 0)));
  });

export const joined = (parts) => Float64Array.from(parts.flatMap((part) => Array.from(part)));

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

/** A cylinder at the origin, whose compressibility is `ratio` times that round it. Edge cells mix the two by area. */
export const withCylinder = (grid, background, radius, ratio) =>
  isotropic({
    grid,
    velocity: onNodes(
      grid,
      (x, z) => background(x, z) / Math.sqrt(1 + (ratio - 1) * coveredShare(radius, grid.spacing[0], x, z)),
    ),
  });

export const minus = (a, b) => a.map((value, at) => value - b[at]);
